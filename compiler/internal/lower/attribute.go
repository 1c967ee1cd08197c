package lower

import (
	"fmt"
	"math/big"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

// MaxBytes bounds the lowered names of a list, and those of all a policy's shares.
// One long name is repeated for every bit, so the size of the input does not.
const MaxBytes = 32 << 20

// Attribute is one lowered attribute; compiler.Attribute documents its fields.
type Attribute struct {
	Name    string
	Meaning string
	Whole   lang.Expr
}

// Size returns what a counts towards [MaxBytes]. A byte that a target must write
// as an escape counts for six.
func (a Attribute) Size() int {
	size := len(a.Name)
	for i := range len(a.Name) {
		if c := a.Name[i]; c < ' ' || c == '"' || c == '\\' || c == 0x7f {
			size += 5
		}
	}
	return size
}

// Attribute describes one leaf of l.Space.
func (l *Lowerer) Attribute(input int) Attribute {
	leaf := l.Space.Leaves[input]
	f := l.model.Fields[leaf.Field]
	if f.Attr == nil {
		return tag(f.Tag)
	}
	return l.encodingOf(f.Attr).describe(l, l.namer(leaf.Field), leaf)
}

// namer returns that of a field, which is not a tag.
func (l *Lowerer) namer(field int) *namer {
	attr := l.model.Fields[field].Attr
	if l.namers[attr] == nil {
		l.namers[attr] = newNamer(attr)
	}
	return l.namers[attr]
}

// Whole describes a tag or a comparison that stays as it is.
func Whole(e lang.Expr) Attribute {
	if m, ok := e.(*lang.Match); ok && len(m.Texts) == 0 {
		return newNamer(m.Attr).present()
	} else if ok {
		return newNamer(m.Attr).text(m.Texts[0].Value)
	}
	c, ok := e.(*lang.Compare)
	switch {
	case !ok:
		return tag(e.(*lang.Tag).Name)
	case c.Attr.Type.Named():
		return newNamer(c.Attr).value(c.Value.Value.Uint64())
	}
	text := fmt.Sprintf("%s %s %s", lang.Quote(c.Attr.Name), c.Op, c.Attr.Type.Format(c.Value.Value))
	return Attribute{Name: text, Meaning: text, Whole: c}
}

// List returns the lowered attributes of a checked attribute list, or
// [ErrTooLarge] as soon as they pass [MaxLeaves] or [MaxBytes].
func List(list lang.Attrs, encoding lang.Encoding) ([]Attribute, error) {
	var out []Attribute
	counted, size := 0, 0
	fits := func() bool {
		for ; counted < len(out); counted++ {
			size += out[counted].Size()
		}
		return len(out) <= MaxLeaves && size <= MaxBytes
	}
	for _, t := range list.Tags {
		out = append(out, tag(t))
	}
	for _, v := range list.Values {
		if !fits() {
			break
		}
		n := newNamer(v.Attr)
		out = encodingOf(v.Attr, encoding).list(out, n, new(big.Int).Sub(v.N, n.origin).Uint64())
	}
	for _, t := range list.Texts {
		n := newNamer(t.Attr)
		if t.Attr.Type.IsSet() && fits() {
			out = append(out, n.present())
		}
		for i := 0; i < len(t.Values) && fits(); i++ {
			out = append(out, n.text(t.Values[i]))
		}
	}
	if !fits() {
		return nil, ErrTooLarge
	}
	return out, nil
}

func tag(name string) Attribute {
	return Attribute{Name: tagName(name), Meaning: name, Whole: &lang.Tag{Name: name}}
}

// namer makes the lowered attributes of one attribute of the source.
type namer struct {
	attr          *lang.Attribute
	stem, subject string
	origin        *big.Int
	width         int
}

func newNamer(attr *lang.Attribute) *namer {
	origin, width := model.Layout(attr.Type)
	return &namer{attr, stem(attr), lang.Quote(attr.Name), origin, width}
}

// between describes the stored values lo..hi, less those outside the type.
func (n *namer) between(lo, hi uint64) string {
	t := n.attr.Type
	end := func(stored uint64) string {
		v := new(big.Int).SetUint64(stored)
		if v.Add(v, n.origin).Cmp(t.Min) < 0 {
			v = t.Min
		} else if v.Cmp(t.Max) > 0 {
			v = t.Max
		}
		return t.Format(v)
	}
	first, last := end(lo), end(hi)
	if first == last {
		return n.subject + " == " + first
	}
	return fmt.Sprintf("%s in %s..%s", n.subject, first, last)
}
