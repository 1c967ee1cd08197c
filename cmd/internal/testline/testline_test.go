package testline

import (
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

func TestWrongCircuitFailsItsTest(t *testing.T) {
	file, err := lang.Parse(lang.Source{Text: "a and b\ntest denies \"a\""})
	if err != nil {
		t.Fatal(err)
	}
	wrong, err := compiler.Compile(t.Context(), lang.Source{Text: "a or b"}, compiler.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if message, _ := Judge(file.Tests[0], wrong); !strings.HasSuffix(message, "its compiled circuit allows it") {
		t.Errorf("got %q", message)
	}
}
