// Package redundancy finds the parts of a source that can never hold, and the
// operands that can be deleted without changing any policy.
//
// Both questions are a search for a witness: an attribute list under which the
// part holds, or under which the operand decides a policy. A local search on
// an incremental simulator finds nearly every witness at a cost that does not
// depend on the size of the policy. Where it fails, the prover is asked about
// the operand and as few of its neighbours as it takes. So every result is
// proved, and the neighbours that the proof needed say what covers the operand.
package redundancy

import (
	"context"
	"errors"
	"slices"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/lang"
)

// Result is what [Analyze] found.
type Result struct {
	Dead      []Dead
	Redundant []Operand
	// Undecided holds the expressions whose proofs ran out of budget.
	Undecided []lang.Expr
}

// Dead is an expression that no attribute list satisfies. It is not inside
// another such expression, nor inside a "not".
type Dead struct {
	Def  *lang.Definition
	Expr lang.Expr
	// Cause holds parts of Expr that cannot all hold.
	Cause []lang.Expr
}

// Operand is an operand that can be deleted, alone or together with all the
// others in its [Result], without changing any policy.
type Operand struct {
	Def   *lang.Definition
	Gate  *lang.Gate
	Index int
	// Counts says that the operand is as good as true, so that deleting it
	// lowers the gate's threshold by one. Otherwise it is as good as false.
	Counts bool
	// Cover holds what makes the operand needless, in source order. It is empty if
	// the operand is constant, and may be partial for a let with many uses.
	Cover []Cover
}

// Cover is another operand of a redundant operand's gate, or of a gate around it.
type Cover struct {
	Expr lang.Expr
	// Rest says that Expr is a threshold around the redundant operand, and that
	// its other operands are meant.
	Rest bool
}

// analysis is the state of one call of [Analyze].
type analysis struct {
	Result
	model *model.Model
	// roots are the definitions whose meaning must not change: the policies,
	// and each let whose uses are not known.
	roots []*lang.Definition
	// reduced loses each redundant operand as it is found, so that of two that
	// cover each other only one is. original is built only if one is.
	reduced, original *graph
	dead, undecided   map[lang.Expr]bool
	reached           map[*lang.Definition]bool
	budget            *budget
}

// Analyze examines every let and policy in f's own text. It fails only if ctx ends or the
// prover is at fault.
func Analyze(ctx context.Context, f *lang.File) (Result, error) {
	size := len(f.Text)
	for _, imported := range f.Imports {
		size += len(imported.Text)
	}
	return analyze(ctx, f, newBudget(size))
}

func analyze(ctx context.Context, f *lang.File, b *budget) (Result, error) {
	a := &analysis{
		model: model.New(),
		dead:  map[lang.Expr]bool{}, undecided: map[lang.Expr]bool{}, reached: map[*lang.Definition]bool{},
		budget: b,
	}
	defs := slices.Concat(f.Lets, f.Policies) // each after those that it uses
	used := usedLets(defs)
	// A let may have uses that were left out, or that are in its importers.
	open := f.Err() != nil || len(f.Policies) == 0
	defs = slices.DeleteFunc(defs, func(def *lang.Definition) bool {
		imported, _ := f.Locate(def.Span)
		return imported != nil
	})
	for _, def := range defs {
		if !used[def] || open {
			a.reached[def] = true
			a.roots = append(a.roots, def)
		}
	}
	a.reduced = newGraph(a.model, a.roots, a.budget)

	for _, def := range defs {
		if err := a.findDead(ctx, def, def.Expr, false); err != nil {
			return Result{}, err
		}
	}
	for _, def := range slices.Backward(defs) {
		if !a.reached[def] {
			continue // all its uses are inside something already reported
		}
		if err := a.findRedundant(ctx, def, def.Expr); err != nil {
			return Result{}, err
		}
	}
	return a.Result, nil
}

// usedLets returns the lets that some definition refers to.
func usedLets(defs []*lang.Definition) map[*lang.Definition]bool {
	used := map[*lang.Definition]bool{}
	for _, def := range defs {
		lang.Walk(def.Expr, func(e lang.Expr) bool {
			if ref, ok := e.(*lang.Ref); ok {
				used[ref.Def] = true
			}
			return true
		})
	}
	return used
}

// tolerate records e as undecided if err is the end of the budget, and returns
// any other error.
func (a *analysis) tolerate(e lang.Expr, err error) error {
	if errors.Is(err, prove.ErrBudget) {
		if !a.undecided[e] {
			a.undecided[e] = true
			a.Undecided = append(a.Undecided, e)
		}
		return nil
	}
	return err
}

// findDead reports the outermost parts of e that cannot hold. If canHold, e
// itself is known not to be one.
func (a *analysis) findDead(ctx context.Context, def *lang.Definition, e lang.Expr, canHold bool) error {
	if !canHold {
		ok, err := a.reduced.satisfiable(ctx, a.reduced.node(e, false))
		if err != nil {
			return a.tolerate(e, err)
		}
		if !ok {
			a.dead[e] = true
			a.Dead = append(a.Dead, Dead{Def: def, Expr: e, Cause: a.cause(ctx, e)})
			return nil
		}
	}
	switch e := e.(type) {
	case *lang.Paren:
		return a.findDead(ctx, def, e.X, true)
	case *lang.Gate:
		for _, arg := range e.Args {
			if err := a.findDead(ctx, def, arg, e.Need == len(e.Args)); err != nil {
				return err
			}
		}
	case *lang.Compare, *lang.In, *lang.Match, *lang.Not, *lang.Ref, *lang.Relation, *lang.Tag:
	}
	return nil
}

// cause narrows down why e cannot hold.
func (a *analysis) cause(ctx context.Context, e lang.Expr) []lang.Expr {
	if paren, ok := e.(*lang.Paren); ok {
		return a.cause(ctx, paren.X)
	}
	parts := conjuncts(nil, e)
	if len(parts) == 1 {
		return parts
	}
	s := a.reduced.newSession()
	return shrink(parts, func(parts []lang.Expr) bool {
		var q demand
		for _, part := range parts {
			q.require(s.circuit(a.reduced.node(part, false)), true)
		}
		counter, err := s.solve(ctx, q)
		return counter == nil && err == nil
	})
}

// conjuncts appends the operands of the ANDs, nested or not, at the top of e.
func conjuncts(list []lang.Expr, e lang.Expr) []lang.Expr {
	switch e := e.(type) {
	case *lang.Paren:
		return conjuncts(list, e.X)
	case *lang.Gate:
		if e.Need == len(e.Args) {
			for _, arg := range e.Args {
				list = conjuncts(list, arg)
			}
			return list
		}
	case *lang.Compare, *lang.In, *lang.Match, *lang.Not, *lang.Ref, *lang.Relation, *lang.Tag:
	}
	return append(list, e)
}

// findRedundant tests the operands of each gate in e, outermost first. It goes
// from right to left, so that of two equal operands the first stays.
func (a *analysis) findRedundant(ctx context.Context, def *lang.Definition, e lang.Expr) error {
	if a.dead[e] {
		return nil
	}
	switch e := e.(type) {
	case *lang.Paren:
		return a.findRedundant(ctx, def, e.X)
	case *lang.Not:
		return a.findRedundant(ctx, def, e.X)
	case *lang.Ref:
		a.reached[e.Def] = true
	case *lang.Gate:
		var kept []lang.Expr
		for i, arg := range slices.Backward(e.Args) {
			if a.dead[arg] {
				continue
			}
			removed, err := a.tryRemoving(ctx, Operand{Def: def, Gate: e, Index: i})
			if err := a.tolerate(arg, err); err != nil {
				return err
			}
			if !removed {
				kept = append(kept, arg)
			}
		}
		for _, arg := range kept {
			if err := a.findRedundant(ctx, def, arg); err != nil {
				return err
			}
		}
	case *lang.Compare, *lang.In, *lang.Match, *lang.Relation, *lang.Tag:
	}
	return nil
}

// tryRemoving reports o and takes it out of the reduced graph if it is redundant.
func (a *analysis) tryRemoving(ctx context.Context, o Operand) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	for _, o.Counts = range [...]bool{false, true} {
		redundant, cover, err := a.reduced.redundant(ctx, o)
		if redundant && len(a.Redundant) > 0 {
			// An earlier deletion may be what made it redundant, and each
			// finding must be true of the text as it stands.
			if a.original == nil {
				a.original = newGraph(a.model, a.roots, a.budget)
			}
			redundant, _, err = a.original.redundant(ctx, o)
		}
		if err != nil {
			return false, err
		}
		if redundant {
			o.Cover = slices.SortedStableFunc(slices.Values(cover), func(a, b Cover) int {
				return a.Expr.Extent().Start.Offset - b.Expr.Extent().Start.Offset
			})
			a.Redundant = append(a.Redundant, o)
			a.reduced.remove(o)
			return true, nil
		}
	}
	return false, nil
}
