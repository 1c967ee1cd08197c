package lower

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
)

// byPrefixes gives a value one attribute for each of its binary prefixes.
type byPrefixes struct{}

// block is the values that share all but their lowest free bits with first.
type block struct {
	first uint64
	free  int
}

// blockOf returns the block of the given size that holds v.
func blockOf(v uint64, free int) block { return block{v >> free << free, free} }

// last relies on wrapping for the block of all 2^64 values.
func (b block) last() uint64 { return b.first + (1<<b.free - 1) }

// circuit returns an OR of the fewest aligned blocks that cover on and avoid off.
func (byPrefixes) circuit(l *Lowerer, field int, on, off interval.Set) *circuit.Node {
	var args []*circuit.Node
	var cover func(b block, on, off interval.Set)
	cover = func(b block, on, off interval.Set) {
		if len(on) == 0 {
			return
		}
		if len(off) == 0 {
			args = append(args, l.prefix(field, b))
			return
		}
		half := uint64(1) << (b.free - 1)
		onLow, onHigh := on.Split(half)
		offLow, offHigh := off.Split(half)
		cover(block{b.first, b.free - 1}, onLow, offLow)
		cover(block{b.first + half, b.free - 1}, onHigh, offHigh)
	}
	_, width := model.Layout(l.model.Fields[field].Attr.Type)
	cover(block{0, width}, on, off)
	return circuit.Or(args...)
}

func (l *Lowerer) prefix(field int, b block) *circuit.Node {
	bounds := l.Space.Fields[field]
	leaf := space.Leaf{Field: field, Lo: max(b.first, bounds.Min), Hi: min(b.last(), bounds.Max), Weight: 1}
	// Blocks that differ only in values that cannot occur are interchangeable.
	if _, ok := l.blocks[leaf]; !ok {
		l.blocks[leaf] = b
	}
	return l.leaf(leaf)
}

// offer adds the longest common prefix of each pair of used prefixes. Neighbours
// in sorted order give them all.
func (byPrefixes) offer(l *Lowerer, field int, used []space.Leaf) {
	slices.SortFunc(used, func(a, b space.Leaf) int { return cmp.Or(cmp.Compare(a.Lo, b.Lo), cmp.Compare(b.Hi, a.Hi)) })
	for i := 1; i < len(used); i++ {
		if a, b := used[i-1], used[i]; a.Hi < b.Lo {
			l.prefix(field, blockOf(a.Lo, bits.Len64(a.Lo^b.Lo)))
		}
	}
}

func (byPrefixes) describe(l *Lowerer, n *namer, leaf space.Leaf) Attribute {
	return n.prefix(l.blocks[leaf])
}

func (byPrefixes) list(to []Attribute, n *namer, stored uint64) []Attribute {
	for free := n.width; free >= 0; free-- {
		to = append(to, n.prefix(blockOf(stored, free)))
	}
	return to
}

// prefix names a block by the length and the value of its prefix.
func (n *namer) prefix(b block) Attribute {
	return Attribute{Name: fmt.Sprintf("%sp%d/%d", n.stem, n.width-b.free, b.first>>b.free), Meaning: n.between(b.first, b.last())}
}
