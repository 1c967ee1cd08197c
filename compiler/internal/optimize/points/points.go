// Package points finds the test points that pin down a monotone function.
//
// A monotone formula that is true at the function's minimal true points and
// false at its maximal false points is that function. Both kinds are written as
// the set of variables that agree with the function there: those that are true
// at a true point, those that are false at a false point. In that form the two
// phases are mirror images, with AND and OR exchanged. They are the prime
// implicants and implicates, or a fault tree's minimal cut sets and path sets.
package points

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
)

// Phase is one of the two kinds of point: of the on-set or of the off-set.
type Phase uint8

// The phases.
const (
	On  Phase = iota // the function is true
	Off              // the function is false
)

// Other returns the opposite phase.
func (p Phase) Other() Phase { return p ^ 1 }

// Points holds a function's test points, by [Phase].
type Points [2][]Set

// Of returns test points for f, which reads variables below vars. Variables
// that belong to none of fields are independent. Any formula that is right at
// the points equals f wherever the fields allow; with no fields the converse
// holds too.
//
// It gives up, with false, if a phase needs more than limit points, or if finding
// them takes more than time linear in limit and in the size of f, or if ctx ends.
func Of(ctx context.Context, f *circuit.Node, vars int, fields []Field, limit int) (p Points, ok bool) {
	// A small formula has little to gain, so it gives up sooner.
	const setsPerPoint, leavesPerSet, setsPerLeaf = 100, 6, 100
	e := enumerator{
		ctx: ctx, index: index{nibbles: (vars + 3) / 4}, fields: fields,
		limit: limit, budget: min(setsPerPoint, 1+f.Leaves()/leavesPerSet)*limit + setsPerLeaf*f.Leaves(),
	}
	for _, e.phase = range []Phase{On, Off} {
		e.done = map[*circuit.Node][]Set{}
		if p[e.phase] = e.sets(f); e.failed {
			return Points{}, false
		}
		if len(fields) > 0 {
			p[e.phase] = e.realise(p[e.phase])
		}
	}
	return p, true
}

// List is like [Of] for one phase and independent variables. It may handle budget
// sets, and returns how many it did.
func List(ctx context.Context, f *circuit.Node, vars int, phase Phase, limit, budget int) (sets []Set, spent int, ok bool) {
	e := enumerator{
		ctx: ctx, index: index{nibbles: (vars + 3) / 4}, phase: phase,
		limit: limit, budget: budget, done: map[*circuit.Node][]Set{},
	}
	sets = e.sets(f)
	return sets, budget - max(e.budget, 0), !e.failed
}

// enumerator finds the points of one phase from the leaves up.
type enumerator struct {
	ctx    context.Context
	index  index
	fields []Field
	limit  int
	phase  Phase
	done   map[*circuit.Node][]Set
	buffer []Set
	budget int // sets that may still be handled
	failed bool
}

const (
	// slack is how far a list may outgrow the limit before it is minimised.
	slack = 8
	// setsPerScan is how many sets the index scans in the time of handling one.
	setsPerScan = 4096
)

// spend charges for handling some sets, and reports whether all is still well.
func (e *enumerator) spend(sets int) bool {
	e.budget -= sets
	e.failed = e.failed || e.budget < 0 || e.ctx.Err() != nil
	return !e.failed
}

func (e *enumerator) sets(n *circuit.Node) []Set {
	if sets, ok := e.done[n]; ok || e.failed {
		return sets
	}
	args := n.Args()
	need := n.Need()
	if e.phase == Off {
		need = len(args) - need + 1
	}
	var sets []Set
	switch {
	case n.Kind() == circuit.KindLeaf:
		return e.close([]Set{Only(n.Input())})
	case len(args) == 0:
		if (n.Kind() == circuit.KindTrue) == (e.phase == On) {
			sets = []Set{{}}
		}
	case need == 1:
		for _, a := range args {
			if more := e.sets(a); e.spend(len(more)) {
				sets = append(sets, more...)
			}
		}
		sets = e.minimal(sets)
	case need == len(args):
		sets = e.all(args)
	default:
		sets = e.atLeast(need, args)
	}
	e.done[n] = sets
	return sets
}

func (e *enumerator) all(args []*circuit.Node) []Set {
	lists := make([][]Set, len(args))
	for i, a := range args {
		lists[i] = e.sets(a)
	}
	slices.SortStableFunc(lists, func(a, b []Set) int { return len(a) - len(b) })
	sets := lists[0]
	for _, l := range lists[1:] {
		sets = e.product(sets, l)
	}
	return sets
}

func (e *enumerator) atLeast(need int, args []*circuit.Node) []Set {
	reach := make([][]Set, need+1) // reach[k]: k of the arguments so far agree
	reach[0] = []Set{{}}
	for i, a := range args {
		sets := e.sets(a)
		for k := min(need, i+1); k >= max(1, need-(len(args)-1-i)) && !e.failed; k-- {
			reach[k] = e.minimal(slices.Concat(reach[k], e.product(reach[k-1], sets)))
		}
	}
	return reach[need]
}

// product returns the minimal unions of a set of a and a set of b.
func (e *enumerator) product(a, b []Set) []Set {
	if !e.spend(len(a) + len(b)) {
		return nil
	}
	out := e.buffer[:0]
	independent := len(e.fields) == 0 && Support(a).And(Support(b)).Empty()
	if !independent {
		// A set that already contains one of the other list needs no partner.
		var restA []Set
		out, restA = e.partition(out, a, b)
		out, b = e.partition(out, b, a)
		a = restA
	}
	room := slack * e.limit
	if independent {
		room = e.limit // none of the unions will be absorbed
	}
	if len(b) > 0 && len(a) > room/len(b) || !e.spend(len(a)*len(b)) {
		e.failed = true
		return nil
	}
	for _, s := range a {
		for _, t := range b {
			out = append(out, s.Or(t))
		}
	}
	e.buffer = out
	if independent {
		return slices.Clone(out)
	}
	return e.minimal(e.close(out))
}

// partition appends to absorbed the sets that contain one of others, and
// returns the rest apart.
func (e *enumerator) partition(absorbed, sets, others []Set) (_, rest []Set) {
	e.index.reset(others)
	rest = make([]Set, 0, len(sets))
	for _, s := range sets {
		if e.index.absorbs(s) {
			absorbed = append(absorbed, s)
		} else {
			rest = append(rest, s)
		}
	}
	return absorbed, rest
}

func (e *enumerator) minimal(sets []Set) []Set {
	if len(sets) < 2 || e.failed {
		return slices.Clone(sets)
	}
	kept, ok := e.index.minimal(e.ctx, sets, e.limit)
	e.failed = !ok
	e.spend(int(int64(len(sets)) * int64(len(kept)) / setsPerScan))
	return kept
}

// Support returns the variables that occur in sets.
func Support(sets []Set) Set {
	var all Set
	for _, s := range sets {
		all = all.Or(s)
	}
	return all
}
