package redundancy

import (
	"context"
	"errors"
	"flag"
	"slices"
	"testing"

	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

var seeds = flag.Uint64("seeds", 200, "how many random sources of each kind to check")

func TestAgainstBruteForce(t *testing.T) {
	small := func(seed uint64) (string, []string) {
		c := langtest.Small(seed)
		return c.Source, c.Lists
	}
	for name, generate := range map[string]func(uint64) (string, []string){"small": small, "tangled": tangled} {
		var dead, redundant, needed int
		for seed := range *seeds {
			source, lists := generate(seed)
			b := newBrute(t, source, lists)
			got, err := Analyze(t.Context(), b.file)
			if err != nil || got.Undecided != nil {
				t.Fatalf("%s\n%v, %d undecided", source, err, len(got.Undecided))
			}
			b.checkDead(got.Dead)
			needed += b.checkRedundant(got)
			dead, redundant = dead+len(got.Dead), redundant+len(got.Redundant)
		}
		t.Logf("%s: %d dead parts, %d redundant and %d needed operands", name, dead, redundant, needed)
		if dead == 0 || redundant == 0 || needed == 0 {
			t.Errorf("the %s sources leave an outcome untested", name)
		}
	}
}

// brute answers by evaluating a source on every list with lang.Eval.
type brute struct {
	*testing.T
	file  *lang.File
	lists []lang.Attrs
	// roots holds the policies and the unused lets, and verdicts their values.
	roots    []*lang.Definition
	verdicts [][]bool
}

func newBrute(t *testing.T, source string, lists []string) *brute {
	file, err := lang.Parse(lang.Source{Text: source})
	if err != nil {
		t.Fatal(err)
	}
	b := &brute{T: t, file: file}
	for _, list := range lists {
		attrs, err := lang.ParseAttrs(lang.Source{Text: list}, file.Schema)
		if err != nil {
			t.Fatal(err)
		}
		b.lists = append(b.lists, attrs)
	}
	defs := slices.Concat(file.Lets, file.Policies)
	used := usedLets(defs)
	for _, def := range defs {
		if !used[def] {
			b.roots, b.verdicts = append(b.roots, def), append(b.verdicts, b.table(def.Expr))
		}
	}
	return b
}

func (b *brute) fail(e lang.Expr, what string) {
	b.Helper()
	at := e.Extent().Start
	b.Fatalf("%s\n%d:%d: %s: %s", b.file.Text, at.Line, at.Column, lang.FormatExpr(e), what)
}

func (b *brute) table(e lang.Expr) []bool {
	table := make([]bool, len(b.lists))
	for i, list := range b.lists {
		table[i] = lang.Eval(e, list)
	}
	return table
}

func (b *brute) satisfiable(e lang.Expr) bool { return slices.Contains(b.table(e), true) }

func (b *brute) checkDead(got []Dead) {
	reported := map[lang.Expr]bool{}
	for _, d := range got {
		reported[d.Expr] = true
		if b.satisfiable(d.Expr) || b.satisfiable(&lang.Gate{Need: len(d.Cause), Args: d.Cause}) {
			b.fail(d.Expr, "it or its cause can hold")
		}
	}
	for _, def := range slices.Concat(b.file.Lets, b.file.Policies) {
		lang.Walk(def.Expr, func(e lang.Expr) bool {
			if !reported[e] && !b.satisfiable(e) {
				b.fail(e, "it never holds, but was not reported")
			}
			_, negation := e.(*lang.Not)
			return !reported[e] && !negation
		})
	}
}

// deletions maps operands to whether deleting them lowers their gate's need.
type deletions map[lang.Expr]bool

// apply returns a copy of e without the operands, or nil if that leaves a gate
// which the language does not allow.
func (d deletions) apply(e lang.Expr) lang.Expr {
	switch e := e.(type) {
	case *lang.Paren:
		return d.apply(e.X)
	case *lang.Ref:
		return d.apply(e.Def.Expr)
	case *lang.Not:
		if x := d.apply(e.X); x != nil {
			return &lang.Not{Attr: e.Attr, X: x}
		}
		return nil
	case *lang.Gate:
		gate := &lang.Gate{Need: e.Need}
		for _, arg := range e.Args {
			if counts, deleted := d[arg]; !deleted {
				gate.Args = append(gate.Args, d.apply(arg))
			} else if counts {
				gate.Need--
			}
		}
		if gate.Need < 1 || gate.Need > len(gate.Args) || slices.Contains(gate.Args, nil) {
			return nil
		}
		return gate
	case *lang.Compare, *lang.In, *lang.Tag, *lang.Match, *lang.Relation:
	}
	return e
}

func (b *brute) harmless(d deletions) bool {
	for i, root := range b.roots {
		e := d.apply(root.Expr)
		if e == nil {
			return false
		}
		for j, list := range b.lists {
			if lang.Eval(e, list) != b.verdicts[i][j] {
				return false
			}
		}
	}
	return true
}

// checkRedundant returns the number of operands that it confirmed as needed.
func (b *brute) checkRedundant(got Result) (needed int) {
	all, skip := deletions{}, map[lang.Expr]bool{}
	for _, o := range got.Redundant {
		operand := o.Gate.Args[o.Index]
		all[operand], skip[operand] = o.Counts, true
		if !b.harmless(deletions{operand: o.Counts}) {
			b.fail(operand, "it was reported, but is needed")
		}
		if !b.harmless(all) {
			b.fail(operand, "it cannot go together with those reported before it")
		}
	}
	for _, d := range got.Dead {
		skip[d.Expr] = true
	}

	seen := map[*lang.Definition]bool{}
	var visit func(e lang.Expr) bool
	visit = func(e lang.Expr) bool {
		if skip[e] {
			return false
		}
		switch e := e.(type) {
		case *lang.Ref:
			if !seen[e.Def] {
				seen[e.Def] = true
				lang.Walk(e.Def.Expr, visit)
			}
		case *lang.Gate:
			for _, arg := range e.Args {
				if !skip[arg] {
					needed++
					b.checkNeeded(arg, got.Redundant)
				}
			}
		case *lang.Compare, *lang.In, *lang.Not, *lang.Paren, *lang.Tag, *lang.Match, *lang.Relation:
		}
		return true
	}
	for _, root := range b.roots {
		lang.Walk(root.Expr, visit)
	}
	return needed
}

// checkNeeded requires an operand to matter, either as the source stands or
// once the first few of the reported operands are gone.
func (b *brute) checkNeeded(operand lang.Expr, reported []Operand) {
	for _, counts := range []bool{false, true} {
		d := deletions{operand: counts}
		needed := !b.harmless(d)
		for _, o := range reported {
			d[o.Gate.Args[o.Index]] = o.Counts
			needed = needed || !b.harmless(d)
		}
		if !needed {
			b.fail(operand, "it changes nothing, but was not reported")
		}
	}
}

func TestBudgetLeavesOperandsUndecided(t *testing.T) {
	file, err := lang.Parse(lang.Source{Text: "(a and b) or (b and c) or (a and c) or 2 of (a, b, c)"})
	if err != nil {
		t.Fatal(err)
	}
	const plenty = 1 << 40
	for _, b := range []budget{{1, plenty, plenty}, {plenty, 1, plenty}, {plenty, plenty, 0}} {
		got, err := analyze(t.Context(), file, &b)
		if err != nil || len(got.Undecided) == 0 {
			t.Errorf("got %+v, %v; want undecided operands", got, err)
		}
	}
}

func TestCancel(t *testing.T) {
	file, err := lang.Parse(lang.Source{Text: "a or b"})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Analyze(ctx, file); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
