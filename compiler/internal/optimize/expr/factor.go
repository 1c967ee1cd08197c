package expr

import (
	"container/heap"
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/basic"
)

// Factor pulls common arguments out of sibling gates, the largest saving first:
// a*b+a*c is a*(b+c), and (a+b)*(a+c) is a+b*c. It includes [Builder.FactorThresholds].
func (b *Builder) Factor(ctx context.Context, e *Expr) *Expr { return b.factor(ctx, e, true) }

// FactorThresholds pulls out what all the arguments of a threshold gate have in
// common: 2 of (a*x, b*x, c*x) is x * 2 of (a, b, c). Unlike the rest of
// factoring, that involves no choice that a search might make better.
func (b *Builder) FactorThresholds(ctx context.Context, e *Expr) *Expr {
	return b.factor(ctx, e, false)
}

func (b *Builder) factor(ctx context.Context, e *Expr, andOr bool) *Expr {
	const stepsPerLeaf, maxSteps = 200, 1 << 24
	f := factorer{Builder: b, ctx: ctx, andOr: andOr, done: map[*Expr]*Expr{}, steps: stepsPerLeaf * min(e.Leaves, maxSteps/stepsPerLeaf)}
	return f.rewrite(e)
}

type factorer struct {
	*Builder
	ctx   context.Context
	andOr bool
	done  map[*Expr]*Expr
	steps int
}

func (f *factorer) rewrite(e *Expr) *Expr {
	if !e.IsGate() || f.steps <= 0 || f.ctx.Err() != nil {
		return e
	}
	if r, ok := f.done[e]; ok {
		return r
	}
	// From the top down, since factoring an argument first hides what it has
	// in common with its siblings.
	r := f.factorGate(e)
	if r == e {
		args := make([]*Expr, len(e.Args))
		for i, a := range e.Args {
			args[i] = f.rewrite(a)
		}
		r = f.AtLeast(e.Need, args)
	}
	if r != e {
		r = f.rewrite(r)
	}
	f.done[e] = r
	return r
}

func (f *factorer) factorGate(e *Expr) *Expr {
	if e.Kind == circuit.KindThreshold {
		return f.factorThreshold(e)
	}
	if !f.andOr {
		return e
	}
	inner := basic.Dual(e.Kind)
	queue := f.commonFactors(e, inner)
	if len(queue) == 0 {
		return e
	}
	for i := range queue {
		f.appraise(&queue[i], inner)
	}
	taken := map[*Expr]bool{}
	var args []*Expr
	for heap.Init(&queue); len(queue) > 0; {
		// A stale saving is put right when it comes up.
		top := &queue[0]
		before := len(top.users)
		top.users = slices.DeleteFunc(top.users, func(u *Expr) bool { return taken[u] })
		switch {
		case len(top.users) < 2:
			heap.Pop(&queue)
		case len(top.users) < before:
			f.appraise(top, inner)
			heap.Fix(&queue, 0)
		default:
			for _, u := range top.users {
				taken[u] = true
			}
			args = append(args, f.Join(inner, top.factor, f.Join(e.Kind, f.without(top.users, inner, top.factor)...)))
			heap.Pop(&queue)
		}
	}
	for _, a := range e.Args {
		if !taken[a] {
			args = append(args, a)
		}
	}
	return f.Join(e.Kind, args...)
}

func (f *factorer) factorThreshold(e *Expr) *Expr {
	for _, inner := range []circuit.Kind{circuit.KindAnd, circuit.KindOr} {
		for _, c := range f.commonFactors(e, inner) {
			if len(c.users) == len(e.Args) {
				return f.Join(inner, c.factor, f.AtLeast(e.Need, f.without(e.Args, inner, c.factor)))
			}
		}
	}
	return e
}

// commonFactors lists what several arguments of e, each read as a gate of the
// inner kind, have among their own arguments.
func (f *factorer) commonFactors(e *Expr, inner circuit.Kind) bySaving {
	const once, again = -1, -2 // in owners, until a factor has its place in found
	var found bySaving
	f.owners.reset(len(f.all))
	for _, user := range e.Args {
		for _, factor := range operands(user, inner) {
			f.steps--
			if _, seen := f.owners.get(factor.ID); seen {
				f.owners.set(factor.ID, again)
			} else {
				f.owners.set(factor.ID, once)
			}
		}
	}
	for _, user := range e.Args {
		for _, factor := range operands(user, inner) {
			i, _ := f.owners.get(factor.ID)
			if i == once {
				continue
			}
			if i == again {
				i = len(found)
				f.owners.set(factor.ID, i)
				found = append(found, common{factor: factor})
			}
			found[i].users = append(found[i].users, user)
		}
	}
	return found
}

// without returns each of users with factor taken out.
func (f *factorer) without(users []*Expr, inner circuit.Kind, factor *Expr) []*Expr {
	rest := make([]*Expr, len(users))
	for i, u := range users {
		args := slices.Clone(operands(u, inner))
		rest[i] = f.Join(inner, slices.DeleteFunc(args, func(a *Expr) bool { return a == factor })...)
	}
	return rest
}

// operands reads e as a gate of the given kind, if need be of one argument.
func operands(e *Expr, kind circuit.Kind) []*Expr {
	if e.Kind == kind {
		return e.Args
	}
	return []*Expr{e}
}

type common struct {
	factor *Expr
	users  []*Expr
	saving int
}

// appraise sets the saving of c. Its users may have more than its factor in
// common, as comparisons do that begin with the same bits.
func (f *factorer) appraise(c *common, inner circuit.Kind) {
	shared := 0
	for _, factor := range operands(c.users[0], inner) {
		f.steps--
		lacks := func(user *Expr) bool {
			_, has := slices.BinarySearchFunc(operands(user, inner), factor, byID)
			return !has
		}
		if factor == c.factor || f.steps > 0 && !slices.ContainsFunc(c.users[1:], lacks) {
			shared += factor.Cost
		}
	}
	c.saving = shared * (len(c.users) - 1)
}

// bySaving is a heap with the largest saving on top.
type bySaving []common

func (q bySaving) Len() int           { return len(q) }
func (q bySaving) Less(i, j int) bool { return q[i].saving > q[j].saving }
func (q bySaving) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *bySaving) Push(any)          { panic("expr: the queue of factors only shrinks") }
func (q *bySaving) Pop() any          { *q = (*q)[:len(*q)-1]; return nil }
