package native

import (
	"bufio"
	"io"

	"filippo.io/age"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/lang"
)

// Info describes a key, or one recipient of a ciphertext. It holds no secret.
// Fields that do not apply to its kind are zero.
type Info struct {
	Kind    Kind
	Version int
	// Authority is the [PublicKey.Fingerprint].
	Authority string
	// Scheme is a policy key's scheme.
	Scheme Scheme
	// Encoding is the default encoding of a policy key or a ciphertext.
	Encoding lang.Encoding
	// Source is a policy key's policy with its declarations, or the
	// declarations of a ciphertext's attributes.
	Source string
	// Attributes is a ciphertext's attribute list. It and Source are empty if
	// what the sender wrote there does not give Lowered.
	Attributes string
	// Lowered is the lowered name of each share of a policy key, or of each
	// attribute of a ciphertext.
	Lowered []string
}

// Inspect describes a key, or each recipient of a ciphertext, of which it reads
// only the header. It checks form, checksums and group elements. Only
// decryption shows that a ciphertext is genuine.
func Inspect(r io.Reader) ([]Info, error) {
	in := &watchedReader{r: r}
	buffered := bufio.NewReader(in)
	kind, err := sniff(buffered)
	if err != nil {
		return nil, err
	}
	info := Info{Kind: kind, Version: version}
	switch kind {
	case KindPublicKey:
		p, err := ReadPublicKey(buffered)
		if err != nil {
			return nil, err
		}
		info.Authority = p.Fingerprint()
	case KindMasterKey:
		m, err := ReadMasterKey(buffered)
		if err != nil {
			return nil, err
		}
		info.Authority = m.public.Fingerprint()
	case KindKey:
		k, err := ReadKey(buffered)
		if err != nil {
			return nil, err
		}
		info.Authority, info.Scheme, info.Encoding = k.authority.String(), schemeNames[k.secret.Scheme], k.encoding
		info.Source, info.Lowered = k.source, k.secret.Policy.Leaves()
	case KindCiphertext:
		infos, err := inspectHeader(buffered)
		if err != nil {
			return nil, in.blame(err)
		}
		return infos, nil
	default:
		return nil, &KindError{}
	}
	return []Info{info}, nil
}

func inspectHeader(r io.Reader) ([]Info, error) {
	// age shows its stanzas only to an identity; this one opens nothing.
	var stanzas []*age.Stanza
	_, _ = age.Decrypt(r, identityFunc(func(all []*age.Stanza) ([]byte, error) {
		stanzas = all
		return nil, age.ErrIncorrectIdentity
	}))
	if len(stanzas) == 0 {
		return nil, errMalformedHeader
	}
	infos := make([]Info, len(stanzas))
	for i, raw := range stanzas {
		if raw.Type != stanzaType {
			infos[i].Kind = KindOtherAge
			continue
		}
		st, err := parseStanza(raw)
		if err != nil {
			return nil, err
		}
		c := &st.sealed
		if err := group.DecodeAll(make([]group.G2, 1), [][]byte{c.C0}, make([]group.G1, len(c.C)), c.C); err != nil {
			return nil, damaged(KindCiphertext, err.Error())
		}
		infos[i] = Info{Kind: KindCiphertext, Version: version, Authority: st.authority.String(), Encoding: st.encoding, Lowered: c.Attributes}
		if attrs, ok := st.attrs(); ok {
			infos[i].Source, infos[i].Attributes = declarationsOf(attrs), attrs.String()
		}
	}
	return infos, nil
}
