package kpabe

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
	s := (&Ciphertext{Label: []byte("label"), Attributes: []string{"A", "B"}}).exponent(fo.Plain{})
	f := fo.Mask(maskDomain, fo.Plain{}, group.PublicKey(&one))
	for name, value := range map[string][]byte{"H": attributeDomain.Hash("Doctor").Mul(&one).BytesCompressed(), "s": group.EncodeScalar(&s), "F": f[:]} {
		if !strings.Contains(string(page), hex.EncodeToString(value)) {
			t.Errorf("the page lacks %s = %x", name, value)
		}
	}
}
