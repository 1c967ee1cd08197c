package sample

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/lanes"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// program is an AND/OR formula laid out for evaluating blocks.
type program struct {
	gates  []lanes.Gate // each after its arguments
	above  [][]int32    // the gates that depend on each variable, in order
	values []uint64     // of the variables, then of the gates
	leaves []int        // below each of those
	work   *int64
}

// compile lays out f, and charges what is done with it to work.
func compile(f *circuit.Node, vars int, work *int64) *program {
	p := &program{above: make([][]int32, vars), leaves: slices.Repeat([]int{1}, vars), work: work}
	p.add(f, nil) // a leaf, too, becomes a gate
	p.values = make([]uint64, vars+len(p.gates))
	return p
}

// add lays out the gate f, and appends the variables below it to below.
func (p *program) add(f *circuit.Node, below []int) []int {
	g, args, start := lanes.Gate{Need: max(1, f.Need())}, f.Args(), len(below)
	if f.Kind() == circuit.KindLeaf {
		args = []*circuit.Node{f}
	}
	for _, a := range args {
		place := a.Input()
		if place >= 0 {
			below = append(below, place)
		} else {
			below = p.add(a, below)
			place = len(p.above) + len(p.gates) - 1
		}
		g.Args = append(g.Args, int32(place))
	}
	number := int32(len(p.gates))
	for _, v := range below[start:] {
		if list := p.above[v]; len(list) == 0 || list[len(list)-1] != number {
			p.above[v] = append(list, number)
		}
	}
	p.gates, p.leaves = append(p.gates, g), append(p.leaves, len(below)-start)
	*p.work += int64(300 + 8*(len(below)-start))
	return below
}

// agrees returns the lanes of x in which the formula agrees with phase.
func (p *program) agrees(phase points.Phase, x block) uint64 {
	copy(p.values, x)
	for i := range p.gates {
		p.update(phase, int32(i))
	}
	return p.values[len(p.values)-1]
}

func (p *program) update(phase points.Phase, number int32) {
	g := &p.gates[number]
	p.values[len(p.above)+int(number)] = g.Eval(phase, p.values)
	*p.work += int64(4 + len(g.Args))
}

// draw fills x with random points of phase, by choosing arguments from the top
// down. They need not be minimal.
func (p *program) draw(phase points.Phase, x block, random *rand.Rand) {
	clear(p.values)
	p.values[len(p.values)-1] = lanes.All
	for i, g := range slices.Backward(p.gates) {
		where := p.values[len(x)+i]
		g.Justify(phase, where, p.values, p.leaves, random)
		if g.Quorum(phase) < len(g.Args) {
			*p.work += int64(20 * bits.OnesCount64(where))
		}
	}
	copy(x, p.values)
}

// shrink makes the points of x minimal, taking out variables in a random order.
func (p *program) shrink(phase points.Phase, x block, random *rand.Rand) {
	p.agrees(phase, x)
	set := func(v int, word uint64) {
		if p.values[v] != word {
			p.values[v] = word
			for _, g := range p.above[v] {
				p.update(phase, g)
			}
		}
	}
	for _, v := range random.Perm(len(x)) {
		set(v, 0)
		x[v] &^= p.values[len(p.values)-1]
		set(v, x[v])
	}
}
