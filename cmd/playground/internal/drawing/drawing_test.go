package drawing

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
)

// treeOf names each input by its number.
func treeOf(root *circuit.Node, inputs int) *Tree {
	r := &compiler.Result{Circuit: root}
	for i := range inputs {
		r.Attributes = append(r.Attributes, compiler.Attribute{Name: strconv.Itoa(i), Meaning: strconv.Itoa(i)})
	}
	return New(r)
}

func inputOf(name string) int {
	i, _ := strconv.Atoi(name)
	return i
}

// checkLayout fails if boxes overlap, stick out, or are lit off the path.
func checkLayout(t *testing.T, d *Drawing) {
	t.Helper()
	for i, a := range d.Boxes {
		if a.X < 0 || a.X+a.Width > d.Width || a.Y < rowHeight/2 || a.Y+rowHeight/2 > d.Height {
			t.Fatalf("%+v is outside %d by %d", a, d.Width, d.Height)
		}
		if i > 0 && a.Light == Used && d.Boxes[a.Parent].Light != Used {
			t.Fatalf("%+v is lit, but its gate is not", a)
		}
		for _, b := range d.Boxes[:i] {
			if a.ID == b.ID || a.X < b.X+b.Width && b.X < a.X+a.Width && max(a.Y-b.Y, b.Y-a.Y) < rowHeight {
				t.Fatalf("%+v overlaps %+v", a, b)
			}
		}
	}
}

// Where no input is repeated, the path must be a smallest satisfying subset.
func TestPathAgainstBruteForce(t *testing.T) {
	const inputs = 9
	random := rand.New(rand.NewPCG(1, 1))
	var grow func(from, to int) *circuit.Node
	grow = func(from, to int) *circuit.Node {
		if to-from == 1 {
			return circuit.Leaf(from)
		}
		var args []*circuit.Node
		for most := (to - from + 1) / 2; from < to; {
			next := min(to, from+1+random.IntN(most))
			args, from = append(args, grow(from, next)), next
		}
		return circuit.AtLeast(1+random.IntN(len(args)), args...)
	}
	for range 500 {
		root, list := grow(0, inputs), random.UintN(1<<inputs)|random.UintN(1<<inputs)
		accepts := func(set uint) bool { return root.Eval(func(i int) bool { return set>>i&1 == 1 }) }
		least := 0
		for set := list; set > 0; set = (set - 1) & list {
			if accepts(set) && (least == 0 || bits.OnesCount(set) < least) {
				least = bits.OnesCount(set)
			}
		}

		d := treeOf(root, inputs).Draw(func(a compiler.Attribute) bool { return list>>inputOf(a.Name)&1 == 1 }, nil)
		checkLayout(t, d)
		var lit, used uint
		for _, box := range d.Boxes {
			if box.Kind == Leaf && box.Light != Dark {
				lit |= 1 << inputOf(box.Label)
			}
			if box.Kind == Leaf && box.Light == Used {
				used |= 1 << inputOf(box.Label)
			}
		}
		if lit != list || accepts(used) != accepts(list) || bits.OnesCount(used) != least || d.Used != least {
			t.Fatalf("list %b: lit %b, used %b (%d), but the least is %d: %+v", list, lit, used, d.Used, least, d.Boxes)
		}
	}
}

func TestWideGateOpensToThePath(t *testing.T) {
	leaves := make([]*circuit.Node, 4000)
	for i := range leaves {
		leaves[i] = circuit.Leaf(i)
	}
	tree := treeOf(circuit.Or(leaves...), len(leaves))
	d := tree.Draw(func(a compiler.Attribute) bool { return a.Name == "3333" }, nil)
	checkLayout(t, d)
	var path []string
	for _, box := range d.Boxes {
		if box.Light == Used {
			path = append(path, box.Label)
		}
	}
	if got := strings.Join(path, " "); got != "or 3001–4000 3301–3400 3331–3340 3333" || d.Height > maxRows*rowHeight+2*margin {
		t.Errorf("the path is %q, in a height of %d", got, d.Height)
	}

	// Opening whatever is folded shows each share once, in order.
	opened := map[string]bool{}
	for before := -1; len(opened) > before; {
		before, d = len(opened), tree.Draw(nil, opened)
		for _, box := range d.Boxes {
			if box.Folded {
				opened[box.ID] = true
			}
		}
	}
	next := 0
	for _, box := range d.Boxes {
		if box.Kind == Leaf && inputOf(box.Label) == next {
			next++
		}
	}
	if rows := (d.Height - 2*margin) / rowHeight; next != len(leaves) || rows != next {
		t.Errorf("%d shares in order, in %d rows", next, rows)
	}
	if d = tree.Draw(nil, map[string]bool{"r": false}); len(d.Boxes) != 1 || d.Boxes[0].Label != "or ▸ 4000 shares" {
		t.Errorf("folded: %+v", d.Boxes)
	}
}

func TestSharedNodesAreVisitedOnce(t *testing.T) {
	root := circuit.Leaf(0)
	for range 30 {
		root = circuit.Or(circuit.And(root, circuit.Leaf(1)), circuit.And(root, circuit.Leaf(2)))
	}
	d := treeOf(root, 3).Draw(func(compiler.Attribute) bool { return true }, nil)
	checkLayout(t, d)
	if want := fmt.Sprintf("any of 2: %d shares", root.Leaves()); d.Used != 31 || d.Boxes[0].Title != want {
		t.Errorf("%d used, and the root is %q", d.Used, d.Boxes[0].Title)
	}
}

func TestGate(t *testing.T) {
	const source = "2 of (A, B, C) and 4 of (A, B, C, D, E, F)"
	r, err := compiler.Compile(t.Context(), lang.Source{Text: source}, compiler.Options{Gates: true})
	if err != nil || r.Sharing == nil {
		t.Fatalf("no gate was found: %v", err)
	}
	for list := range uint(1 << 6) {
		has := func(a compiler.Attribute) bool { return list>>(a.Name[0]-'A')&1 == 1 }
		want := 0
		if bits.OnesCount(list&7) >= 2 && bits.OnesCount(list) >= 4 {
			want = 4
		}
		if d := New(r).Draw(has, nil); d.Used != want || d.Boxes[0].Kind != Gate {
			t.Errorf("list %06b uses %d shares, want %d: %+v", list, d.Used, want, d.Boxes)
		}
	}
}

func TestLabels(t *testing.T) {
	for meaning, want := range map[string]string{
		"admin\u202e\n":                         `admin\u{202E}\u{A}`,
		strings.Repeat("é", 50) + " bit 13 = 1": strings.Repeat("é", 21) + "…" + strings.Repeat("é", 11) + " bit 13 = 1",
	} {
		r := &compiler.Result{Circuit: circuit.Leaf(0), Attributes: []compiler.Attribute{{Meaning: meaning}}}
		if got := New(r).Draw(nil, nil).Boxes[0].Label; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
