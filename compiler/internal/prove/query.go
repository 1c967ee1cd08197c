package prove

import (
	"cmp"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/prove/logic"
	"github.com/abec/abec/compiler/internal/space"
)

// solution gives a value to each variable of a query's graph, by node.
type solution []bool

// query is a pair of circuits and their translation into a [logic.Graph]. Its
// cost depends on those circuits alone, not on the size of the space.
type query struct {
	space *space.Space
	graph logic.Graph
	// fields holds the fields in use, in order of first appearance. That is the
	// order of their variables too, which keeps related tests close together.
	fields []field
	// variables is one more than the last node that is a field's variable.
	variables int
	a, b      logic.Lit

	// steps lists the distinct gates and leaves, arguments first.
	steps        []step
	args         []int32 // indexes into steps
	stepA, stepB int32

	gateStep map[*circuit.Node]int32
	// leafStep and fieldSlot are indexed like the space, and are 0 or one more
	// than an index into steps and fields.
	leafStep, fieldSlot []int32
	pending             []int32
}

// step is a leaf, or a gate over query.args[start:end]. A constant is a gate
// without arguments.
type step struct{ input, need, start, end int32 }

// load replaces the query by one about a and b.
func (q *query) load(a, b *circuit.Node) {
	q.clear()
	q.stepA, q.stepB = q.list(a), q.list(b)
	for i := range q.fields {
		q.fields[i].declare(&q.graph)
	}
	q.variables = q.graph.Len()
	lits := q.translate()
	q.a, q.b = lits[q.stepA], lits[q.stepB]
}

func (q *query) clear() {
	for _, s := range q.steps {
		if s.input >= 0 {
			q.leafStep[s.input] = 0
		}
	}
	for i := range q.fields {
		q.fieldSlot[q.fields[i].index] = 0
	}
	// Clearing a map takes as long as the map was ever large.
	const startSize, smallMap = 64, 256
	if q.gateStep == nil || len(q.gateStep) > smallMap {
		q.gateStep = make(map[*circuit.Node]int32, startSize)
	}
	clear(q.gateStep)
	q.leafStep = extend(q.leafStep, len(q.space.Leaves))
	q.fieldSlot = extend(q.fieldSlot, len(q.space.Fields))
	q.fields = slices.Grow(q.fields[:0], min(len(q.space.Fields), startSize))
	q.steps, q.args = slices.Grow(q.steps[:0], 2*startSize), slices.Grow(q.args[:0], 4*startSize)
	q.graph.Reset()
}

func extend(s []int32, n int) []int32 { return append(s, make([]int32, max(0, n-len(s)))...) }

// list adds n and all below it to the steps, and returns n's index.
func (q *query) list(n *circuit.Node) int32 {
	if n.Kind() == circuit.KindLeaf {
		return q.listLeaf(n.Input())
	}
	if i, ok := q.gateStep[n]; ok {
		return i
	}
	base := len(q.pending)
	for _, arg := range n.Args() {
		i := q.list(arg)
		q.pending = append(q.pending, i)
	}
	s := step{input: -1, need: int32(n.Need()), start: int32(len(q.args))}
	if n.Kind() == circuit.KindFalse {
		s.need = 1
	}
	q.args = append(q.args, q.pending[base:]...)
	q.pending = q.pending[:base]
	s.end = int32(len(q.args))
	q.gateStep[n] = int32(len(q.steps))
	q.steps = append(q.steps, s)
	return int32(len(q.steps) - 1)
}

func (q *query) listLeaf(input int) int32 {
	if q.leafStep[input] == 0 {
		q.steps = append(q.steps, step{input: int32(input)})
		q.leafStep[input] = int32(len(q.steps))
		leaf := q.space.Leaves[input]
		if q.fieldSlot[leaf.Field] == 0 {
			q.fields = append(q.fields, field{Field: q.space.Fields[leaf.Field], index: leaf.Field})
			q.fieldSlot[leaf.Field] = int32(len(q.fields))
		}
		q.fields[q.fieldSlot[leaf.Field]-1].notice(leaf)
	}
	return q.leafStep[input] - 1
}

// term is a step's literal, and the slot of the one field with a code that it
// depends on, or else 0.
type term struct {
	lit  logic.Lit
	slot int32
}

// translate returns the literal of each step.
func (q *query) translate() []logic.Lit {
	lits, slots := make([]logic.Lit, len(q.steps)), make([]int32, len(q.steps))
	var terms []term
	var scratch []logic.Lit
	for i, s := range q.steps {
		if s.input >= 0 {
			leaf := q.space.Leaves[s.input]
			f := &q.fields[q.fieldSlot[leaf.Field]-1]
			lits[i] = f.test(&q.graph, leaf)
			if f.width > 0 {
				slots[i] = q.fieldSlot[leaf.Field]
			}
			continue
		}
		terms, scratch = terms[:0], scratch[:0]
		args, need := q.args[s.start:s.end], int(s.need)
		for _, arg := range args {
			if slots[arg] != 0 && (need == 1 || need == len(args)) {
				terms = append(terms, term{lits[arg], slots[arg]})
			} else {
				scratch = append(scratch, lits[arg])
			}
		}
		if len(terms) > 0 {
			scratch = q.appendGroups(scratch, terms, need == 1)
			need = min(need, len(scratch))
			if len(scratch) == 1 {
				slots[i] = terms[0].slot
			}
		}
		lits[i] = q.graph.AtLeast(need, scratch)
	}
	return lits
}

// appendGroups appends, for each field, the OR or AND of its terms. A lowered
// comparison that was flattened into a larger gate so becomes one node again,
// which can then be found equal to the comparison in the other circuit.
func (q *query) appendGroups(lits []logic.Lit, terms []term, or bool) []logic.Lit {
	slices.SortFunc(terms, func(x, y term) int { return cmp.Compare(x.slot, y.slot) })
	start := len(lits)
	for i, t := range terms {
		lits = append(lits, t.lit)
		if i+1 < len(terms) && terms[i+1].slot == t.slot {
			continue
		}
		need := len(lits) - start
		if or {
			need = 1
		}
		lits = append(lits[:start], q.graph.AtLeast(need, lits[start:]))
		start++
	}
	return lits
}

// assignment returns what a solution stands for.
func (q *query) assignment(m solution) space.Assignment {
	result := make(space.Assignment, len(q.space.Fields))
	for i := range q.fields {
		f := &q.fields[i]
		if code, present := f.read(m); present {
			result[f.index] = space.Value{Present: true, N: f.lowest(code)}
		}
	}
	return result
}

// eval returns the values of the two circuits, without using the graph.
func (q *query) eval(at space.Assignment) (a, b bool) {
	values := make([]bool, len(q.steps))
	for i, s := range q.steps {
		if s.input >= 0 {
			leaf := q.space.Leaves[s.input]
			values[i] = leaf.Holds(at[leaf.Field])
			continue
		}
		need := s.need
		for _, arg := range q.args[s.start:s.end] {
			if values[arg] {
				need--
			}
		}
		values[i] = need <= 0
	}
	return values[q.stepA], values[q.stepB]
}
