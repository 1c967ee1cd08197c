package lower

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/space"
)

// block is the values that share all but their lowest free bits with first.
type block struct {
	first uint64
	free  int
}

// blockOf returns the block of the given size that holds v.
func blockOf(v uint64, free int) block { return block{v >> free << free, free} }

// last relies on wrapping for the block of all 2^64 values.
func (b block) last() uint64 { return b.first + (1<<b.free - 1) }

// prefixes returns an OR of the fewest aligned blocks that cover on and avoid off.
func (l *Lowerer) prefixes(field int, on, off interval.Set) *circuit.Node {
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

// offerPrefixes adds the longest common prefix of each pair of used prefixes.
// Neighbours in sorted order give them all.
func (l *Lowerer) offerPrefixes() {
	var used []space.Leaf
	for leaf := range l.blocks {
		used = append(used, leaf)
	}
	slices.SortFunc(used, func(a, b space.Leaf) int {
		return cmp.Or(cmp.Compare(a.Field, b.Field), cmp.Compare(a.Lo, b.Lo), cmp.Compare(b.Hi, a.Hi))
	})
	for i := 1; i < len(used); i++ {
		if a, b := used[i-1], used[i]; a.Field == b.Field && a.Hi < b.Lo {
			l.prefix(a.Field, blockOf(a.Lo, bits.Len64(a.Lo^b.Lo)))
		}
	}
}
