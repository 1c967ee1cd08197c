package native

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/group"
)

func TestGoldenRecipients(t *testing.T) {
	for name, key := range map[string]*Key{"recipient": goldenKey(), "cp/recipient": goldenAttributeKey()} {
		if got, err := decrypt(encryptTo(message, must(ReadRecipient(bytes.NewReader(golden(name))))), key); got != message {
			t.Errorf("%s: got %q, %v", name, got, err)
		}

		// Its files would name one authority and open for another.
		swapped := unsummed(golden(name))
		copy(swapped[bytes.IndexByte(swapped, '\n')+1:], group.EncodeGT(master.public.y))
		for _, file := range [][]byte{swapped, slices.Clone(swapped[:100]), append(unsummed(golden(name)), 0)} {
			if _, err := ReadRecipient(bytes.NewReader(withChecksum(file))); !errors.Is(err, ErrDamaged) {
				t.Errorf("%s: got %v", name, err)
			}
		}
	}
	if _, err := RecipientBytes(must(age.GenerateX25519Identity()).Recipient()); err == nil {
		t.Error("one of age's own recipients was stored")
	}
}

func TestRecipientWithAGate(t *testing.T) {
	stored := goldenV2("recipient")
	if info := must(Inspect(bytes.NewReader(stored)))[0]; info.Version != gatesVersion || info.Source == "" {
		t.Errorf("got %+v", info)
	}
	if !bytes.Equal(must(rewriteRecipient(stored)), stored) {
		t.Error("the recipient is written differently")
	}
	file := encryptTo("golden\n", must(ReadRecipient(bytes.NewReader(stored))))
	if got, err := decrypt(file, must(ReadKey(bytes.NewReader(goldenV2("reader.key"))))); err != nil || got != "golden\n" {
		t.Errorf("got %q, %v", got, err)
	}
}
