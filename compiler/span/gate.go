package span

import (
	"errors"
	"fmt"
	"slices"

	"github.com/abec/abec/compiler/circuit"
)

const (
	// MaxWidth is the most arguments that a gate has.
	MaxWidth = 64
	// MaxEdges is the most that a [Path] has, since its formula lists the paths.
	MaxEdges = 24
)

// Gate is a monotone function that takes one share for each of its arguments.
// It is immutable, and valid by construction.
type Gate struct {
	kind   kind
	groups []Group
	total  int      // of compartments
	edges  []Edge   // of a path
	masks  []uint16 // of a pattern: the target's columns, then each argument's
}

// kind is stored in files.
type kind uint8

const (
	anyLevel kind = 1 + iota
	everyLevel
	compartments
	path
	pattern
)

// Group is the next Size arguments of a gate, and a threshold that goes with them.
type Group struct{ Size, Need int }

// Edge joins two vertices of a graph, the lower first.
type Edge struct{ U, V int }

// AnyLevel returns the gate that holds if, for some level, Need arguments do of
// those in that level and the ones before: Brickell's multilevel structure.
func AnyLevel(levels []Group) (*Gate, error) { return valid(Gate{kind: anyLevel, groups: levels}) }

// EveryLevel is like [AnyLevel], but asks it of each level: Tassa's hierarchical
// threshold.
func EveryLevel(levels []Group) (*Gate, error) { return valid(Gate{kind: everyLevel, groups: levels}) }

// Compartments returns the gate that holds if Need arguments of each group do,
// and total of them in all.
func Compartments(groups []Group, total int) (*Gate, error) {
	return valid(Gate{kind: compartments, groups: groups, total: total})
}

// Path returns the gate that has an argument for each edge of a simple graph,
// and holds if those that hold connect vertex 0 with vertex 1.
func Path(edges []Edge) (*Gate, error) { return valid(Gate{kind: path, edges: edges}) }

func valid(g Gate) (*Gate, error) {
	g.groups, g.edges, g.masks = slices.Clone(g.groups), slices.Clone(g.edges), slices.Clone(g.masks)
	var err error
	switch g.kind {
	case anyLevel, everyLevel, compartments:
		err = g.checkGroups()
	case path:
		err = g.checkEdges()
	case pattern:
		err = g.checkMasks()
	default:
		err = fmt.Errorf("unknown kind %d", g.kind)
	}
	if err != nil {
		return nil, fmt.Errorf("invalid gate: %w", err)
	}
	return &g, nil
}

func (g *Gate) checkGroups() error {
	width, needs, last := 0, 0, 0
	for _, group := range g.groups {
		if group.Size < 1 || group.Size > MaxWidth-width {
			return fmt.Errorf("a group is empty, or there are over %d arguments", MaxWidth)
		}
		width += group.Size
		least, most := last+1, width
		if g.kind == compartments {
			least, most = 0, group.Size
		}
		if group.Need < least || group.Need > most {
			return fmt.Errorf("a threshold is %d, not from %d to %d", group.Need, least, most)
		}
		needs, last = needs+group.Need, group.Need
	}
	switch {
	case len(g.groups) < 2:
		return errors.New("it has fewer than two groups")
	case g.kind == compartments && (g.total <= needs || g.total > width):
		return fmt.Errorf("the total is %d, not from %d to %d", g.total, needs+1, width)
	}
	return nil
}

func (g *Gate) checkEdges() error {
	if len(g.edges) < 2 || len(g.edges) > MaxEdges {
		return fmt.Errorf("it has %d edges, not from 2 to %d", len(g.edges), MaxEdges)
	}
	for i, e := range g.edges {
		if e.U < 0 || e.U >= e.V || e.V > len(g.edges) || slices.Contains(g.edges[:i], e) {
			return fmt.Errorf("the edge %d-%d is out of order, out of range or repeated", e.U, e.V)
		}
	}
	reached := uint32(1)
	for range g.edges {
		for _, e := range g.edges {
			if ends := uint32(1)<<e.U | 1<<e.V; reached&ends != 0 {
				reached |= ends
			}
		}
	}
	if reached != 1<<g.vertices()-1 {
		return errors.New("its graph is not connected")
	}
	return nil
}

func (g *Gate) vertices() int {
	return 1 + slices.MaxFunc(g.edges, func(a, b Edge) int { return a.V - b.V }).V
}

// Width returns the number of g's arguments.
func (g *Gate) Width() int {
	width := len(g.edges) + max(0, len(g.masks)-1)
	for _, group := range g.groups {
		width += group.Size
	}
	return width
}

// Formula returns what g means, over [Gate.Width] arguments.
func (g *Gate) Formula(args []*circuit.Node) *circuit.Node {
	if g.kind == path {
		return g.paths(args, 0, 0)
	}
	if g.kind == pattern {
		return g.terms(args)
	}
	var parts []*circuit.Node
	start, end := 0, 0
	for _, group := range g.groups {
		if g.kind == compartments {
			start = end
		}
		end += group.Size
		parts = append(parts, circuit.AtLeast(group.Need, args[start:end]...))
	}
	if g.kind == anyLevel {
		return circuit.Or(parts...)
	}
	return circuit.And(append(parts, circuit.AtLeast(g.total, args...))...)
}

// paths returns the formula for a path from a vertex to vertex 1 that avoids those
// in the set behind.
func (g *Gate) paths(args []*circuit.Node, from int, behind uint32) *circuit.Node {
	if from == 1 {
		return circuit.Const(true)
	}
	var ways []*circuit.Node
	for i, e := range g.edges {
		if to := e.U + e.V - from; (e.U == from || e.V == from) && behind>>to&1 == 0 {
			ways = append(ways, circuit.And(args[i], g.paths(args, to, behind|1<<from)))
		}
	}
	return circuit.Or(ways...)
}

// Bytes returns g as it is stored: its kind, its total, and then two bytes for
// each group, edge or set of columns.
func (g *Gate) Bytes() []byte {
	b := []byte{byte(g.kind), byte(g.total)}
	for _, group := range g.groups {
		b = append(b, byte(group.Size), byte(group.Need))
	}
	for _, e := range g.edges {
		b = append(b, byte(e.U), byte(e.V))
	}
	for _, mask := range g.masks {
		b = append(b, byte(mask>>8), byte(mask))
	}
	return b
}

// ParseGate reads what [Gate.Bytes] returns, and refuses anything else.
func ParseGate(b []byte) (*Gate, error) {
	if len(b) < 2 || len(b)%2 != 0 || len(b) > 2+2*MaxWidth || b[1] != 0 && kind(b[0]) != compartments {
		return nil, errors.New("invalid gate: its length or its total is wrong")
	}
	g := Gate{kind: kind(b[0]), total: int(b[1])}
	for pair := range slices.Chunk(b[2:], 2) {
		switch x, y := int(pair[0]), int(pair[1]); g.kind {
		case path:
			g.edges = append(g.edges, Edge{x, y})
		case pattern:
			g.masks = append(g.masks, uint16(x<<8|y))
		case anyLevel, everyLevel, compartments:
			g.groups = append(g.groups, Group{x, y})
		}
	}
	return valid(g)
}
