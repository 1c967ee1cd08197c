package sample

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// program is an AND/OR formula laid out for evaluating blocks.
type program struct {
	gates  []gate    // each after its arguments
	above  [][]int32 // the gates that depend on each variable, in order
	values []uint64  // of the variables, then of the gates
	work   *int64
}

type gate struct {
	side   points.Side // on which any one argument suffices
	args   []int32     // places in values
	leaves []int32     // below each argument and those before it
}

// compile lays out f, and charges what is done with it to work.
func compile(f *circuit.Node, vars int, work *int64) *program {
	p := &program{above: make([][]int32, vars), work: work}
	p.add(f, nil) // a leaf, too, becomes a gate
	p.values = make([]uint64, vars+len(p.gates))
	return p
}

// add lays out the gate f, and appends the variables below it to below.
func (p *program) add(f *circuit.Node, below []int) []int {
	g, args, start := gate{}, f.Args(), len(below)
	if f.Kind() == circuit.KindAnd {
		g.side = points.Off
	} else if f.Kind() == circuit.KindLeaf {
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
		g.args, g.leaves = append(g.args, int32(place)), append(g.leaves, int32(len(below)-start))
	}
	number := int32(len(p.gates))
	for _, v := range below[start:] {
		if list := p.above[v]; len(list) == 0 || list[len(list)-1] != number {
			p.above[v] = append(list, number)
		}
	}
	p.gates = append(p.gates, g)
	*p.work += int64(300 + 8*(len(below)-start))
	return below
}

// agrees returns the lanes of x in which the formula agrees with side.
func (p *program) agrees(side points.Side, x block) uint64 {
	copy(p.values, x)
	for i := range p.gates {
		p.update(side, int32(i))
	}
	return p.values[len(p.values)-1]
}

func (p *program) update(side points.Side, number int32) {
	g, some, all := &p.gates[number], uint64(0), allLanes
	for _, a := range g.args {
		some, all = some|p.values[a], all&p.values[a]
	}
	if g.side == side {
		all = some
	}
	p.values[len(p.above)+int(number)] = all
	*p.work += int64(4 + len(g.args))
}

// draw fills x with random points of side, by choosing arguments from the top
// down. They need not be minimal.
func (p *program) draw(side points.Side, x block, random *rand.Rand) {
	clear(p.values)
	p.values[len(p.values)-1] = allLanes
	for i, g := range slices.Backward(p.gates) {
		lanes := p.values[len(x)+i]
		if g.side != side {
			for _, a := range g.args {
				p.values[a] |= lanes
			}
			continue
		}
		*p.work += int64(20 * bits.OnesCount64(lanes))
		for ; lanes != 0; lanes &= lanes - 1 {
			pick, _ := slices.BinarySearch(g.leaves, 1+random.Int32N(g.leaves[len(g.leaves)-1]))
			p.values[g.args[pick]] |= lanes & -lanes
		}
	}
	copy(x, p.values)
}

// shrink makes the points of x minimal, taking out variables in a random order.
func (p *program) shrink(side points.Side, x block, random *rand.Rand) {
	p.agrees(side, x)
	set := func(v int, lanes uint64) {
		if p.values[v] != lanes {
			p.values[v] = lanes
			for _, g := range p.above[v] {
				p.update(side, g)
			}
		}
	}
	for _, v := range random.Perm(len(x)) {
		set(v, 0)
		x[v] &^= p.values[len(p.values)-1]
		set(v, x[v])
	}
}
