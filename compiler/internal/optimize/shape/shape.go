// Package shape recovers from a formula's meaning the structure that was written
// out: nested, levelled and weighted thresholds, and the gates of package span.
//
// It restates a part over a few variables (cut.go) and lists its minimal sets,
// splits those into modules (clutter.go), and matches what does not split by the
// counts of its symmetric variables (lattice.go, cover.go) or as a matroid
// (matroid.go). Every leaf is taken as independent, so don't-cares play no part.
package shape

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/space"
)

// Thresholds returns a formula that equals root and is cheaper, or nil. It looks
// once at each module of root, and then inside them for about work nanoseconds.
func Thresholds(ctx context.Context, root *circuit.Node, s *space.Space, work int) *circuit.Node {
	f := newFinder(ctx, s, 0, work)
	e := f.load(root)
	if better := f.improve(e); better.Cost < e.Cost {
		return better.Circuit()
	}
	return nil
}

// finder is the state of one search.
type finder struct {
	ctx context.Context
	b   *expr.Builder // over a space in which each leaf has a field to itself
	// work is what is left for looking inside modules, and reserve for looking at them.
	work, reserve int
	inside        bool
	done          map[*expr.Expr]*expr.Expr
	// matches counts the thresholds and gates found so far.
	matches int
	peels   int // calls of peel that are under way
	// gates is nil if the result must be a formula.
	gates *gateTable
}

// newFinder returns a finder with room for spare leaves after those of s.
func newFinder(ctx context.Context, s *space.Space, spare, work int) *finder {
	tags := space.Tags(len(s.Leaves) + spare)
	for i, leaf := range s.Leaves {
		tags.Leaves[i].Weight = leaf.Weight
	}
	return &finder{ctx: ctx, b: expr.NewBuilder(tags), work: work, done: map[*expr.Expr]*expr.Expr{}}
}

// load imports root. The reserve keeps the time linear however deeply modules nest.
func (f *finder) load(root *circuit.Node) *expr.Expr {
	const reservePerLeaf, maxReserve = 1 << 15, 1 << 29
	e := f.b.Import(root, f.b.Leaf)
	f.reserve = reservePerLeaf * min(64+e.Leaves, maxReserve/reservePerLeaf)
	return e
}

func (f *finder) budget() *int {
	if f.inside {
		return &f.work
	}
	return &f.reserve
}

func (f *finder) spend(work int) { *f.budget() = max(0, *f.budget()-work) }

func (f *finder) spent() bool { return *f.budget() == 0 || f.ctx.Err() != nil }

func cheaper(a, b *expr.Expr) *expr.Expr {
	if a == nil || b != nil && b.Cost < a.Cost {
		return b
	}
	return a
}

// improve returns the cheapest form of e that it finds.
func (f *finder) improve(e *expr.Expr) *expr.Expr {
	if best, ok := f.done[e]; ok {
		return best
	}
	if e.Leaves < minLeaves || f.spent() {
		return e
	}
	groups, steps := f.b.Components(e.Args)
	f.spend(20 * steps)
	var best *expr.Expr
	switch {
	case len(groups) == len(e.Args):
		best = f.b.Like(e, f.improveAll(e.Args))
	case len(groups) > 1 && e.IsAndOr():
		parts := make([]*expr.Expr, len(groups))
		for i, group := range groups {
			parts[i] = f.b.Join(e.Kind, group...)
		}
		best = f.b.Like(e, f.improveAll(parts))
	default:
		best = f.improveConnected(e)
	}
	f.done[e] = best
	return best
}

// minLeaves is the size of the smallest formula with anything to recover.
const minLeaves = 5

func (f *finder) improveAll(list []*expr.Expr) []*expr.Expr {
	improved := make([]*expr.Expr, len(list))
	for i, e := range list {
		improved[i] = f.improve(e)
	}
	return improved
}

// improveConnected improves a gate whose arguments have leaves in common.
func (f *finder) improveConnected(e *expr.Expr) *expr.Expr {
	nodes := e.Nodes()
	f.spend(8 * workPerNode * len(nodes))
	atomOf := f.b.Modules(e)
	best, once := f.examine(restate(e, atomOf, nil))
	if once {
		return best
	}

	defer func(was bool) { f.inside = was }(f.inside)
	if f.inside = true; f.spent() {
		return best
	}
	var added []*expr.Expr
	tryWith := func(more []*expr.Expr) {
		if added = append(added, more...); len(more) > 0 && len(added) <= points.MaxVars && !f.spent() {
			found, _ := f.examine(restate(e, atomOf, added))
			best = cheaper(best, found)
		}
	}
	tryWith(addShared(atomOf, nodes))
	tryWith(f.addMerged(atomOf, e))
	best = cheaper(best, f.b.Like(e, f.improveAll(e.Args)))
	if !e.IsAndOr() {
		return best
	}
	for _, inside := range f.subgroups(e) {
		var in, out []*expr.Expr
		for i, a := range e.Args {
			if inside[i] {
				in = append(in, a)
			} else {
				out = append(out, a)
			}
		}
		group := f.b.Join(e.Kind, in...)
		if better := f.improve(group); better != group {
			best = cheaper(best, f.b.Join(e.Kind, better, f.improve(f.b.Join(e.Kind, out...))))
		}
	}
	return best
}

// subgroups returns some choices among the arguments of an AND or an OR that may
// have a structure which the others hide: those that read nothing but what one
// wide argument does, and those that do not read one rare leaf.
func (f *finder) subgroups(e *expr.Expr) (choices [][]bool) {
	const tries = 3 // of each sort
	if len(e.Args) < 3 || f.spent() {
		return nil
	}
	reads, readers := make([][]*expr.Expr, len(e.Args)), map[*expr.Expr]int{}
	var leaves []*expr.Expr
	for i, a := range e.Args {
		nodes := a.Nodes()
		f.spend(workPerNode * len(nodes))
		reads[i] = slices.DeleteFunc(nodes, (*expr.Expr).IsGate)
		for _, leaf := range reads[i] {
			if readers[leaf]++; readers[leaf] == 1 {
				leaves = append(leaves, leaf)
			}
		}
	}
	choose := func(excluded func(leaf *expr.Expr) bool) {
		inside, count := make([]bool, len(reads)), 0
		for i := range reads {
			if inside[i] = !slices.ContainsFunc(reads[i], excluded); inside[i] {
				count++
			}
		}
		if 1 < count && count < len(reads) && !slices.ContainsFunc(choices, func(c []bool) bool { return slices.Equal(c, inside) }) {
			choices = append(choices, inside)
		}
	}
	widest := slices.Clone(reads)
	slices.SortStableFunc(widest, func(a, b []*expr.Expr) int { return len(b) - len(a) })
	slices.SortStableFunc(leaves, func(a, b *expr.Expr) int { return readers[a] - readers[b] })
	for i := range min(tries, len(leaves)) {
		within := map[*expr.Expr]bool{}
		for _, leaf := range widest[i] {
			within[leaf] = true
		}
		choose(func(leaf *expr.Expr) bool { return !within[leaf] })
		choose(func(leaf *expr.Expr) bool { return leaf == leaves[i] })
	}
	return choices
}
