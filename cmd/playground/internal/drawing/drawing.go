// Package drawing lays a compiled policy out as a tree, with the output at the
// left and a row for each share, and lights the path that a list satisfies.
//
// A large tree is folded to a readable size, and the reader opens what they want.
package drawing

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/span"
)

// What is shown before the reader opens anything.
const (
	// A tree of up to maxRows leaves is small. A large one gets that many rows only
	// for its satisfied path, and otherwise a screenful.
	maxRows   = 72
	screenful = 24
	maxDepth  = 14
	// maxArgs is the most that a box of a large tree opens to. A wider gate has runs of arguments.
	maxArgs = 10
	// maxLabel is in characters.
	maxLabel = 44
)

// Sizes in pixels. The page's style sets a font whose characters fit charWidth.
const (
	charWidth = 6.7
	padding   = 5
	gap       = 12
	rowHeight = 22
	margin    = 4
)

// Kind says what a box stands for.
type Kind string

// The kinds.
const (
	Leaf      Kind = "leaf"
	And       Kind = "and"
	Or        Kind = "or"
	Threshold Kind = "threshold"
	Gate      Kind = "gate" // a [span.Gate]
	Run       Kind = "run"  // some of a wide gate's arguments
)

// Drawing is the visible part of a tree.
type Drawing struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// Boxes has each box before its arguments.
	Boxes []Box `json:"boxes"`
	// Used is the number of leaves on the satisfied path, or 0 if there is none.
	Used int `json:"used"`
}

// Box is a leaf or a gate.
type Box struct {
	// ID is the way to it from the root, and Parent an index of Boxes, or -1.
	ID     string `json:"id"`
	Parent int    `json:"parent"`
	Depth  int    `json:"depth"`
	Kind   Kind   `json:"kind"`
	// Label fits the box, and Title says more.
	Label  string `json:"label"`
	Title  string `json:"title"`
	Folded bool   `json:"folded"`
	Light  Light  `json:"light"`
	// X is its left edge, and Y its middle.
	X     int `json:"x"`
	Y     int `json:"y"`
	Width int `json:"width"`
}

// Tree is a policy that is ready to be drawn. It never changes.
type Tree struct {
	root       *span.Node
	attributes []compiler.Attribute
	// unit is what a leaf is called.
	unit   string
	leaves map[*span.Node]int
}

// New returns the tree whose shares r counts.
func New(r *compiler.Result) *Tree {
	t := &Tree{root: r.Sharing, attributes: r.Attributes, unit: "share", leaves: map[*span.Node]int{}}
	if t.root == nil {
		t.root = span.FromCircuit(r.Circuit)
	}
	if r.Form == compiler.Comparisons {
		t.unit = "condition" // each takes as many shares as OpenABE spends on it
	}
	t.count(t.root)
	return t
}

func (t *Tree) count(n *span.Node) int {
	leaves, ok := t.leaves[n]
	if !ok {
		for _, arg := range n.Args {
			leaves += t.count(arg)
		}
		leaves = max(leaves, 1)
		t.leaves[n] = leaves
	}
	return leaves
}

func (t *Tree) large() bool { return t.leaves[t.root] > maxRows }

// Draw lays t out. has tells which attributes a list has, and is nil if there is
// no list. opened holds, by ID, the boxes that the reader has opened or folded.
func (t *Tree) Draw(has func(compiler.Attribute) bool, opened map[string]bool) *Drawing {
	l := layout{Tree: t, solver: solver{known: map[*span.Node]outcome{}}, open: map[string]bool{}}
	if has != nil {
		l.has = func(input int) bool { return has(t.attributes[input]) }
	}
	root := l.whole("r", 0, t.root, true)
	l.openSome(root)
	for id, open := range opened {
		l.open[id] = open
	}
	l.place(root, -1, margin)
	l.out.Height, l.out.Used = l.rows*rowHeight+2*margin, l.solve(t.root).leaves
	return &l.out
}

// part is one use of a node, or a run of its arguments.
type part struct {
	id       string
	depth    int
	node     *span.Node
	from, to int
	light    Light
}

func (p part) isRun() bool { return p.to-p.from < len(p.node.Args) }

// layout is the state of one [Tree.Draw].
type layout struct {
	*Tree
	solver
	open map[string]bool
	rows int
	out  Drawing
}

// whole returns a use of n. wanted says whether the satisfied path leads to it.
func (l *layout) whole(id string, depth int, n *span.Node, wanted bool) part {
	p := part{id: id, depth: depth, node: n, to: len(n.Args)}
	if l.solve(n).leaves > 0 {
		if p.light = Holds; wanted {
			p.light = Used
		}
	}
	return p
}

// children returns what p opens to.
func (l *layout) children(p part) []part {
	step := 1
	for l.large() && step*maxArgs < p.to-p.from {
		step *= maxArgs
	}
	chosen := l.solve(p.node).chosen
	var parts []part
	for from := p.from; from < p.to; from += step {
		id, to := p.id+"."+strconv.Itoa(len(parts)), min(from+step, p.to)
		wanted := p.light == Used && slices.Contains(chosen[from:to], true)
		child := part{id: id, depth: p.depth + 1, node: p.node, from: from, to: to}
		if to-from == 1 {
			child = l.whole(id, child.depth, p.node.Args[from], wanted)
		} else if wanted {
			child.light = Used
		}
		parts = append(parts, child)
	}
	return parts
}

// openSome opens boxes while there are rows to spare: those on the satisfied path
// first, and otherwise those nearest the root.
func (l *layout) openSome(root part) {
	for queue, rows := []part{root}, 1; len(queue) > 0; {
		next := max(0, slices.IndexFunc(queue, func(p part) bool { return p.light == Used }))
		p := queue[next]
		queue = slices.Delete(queue, next, next+1)
		limit := maxRows
		if l.large() && p.light != Used {
			limit = screenful
		}
		if parts := l.children(p); len(parts) > 0 && rows+len(parts)-1 <= limit && p.depth < maxDepth {
			l.open[p.id], rows, queue = true, rows+len(parts)-1, append(queue, parts...)
		}
	}
}

// place adds the boxes of p, and returns the middle of the first.
func (l *layout) place(p part, parent, x int) int {
	box, at := l.describe(p), len(l.out.Boxes)
	box.Parent, box.X, box.Width = parent, x, textWidth(box.Label)+2*padding
	l.out.Boxes = append(l.out.Boxes, box)
	l.out.Width = max(l.out.Width, x+box.Width+margin)

	y := margin + l.rows*rowHeight + rowHeight/2
	if box.Kind == Leaf || box.Folded {
		l.rows++
	} else {
		var middles []int
		for _, child := range l.children(p) {
			middles = append(middles, l.place(child, at, x+box.Width+gap))
		}
		y = (middles[0] + middles[len(middles)-1]) / 2
	}
	l.out.Boxes[at].Y = y
	return y
}

// describe returns the box of p, without its place.
func (l *layout) describe(p part) Box {
	box, n := Box{ID: p.id, Depth: p.depth, Light: p.light}, p.node
	switch {
	case len(n.Args) == 0:
		a := l.attributes[n.Input]
		box.Kind, box.Label, box.Title = Leaf, clip(visible(a.Meaning)), visible(a.Meaning)
		if a.Name != a.Meaning {
			box.Title += "\n" + visible(a.Name)
		}
		return box
	case p.isRun():
		box.Kind, box.Label = Run, fmt.Sprintf("%d–%d", p.from+1, p.to)
		box.Title = "arguments " + box.Label
	case n.Gate != nil:
		box.Kind, box.Label, box.Title = Gate, "gate", fmt.Sprintf("a gate over %d arguments, with a matrix of its own", len(n.Args))
	case n.Need == 1:
		box.Kind, box.Label, box.Title = Or, "or", fmt.Sprintf("any of %d", len(n.Args))
	case n.Need == len(n.Args):
		box.Kind, box.Label, box.Title = And, "and", fmt.Sprintf("all of %d", len(n.Args))
	default:
		box.Kind, box.Label, box.Title = Threshold, fmt.Sprintf("%d of", n.Need), fmt.Sprintf("%d of %d", n.Need, len(n.Args))
	}
	leaves := 0
	for _, arg := range n.Args[p.from:p.to] {
		leaves += l.leaves[arg]
	}
	size := fmt.Sprintf("%d %ss", leaves, l.unit)
	box.Title += ": " + size
	if box.Folded = !l.open[p.id]; box.Folded {
		box.Label += " ▸ " + size
	}
	return box
}

// visible spells out the characters that would hide, or reorder their neighbours.
func visible(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsPrint(r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, `\u{%X}`, r)
		}
	}
	return b.String()
}

// clip cuts the middle out of a long label, since its end tells one bit from another.
func clip(s string) string {
	runes := []rune(s)
	if len(runes) <= maxLabel {
		return s
	}
	return string(runes[:maxLabel/2-1]) + "…" + string(runes[len(runes)-maxLabel/2:])
}

// textWidth errs on the wide side: from the East Asian scripts on, all count double.
func textWidth(s string) int {
	cells := 0
	for _, r := range s {
		if cells++; r >= '\u2e80' {
			cells++
		}
	}
	return int(float64(cells)*charWidth + 0.5)
}
