package native

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"strconv"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/lang"
)

// Info describes a key, or one recipient of a ciphertext. It holds no secret.
// Fields that do not apply to its kind are zero, and so are all after Mode for a
// recipient whose Version is newer than this package.
type Info struct {
	Kind    Kind
	Version int
	Mode    Mode
	// Authority is the [PublicKey.Fingerprint].
	Authority string
	// Scheme is a policy key's scheme.
	Scheme Scheme
	// Encoding is the default encoding of a reader's key or a ciphertext.
	Encoding lang.Encoding
	// Source is a policy with its declarations, or the declarations of Attributes.
	// A ciphertext's policy is given only if it was proved to mean what the
	// ciphertext's circuit does.
	Source string
	// Circuit is that circuit as a formula over lowered names, cut short at 64 KiB.
	Circuit string
	// Attributes is an attribute list. It and Source are empty if what was written
	// there does not give Lowered, or is too long to check.
	Attributes string
	// Lowered is the lowered name of each share or attribute.
	Lowered []string
}

// Inspect describes a key, a stored recipient, or each recipient of a ciphertext,
// of which it reads only the header. It checks form, checksums and group
// elements. Only decryption shows that a ciphertext is genuine.
func Inspect(r io.Reader) ([]Info, error) { return InspectWithLimit(r, 0) }

// InspectWithLimit is [Inspect] for a stranger's file, of any kind. It fails with
// [ErrLimit], before any arithmetic, if that has more than n lowered attributes or
// shares in all. Zero means no limit but the format's.
func InspectWithLimit(r io.Reader, n int) ([]Info, error) {
	in := &watchedReader{r: r}
	buffered := bufio.NewReader(in)
	f, err := sniff(buffered)
	if err != nil {
		return nil, err
	}
	info := Info{Kind: f.kind, Version: version, Mode: f.mode}
	switch f.kind {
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
	case KindKey, KindAttributeKey:
		k, err := readKey(buffered, n)
		if err == nil {
			err = info.describeKey(k)
		}
		if err != nil {
			return nil, err
		}
	case KindRecipient:
		r, err := readRecipient(buffered)
		if err == nil {
			_, size := r.blank.shape()
			err = checkLimit("lowered attributes or shares", size, n)
		}
		if err != nil {
			return nil, err
		}
		info.describeStanza(&r.blank, proofSteps)
	case KindCiphertext:
		infos, err := inspectHeader(buffered, n)
		if err != nil {
			return nil, in.blame(err)
		}
		return infos, nil
	default:
		return nil, &KindError{}
	}
	return []Info{info}, nil
}

func (info *Info) describeKey(k *Key) error {
	info.Authority, info.Version = k.authority.String(), k.policy.version()
	if k.mode == CiphertextPolicy {
		info.describeList(k.list)
		return checkPoints(KindAttributeKey, k.cp.get().Points)
	}
	info.Scheme, info.Encoding = schemeNames[k.kp.get().Scheme], k.policy.encoding
	info.Source, info.Lowered = k.policy.source, k.policy.formula.Leaves()
	return nil
}

func (info *Info) describeList(l *storedList) {
	info.Encoding, info.Lowered = l.encoding, l.names
	if attrs, ok := l.attrs(); ok {
		info.Source, info.Attributes = declarationsOf(attrs), attrs.String()
	}
}

func (info *Info) describeStanza(st *stanza, steps int64) {
	info.Authority, info.Version = st.authority.String(), st.policy.version()
	if st.mode == KeyPolicy {
		info.describeList(st.list)
		return
	}
	p := st.policy
	info.Encoding, info.Lowered, info.Circuit = p.encoding, p.formula.Leaves(), formatFormula(p.formula)
	if file := p.proved(steps); file != nil {
		// The proof does not cover comments and unused lets, so they are not shown.
		info.Source = excerpt(file.Policies[0])
	}
}

func checkPoints(kind Kind, p fo.Points) error {
	if err := group.DecodeAll(make([]group.G2, len(p.G2)), p.G2, make([]group.G1, len(p.G1)), p.G1); err != nil {
		return damaged(kind, err.Error())
	}
	return nil
}

func inspectHeader(r *bufio.Reader, limit int) ([]Info, error) {
	file, err := unarmor(r)
	if err != nil {
		return nil, err
	}
	stanzas, err := readStanzas(file)
	if err != nil {
		return nil, err
	}
	infos, parsed := make([]Info, len(stanzas)), make([]*stanza, len(stanzas))
	var later error
	count, size := map[Mode]int64{}, 0
	for i, raw := range stanzas {
		info := &infos[i]
		if info.Mode = modeOf(raw); info.Mode == "" {
			info.Kind = KindOtherAge
			continue
		}
		info.Kind = KindCiphertext
		switch parsed[i], err = parseStanza(raw); {
		case errors.Is(err, ErrVersion):
			later = cmp.Or(later, err)
			info.Version, _ = strconv.Atoi(raw.Args[0][1:]) // parseStanza has checked it
		case err != nil:
			return nil, err
		default:
			count[info.Mode]++
			size += len(parsed[i].points.G1)
		}
	}
	if later != nil && len(count) == 0 {
		return nil, later
	}
	if err := checkLimit("lowered attributes or shares", size, limit); err != nil {
		return nil, err
	}
	for i, st := range parsed {
		if st == nil {
			continue
		}
		if err := checkPoints(KindCiphertext, st.points); err != nil {
			return nil, err
		}
		infos[i].describeStanza(st, proofSteps/count[st.mode])
	}
	return infos, nil
}
