package lower

import (
	"fmt"
	"math/big"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// Attribute is one lowered attribute; compiler.Attribute documents its fields.
type Attribute struct {
	Name    string
	Meaning string
	Whole   lang.Expr
}

// Attribute describes one leaf of l.Space.
func (l *Lowerer) Attribute(input int) Attribute {
	leaf := l.Space.Leaves[input]
	f := l.model.Fields[leaf.Field]
	if f.Attr == nil {
		return tag(f.Tag)
	}
	switch encodingOf(f.Attr, l.encoding) {
	case byName:
		return newNamer(f.Attr).value(new(big.Int).Add(f.Origin, new(big.Int).SetUint64(leaf.Lo)))
	case lang.Prefix:
		return newNamer(f.Attr).prefix(l.blocks[leaf])
	}
	return newNamer(f.Attr).bit(leaf.Bit, leaf.Test == space.BitOne)
}

// Whole describes a tag or a comparison that stays as it is.
func Whole(e lang.Expr) Attribute {
	c, ok := e.(*lang.Compare)
	switch {
	case !ok:
		return tag(e.(*lang.Tag).Name)
	case model.Named(c.Attr.Type):
		return newNamer(c.Attr).value(c.Value.Value)
	}
	text := fmt.Sprintf("%s %s %s", lang.Quote(c.Attr.Name), c.Op, c.Attr.Type.Format(c.Value.Value))
	return Attribute{Name: text, Meaning: text, Whole: c}
}

// List returns the lowered attributes of a checked attribute list.
func List(list lang.Attrs, encoding lang.Encoding) []Attribute {
	var out []Attribute
	for _, t := range list.Tags {
		out = append(out, tag(t))
	}
	for _, v := range list.Values {
		n := newNamer(v.Attr)
		stored := new(big.Int).Sub(v.N, n.origin).Uint64()
		switch encodingOf(v.Attr, encoding) {
		case byName:
			out = append(out, n.value(v.N))
		case lang.Prefix:
			for free := n.width; free >= 0; free-- {
				out = append(out, n.prefix(blockOf(stored, free)))
			}
		default:
			for i := n.width - 1; i >= 0; i-- {
				out = append(out, n.bit(i, stored>>i&1 == 1))
			}
		}
	}
	return out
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

func newNamer(attr *lang.Attribute) namer {
	origin, width := model.Layout(attr.Type)
	return namer{attr, stem(attr), lang.Quote(attr.Name), origin, width}
}

func (n namer) value(v *big.Int) Attribute {
	name := n.attr.Type.Values[v.Int64()]
	return Attribute{
		Name:    n.stem + escapePart(name),
		Meaning: n.subject + " == " + lang.Quote(name),
		Whole:   &lang.Compare{Attr: n.attr, Op: lang.Equal, Value: lang.Constant{Value: v}},
	}
}

func (n namer) bit(i int, one bool) Attribute {
	value := 0
	if one {
		value = 1
	}
	return Attribute{
		Name:    n.stem + bitName(i, one),
		Meaning: fmt.Sprintf("%s bit %d = %d", n.subject, i, value),
	}
}

func (n namer) prefix(b block) Attribute {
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
	lo, hi := end(b.first), end(b.last())
	meaning := fmt.Sprintf("%s in %s..%s", n.subject, lo, hi)
	if lo == hi {
		meaning = n.subject + " == " + lo
	}
	return Attribute{Name: n.stem + prefixName(b, n.width), Meaning: meaning}
}
