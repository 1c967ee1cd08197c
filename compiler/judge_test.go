package compiler

import (
	"errors"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// breakings returns n with each gate in turn needing one argument fewer or one
// more, or losing an argument.
func breakings(n *circuit.Node) []*circuit.Node {
	args := n.Args()
	if len(args) == 0 {
		return nil
	}
	out := []*circuit.Node{
		circuit.AtLeast(n.Need()-1, args...),
		circuit.AtLeast(n.Need()+1, args...),
		circuit.AtLeast(min(n.Need(), len(args)-1), args[1:]...),
	}
	for i, arg := range args {
		for _, broken := range breakings(arg) {
			out = append(out, circuit.AtLeast(n.Need(), slices.Concat(args[:i], []*circuit.Node{broken}, args[i+1:])...))
		}
	}
	return out
}

// TestBrokenRewritesAreCaught checks the judge against brute force over every
// attribute list: it must reject just the rewrites that change some verdict.
func TestBrokenRewritesAreCaught(t *testing.T) {
	caught, harmless := 0, 0
	for seed := range uint64(40) {
		c := langtest.Small(seed)
		file, err := lang.Parse(lang.Source{Text: c.Source})
		if err != nil {
			t.Fatal(err)
		}
		encoding := lang.Encodings()[seed%3]
		comp, err := newCompilation(file, Options{Encoding: encoding})
		if err != nil {
			t.Fatal(err)
		}
		written, err := comp.lowerer.Encode(comp.spec)
		if err != nil {
			t.Fatal(err)
		}

		holds, want := make([]func(int) bool, len(c.Lists)), make([]bool, len(c.Lists))
		for i, text := range c.Lists {
			list, err := lang.ParseAttrs(lang.Source{Text: text}, file.Schema)
			if err != nil {
				t.Fatal(err)
			}
			lowered, _ := Lower(list, encoding)
			has := make([]bool, len(comp.lowerer.Space.Leaves))
			for input := range has {
				name := comp.lowerer.Attribute(input).Name
				has[input] = slices.ContainsFunc(lowered, func(a Attribute) bool { return a.Name == name })
			}
			holds[i], want[i] = func(input int) bool { return has[input] }, lang.Eval(comp.policy.Expr, list)
		}

		for _, broken := range breakings(written) {
			differs := false
			for i := range want {
				differs = differs || broken.Eval(holds[i]) != want[i]
			}
			j := newJudge(comp.lowerer.Space, comp.model.Space, comp.spec)
			err := j.insist(broken)
			if errors.Is(err, errMiscompiled) != differs || (j.best == nil) != differs {
				t.Fatalf("%s\na rewrite that differs (%v) gave %v and kept %v", c.Source, differs, err, j.best)
			}
			if differs {
				caught++
			} else {
				harmless++
			}
		}
	}
	if caught < 100 || harmless < 100 {
		t.Errorf("only %d harmful and %d harmless rewrites were tried", caught, harmless)
	}
}

func TestProofOutOfBudget(t *testing.T) {
	proofBudget = 1
	defer func() { proofBudget = 0 }()

	r, err := Compile(t.Context(), lang.Source{Text: "(a and x > 5) or (a and x > 9 and b)"}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.Proved || r.After != r.Before || len(r.Notes) != 1 {
		t.Errorf("got %d -> %d shares, proved %v, notes %q; want the policy as written, with a note", r.Before, r.After, r.Proved, r.Notes)
	}
}
