package diff

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/internal/stock"
	"github.com/abec/abec/lang"
)

// Policy is a policy of a side. With a nil Expr it allows nothing.
type Policy struct {
	*Side
	Expr lang.Expr
}

// Witness is an attribute list that one policy allows and another does not;
// compiler.Witness documents its fields.
type Witness struct {
	Attrs    lang.Attrs
	Smallest bool
	Refusal  string
	Caveat   string
}

// Gain returns a list that a allows and b does not, or nil if there is none.
// The budget is the prover's, and the error is [prove.ErrBudget] or ctx's.
func Gain(ctx context.Context, a, b Policy, budget int64) (*Witness, error) {
	w, err := declaredGain(ctx, a, b, budget)
	if w == nil && err == nil && a.Expr != nil && b.Expr != nil && a.File.Dialect == lang.TKN20 && b.File.Dialect == lang.TKN20 {
		return undeclaredGain(ctx, a, b, budget)
	}
	if err != nil || a.Expr == nil || a.File.Dialect != lang.OpenABE || b.File.Dialect != lang.OpenABE {
		return w, err
	}
	return openABEGain(ctx, a, b, w, budget)
}

// undeclaredGain searches the lists of circl's own keys, which no schema has checked.
func undeclaredGain(ctx context.Context, a, b Policy, budget int64) (*Witness, error) {
	if len(a.folded)+len(b.folded) == 0 {
		return nil, nil // those were the declared lists
	}
	var bare [2]Policy
	for i, p := range []Policy{a, b} {
		file, err := lang.Parse(lang.Source{Name: p.File.Name, Text: p.File.Text, Dialect: lang.TKN20})
		if err != nil {
			return nil, err
		}
		bare[i] = Policy{NewSide(file), file.Policies[0].Expr}
	}
	w, err := declaredGain(ctx, bare[0], bare[1], budget)
	if w != nil {
		w.Caveat = "the schema does not admit this list, but a key from circl can hold it"
	}
	return w, err
}

// declaredGain searches all the lists that a's declarations admit, and b takes a value
// that its own do not admit to be missing. Tags and attributes that a does not
// examine are left out: a missing one fails every condition, so they could only help b.
func declaredGain(ctx context.Context, a, b Policy, budget int64) (*Witness, error) {
	if a.Expr == nil {
		return nil, nil
	}
	u := newUniverse(a.Expr, b.Expr)
	v := newView(a, b.Side, u)
	covered, err := v.translate(b.Expr)
	if err != nil || u.room < 0 {
		return nil, prove.ErrBudget
	}
	decided := v.Decided()
	allowed, covered := circuit.And(append(decided, v.circuit)...), circuit.Or(covered, v.outside())
	prover := prove.New(v.Space, budget)
	found, err := prover.Implies(ctx, allowed, covered)
	if found == nil {
		return nil, err
	}

	// A list that both sides can read is the better witness, even if it is longer.
	smallest, err := prover.Smallest(ctx, allowed, circuit.Or(covered, v.unreadable()))
	if smallest == nil && err == nil {
		smallest, err = prover.Smallest(ctx, allowed, covered)
	}
	if err == nil {
		found = smallest
	} else if !errors.Is(err, prove.ErrBudget) {
		return nil, err
	}
	list := v.list(found)
	return &Witness{Attrs: list, Smallest: err == nil && len(decided) == 0, Refusal: refusal(list, b)}, nil
}

// view is the model of one policy, as another side reads its lists.
type view struct {
	*model.Model
	circuit      *circuit.Node
	writer       *Side
	reader       *Side
	universe     *universe
	tags, values map[string]int // fields by name
	// renumberings leads from the reader's values of an enum to those of its field.
	renumberings map[int]renumbering
}

func newView(p Policy, reader *Side, u *universe) *view {
	v := &view{Model: u.newModel(), writer: p.Side, reader: reader, universe: u, tags: map[string]int{}, values: map[string]int{}, renumberings: map[int]renumbering{}}
	v.circuit = v.Circuit(p.Expr)
	for i, f := range v.Fields {
		if f.Attr == nil {
			v.tags[f.Tag] = i
		} else if !f.IsMember() {
			v.values[f.Attr.Name] = i
		}
	}
	return v
}

// translate returns an expression of the reader as a circuit over v's fields.
func (v *view) translate(e lang.Expr) (*circuit.Node, error) {
	if e == nil {
		return circuit.Const(false), nil
	}
	own := v.universe.newModel()
	done := map[int]*circuit.Node{}
	// A range of a shuffled enum falls into many, so the result can be far larger.
	room := 2 * lower.MaxLeaves
	n := own.Circuit(e).Substitute(func(input int) *circuit.Node {
		if room < 0 {
			return circuit.Const(false) // the result is thrown away
		}
		if done[input] == nil {
			leaf := own.Space.Leaves[input]
			done[input] = v.translateLeaf(own.Fields[leaf.Field], leaf)
		}
		room -= done[input].Leaves()
		return done[input]
	})
	if room < 0 {
		return nil, prove.ErrBudget
	}
	return n, nil
}

func (v *view) translateLeaf(f model.Field, leaf space.Leaf) *circuit.Node {
	if f.Attr == nil {
		if field, ok := v.tags[f.Tag]; ok {
			return v.Range(field, 0, 0)
		}
	} else if field, ok := v.values[f.Attr.Name]; ok && f.Attr.Type.Textual() {
		return v.translateText(field, f, leaf)
	} else if ok {
		value := func(n uint64) *big.Int { return new(big.Int).Add(f.Origin, new(big.Int).SetUint64(n)) }
		return v.in(field, v.readAs(field, f.Attr.Type, value(leaf.Lo), value(leaf.Hi)))
	}
	return circuit.Const(false)
}

// translateText returns a leaf of the reader's string or set f, which is field in v.
func (v *view) translateText(field int, f model.Field, leaf space.Leaf) *circuit.Node {
	switch own := v.Fields[field].Attr; {
	case own.Type.Kind != f.Attr.Type.Kind:
		return circuit.Const(false)
	case leaf.Test == space.Outside:
		return v.HasOther(own, f.Texts[leaf.Lo])
	case own.Type.Kind == lang.String:
		return v.Has(own, f.Texts[leaf.Lo])
	case !f.IsMember():
		return v.Present(own)
	case !v.universe.admits(own, f.Texts[0]):
		return circuit.Const(leaf.Lo == model.Lacking)
	case leaf.Lo == model.Lacking:
		return v.Lacks(own, f.Texts[0])
	default:
		return v.Has(own, f.Texts[0])
	}
}

// outside returns the circuit that holds where a related number is not in the universe.
func (v *view) outside() *circuit.Node {
	var args []*circuit.Node
	for field, f := range v.Fields {
		if f.Attr == nil || !isNumeric(f.Attr.Type) || v.universe.groups[f.Attr.Name] == nil {
			continue
		}
		var inside []interval.Set
		for _, n := range v.universe.groups[f.Attr.Name].numbers {
			inside = append(inside, v.between(field, n, n))
		}
		bounds := v.Space.Fields[field]
		args = append(args, v.in(field, interval.Union(inside...).Complement(interval.Range{Lo: bounds.Min, Hi: bounds.Max})))
	}
	return circuit.Or(args...)
}

// readAs returns the values of a field that the reader, to whom it has type t,
// takes to be in lo..hi. Enums match by name, and other kinds by number.
func (v *view) readAs(field int, t lang.Type, lo, hi *big.Int) interval.Set {
	own := v.Fields[field].Attr.Type
	switch {
	case own.Named() && t.Named():
		if _, ok := v.renumberings[field]; !ok {
			v.renumberings[field] = renumber(t.Values, own.Values)
		}
		return v.renumberings[field].apply(interval.Range{Lo: lo.Uint64(), Hi: hi.Uint64()})
	case own.Kind != t.Kind:
		return nil
	case v.widthMatters() && stock.Width(own) != stock.Width(t):
		return nil
	}
	return v.between(field, lo, hi)
}

func (v *view) widthMatters() bool { return v.writer.typesByText() || v.reader.typesByText() }

// between returns the values of a field that stand for the numbers lo..hi.
func (v *view) between(field int, lo, hi *big.Int) interval.Set {
	f := v.Fields[field]
	if lo.Cmp(f.Attr.Type.Min) < 0 {
		lo = f.Attr.Type.Min
	}
	if hi.Cmp(f.Attr.Type.Max) > 0 {
		hi = f.Attr.Type.Max
	}
	if lo.Cmp(hi) > 0 {
		return nil
	}
	return interval.Set{{Lo: new(big.Int).Sub(lo, f.Origin).Uint64(), Hi: new(big.Int).Sub(hi, f.Origin).Uint64()}}
}

func (v *view) in(field int, set interval.Set) *circuit.Node {
	args := make([]*circuit.Node, len(set))
	for i, r := range set {
		args[i] = v.Range(field, r.Lo, r.Hi)
	}
	return circuit.Or(args...)
}

// unreadable returns the circuit that holds for the lists that the reader refuses.
func (v *view) unreadable() *circuit.Node {
	var args []*circuit.Node
	for field, bounds := range v.Space.Fields {
		args = append(args, v.in(field, v.readable(field).Complement(interval.Range{Lo: bounds.Min, Hi: bounds.Max})))
	}
	return circuit.Or(args...)
}

// readable returns the values of a field that the reader accepts in a list.
func (v *view) readable(field int) interval.Set {
	f, bounds := v.Fields[field], v.Space.Fields[field]
	all := interval.Set{{Lo: bounds.Min, Hi: bounds.Max}}
	if f.Attr == nil {
		if v.reader.admitsTag(f.Tag) {
			return all
		}
		return nil
	}
	own, theirs := f.Attr.Type, v.reader.attrs[f.Attr.Name]
	switch {
	case theirs == nil && v.reader.infersLabel(f.Attr):
		return all
	case own.Textual() && (theirs == nil || theirs.Type.Kind != own.Kind):
		return nil
	case f.IsMember() && !v.universe.admits(theirs, f.Texts[0]):
		return interval.Set{{Lo: model.Lacking, Hi: model.Lacking}}
	case own.Textual():
		return all
	case v.reader.typesByText() && own.Kind == lang.Date:
		return v.between(field, new(big.Int), own.Max)
	case v.reader.typesByText() && own.Kind == lang.Number:
		return v.between(field, big.NewInt(1), big.NewInt(math.MaxUint32-1))
	case theirs != nil:
		return v.readAs(field, theirs.Type, theirs.Type.Min, theirs.Type.Max)
	case !v.reader.infers(f.Attr):
		return nil
	case own.Kind == lang.Number && f.Attr.Declared:
		return v.between(field, new(big.Int), big.NewInt(math.MaxUint32))
	}
	return all
}

// list returns the list that an assignment stands for. Where the sides give a
// number different widths, it is spelt without its #N, which both then accept.
func (v *view) list(a space.Assignment) lang.Attrs {
	list := v.Attrs(a)
	for i, value := range list.Values {
		if theirs := v.reader.attrs[value.Attr.Name]; theirs != nil && theirs.Type.Width != value.Attr.Type.Width && !v.widthMatters() {
			plain := *value.Attr
			plain.Declared = true
			list.Values[i].Attr = &plain
		}
	}
	return list
}

// refusal says why p's source cannot be used to check that p denies a list.
func refusal(list lang.Attrs, p Policy) string {
	if p.Expr == nil || p.typesByText() {
		return ""
	}
	src := lang.Source{Text: list.String()}
	if p.File.Dialect == lang.TKN20 {
		src.Dialect = lang.TKN20
	}
	read, err := lang.ParseAttrs(src, p.File.Schema)
	if faults, ok := errors.AsType[lang.Diagnostics](err); ok {
		return faults[0].Message
	}
	if lang.Eval(p.Expr, read) {
		return "a value in it is of another kind there, though it is spelt the same"
	}
	return ""
}
