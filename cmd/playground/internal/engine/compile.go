package engine

import (
	"context"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/internal/cost"
	"github.com/abec/abec/cmd/playground/internal/drawing"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// circuits is what a compile leaves for lists to be tried on.
type circuits struct {
	// of is the state that was compiled, without its list.
	of State
	// trees is empty until the compile ends. Written stays nil if it is too large.
	trees sides[*drawing.Tree]
}

func (s State) withoutList() State {
	s.List = ""
	return s
}

// compiled is what abec compile prints.
type compiled struct {
	Shares sides[int] `json:"shares"`
	// Stock is 0 if OpenABE cannot read the policy.
	Stock        int            `json:"stock"`
	OptimalAmong compiler.Class `json:"optimalAmong"`
	Proved       bool           `json:"proved"`
	// Stopped is set if the search did not run to its end.
	Stopped  bool      `json:"stopped"`
	Notes    []string  `json:"notes,omitempty"`
	Warnings []problem `json:"warnings,omitempty"`
	Output   string    `json:"output"`
}

func (e *Engine) compile(ctx context.Context, s State, progress func(compiler.Progress)) (compiled, error) {
	slot := &circuits{of: s.withoutList()}
	e.mu.Lock()
	e.last = slot
	e.mu.Unlock()

	sub, err := s.subject()
	if err != nil {
		return compiled{}, err
	}
	opts := s.options()
	opts.Policy, opts.Progress = sub.policy.Name, progress
	out, err := backend.CompileFile(ctx, sub.file, s.withDefaults().Target, opts)
	if err != nil {
		return compiled{}, err
	}
	r, stopped := out.Result, ctx.Err() != nil
	trees := sides[*drawing.Tree]{Compiled: drawing.New(r)}

	// Nothing is searched for, and an ended context spares the lower bound too.
	ended, end := context.WithCancel(ctx)
	end()
	opts.Heuristic, opts.Form = compiler.None, r.Form
	if written, err := compiler.CompileFile(ended, sub.file, opts); err == nil {
		trees.Written = drawing.New(written)
	}

	e.mu.Lock()
	slot.trees = trees
	e.mu.Unlock()
	return compiled{
		Shares: sides[int]{r.Before, r.After}, Stock: r.Stock, OptimalAmong: r.OptimalAmong(), Proved: r.Proved, Stopped: stopped,
		Notes: r.Notes, Warnings: append(problemsOf(sub.given.Warnings), problemsOf(r.Warnings)...), Output: out.Text,
	}, nil
}

// treesOf returns the circuits of s, if they are the last that were compiled.
func (e *Engine) treesOf(s State) (trees sides[*drawing.Tree]) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.last != nil && e.last.of == s.withoutList() {
		trees = e.last.trees
	}
	return trees
}

// trial is how a list fares. It is empty if the policy has an error.
type trial struct {
	// Verdict is nil if there is no list, or Problem says what is wrong with it.
	Verdict *verdict `json:"verdict,omitempty"`
	Problem *problem `json:"problem,omitempty"`
	// Drawings is empty unless the policy has been compiled.
	Drawings sides[*drawing.Drawing] `json:"drawings"`
}

// verdict is the reference evaluator's, so it needs no compile.
type verdict struct {
	Allowed  bool      `json:"allowed"`
	Reasons  []string  `json:"reasons,omitempty"`
	Warnings []problem `json:"warnings,omitempty"`
	// Spelled is the list as the target writes it, unless Unspelled says why it cannot.
	Spelled   string   `json:"spelled"`
	Unspelled *problem `json:"unspelled,omitempty"`
}

func (e *Engine) try(s State, opened sides[map[string]bool]) (t trial) {
	sub, err := s.subject()
	if err != nil {
		return t
	}
	var has func(compiler.Attribute) bool
	if !blank(s.List) {
		if list, err := s.readList(sub.file, listName, s.List); err != nil {
			t.Problem = problemOf(err)
		} else {
			t.Verdict, has = s.judge(sub, list), s.attributesOf(list)
		}
	}
	trees := e.treesOf(s)
	if trees.Written != nil {
		t.Drawings.Written = trees.Written.Draw(has, opened.Written)
	}
	if trees.Compiled != nil {
		t.Drawings.Compiled = trees.Compiled.Draw(has, opened.Compiled)
	}
	return t
}

func (s State) judge(sub subject, list lang.Attrs) *verdict {
	v := &verdict{Allowed: lang.Eval(sub.policy.Expr, list), Reasons: lang.Explain(sub.policy.Expr, list)}
	v.Warnings = append(problemsOf(list.Warnings), overridden(list, sub.given)...)
	var err error
	if v.Spelled, err = backend.Attrs(list, sub.file.Schema, s.withDefaults().Target, s.Encoding); err != nil {
		v.Unspelled = problemOf(err)
	}
	return v
}

// attributesOf tells which leaves a list satisfies. It returns nil for a list that
// the target cannot carry, which [verdict.Unspelled] explains.
func (s State) attributesOf(list lang.Attrs) func(compiler.Attribute) bool {
	if form := s.Target.Form(); form == compiler.Comparisons || form == compiler.Labels {
		return func(a compiler.Attribute) bool { return lang.Eval(a.Whole, list) }
	}
	lowered, err := compiler.Lower(list, s.Encoding)
	if err != nil {
		return nil
	}
	has := make(map[string]bool, len(lowered))
	for _, a := range lowered {
		has[a.Name] = true
	}
	return func(a compiler.Attribute) bool { return has[a.Name] }
}

// cost measures with the list that is being tried, if there is one.
func (s State) cost(ctx context.Context, progress func(compiler.Progress)) (*cost.Report, error) {
	sub, err := s.subject()
	if err != nil {
		return nil, err
	}
	opts := cost.Options{Compile: s.options()}
	opts.Compile.Policy, opts.Compile.Progress = sub.policy.Name, progress
	if !blank(s.List) {
		list, err := s.readList(sub.file, listName, s.List)
		if err != nil {
			return nil, err
		}
		opts.List = &list
	}
	return cost.Measure(ctx, sub.file, opts)
}
