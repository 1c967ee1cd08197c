package cpabe

import (
	"encoding/hex"
	"os"
	"strings"
	"testing"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
)

func TestVectorsOnTheFormatPage(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/formats.md")
	if err != nil {
		t.Fatal(err)
	}
	one := group.SmallScalar(1)
	coins := fo.Coins(coinsDomain, fo.Plain{}, []byte("label"))
	s, t0 := coins(), coins()
	f := fo.Mask(maskDomain, fo.Plain{}, group.PublicKey(&one))
	for name, value := range map[string][]byte{
		"H": attributeDomain.Hash("Doctor").Mul(&one).BytesCompressed(), "B": base().Mul(&one).BytesCompressed(),
		"s": group.EncodeScalar(&s), "t0": group.EncodeScalar(&t0), "F": f[:],
	} {
		if !strings.Contains(string(page), hex.EncodeToString(value)) {
			t.Errorf("the page lacks %s = %x", name, value)
		}
	}
}
