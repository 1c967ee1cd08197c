package engine

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"os"
	"strings"
	"testing"
)

var linked = State{
	Name: "archive.abe", Source: "attr Größe: 1..99\npolicy p = Größe > 17 or \"<😀>\"\n", Dialect: "abec", Policy: "p",
	Target: "msp", Encoding: "prefix", Effort: "max", Given: "user.id=A17", List: "Größe=18",
}

func TestLinks(t *testing.T) {
	golden, err := os.ReadFile("testdata/link-v1.golden")
	if err != nil {
		t.Fatal(err)
	}
	fresh, err := linked.Link()
	if err != nil {
		t.Fatal(err)
	}
	for _, link := range []string{strings.TrimSpace(string(golden)), fresh} {
		if got, err := restore(link); got != linked || err != nil {
			t.Errorf("%s: %+v, %v", link, got, err)
		}
	}
	// No cut or change gives another state.
	for i := range fresh {
		for _, damaged := range []string{fresh[:i], fresh[:i] + "A" + fresh[i+1:]} {
			if got, err := restore(damaged); err == nil && got != linked {
				t.Errorf("%s gives %+v", damaged, got)
			}
		}
	}
}

func TestLinkRefusals(t *testing.T) {
	pack := func(text string) string {
		var b bytes.Buffer
		w := zlib.NewWriter(&b)
		_, _ = w.Write([]byte(text))
		_ = w.Close()
		return "v1." + base64.RawURLEncoding.EncodeToString(b.Bytes())
	}
	huge := strings.Repeat("a", maxLinkState)
	for link, want := range map[string]string{
		"v2.abc":                          "later playground",
		pack(`{"target":"other"}`):        `the target "other"`,
		pack(`{"source":7}`):              "damaged",
		pack(`{"source":"` + huge + `"}`): "damaged",
	} {
		if _, err := restore(link); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", link, err, want)
		}
	}
	if _, err := (State{Source: huge}).Link(); err == nil {
		t.Error("a link was made that would not open")
	}
	if got, err := restore(pack(`{"name":"../x"}`)); err != nil || got.Name != ownName {
		t.Errorf("%+v, %v", got, err)
	}
}
