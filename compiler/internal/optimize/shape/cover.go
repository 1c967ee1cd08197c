package shape

import (
	"math/bits"
	"slices"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/basic"
	"github.com/abec/abec/compiler/internal/optimize/expr"
	"github.com/abec/abec/compiler/internal/optimize/points"
)

// A rectangle is some true and some false points of a lattice, a bit for each,
// that are to be told apart. A formula is a way to cut the whole rectangle into
// ones that a single threshold deals with (Karchmer and Wigderson).
type rectangle struct{ on, off uint64 }

func (r rectangle) and(s rectangle) rectangle { return rectangle{r.on & s.on, r.off & s.off} }

func (r rectangle) area() int { return bits.OnesCount64(r.on) * bits.OnesCount64(r.off) }

// A tile is a threshold over whole classes, and the points at which it is right.
type tile struct {
	rectangle
	weights    []int
	need, cost int
}

// A tiling is "tile AND inner OR outer", or its mirror image if kind is AND.
// A part that is nil is left out.
type tiling struct {
	tile         *tile
	kind         circuit.Kind
	inner, outer *tiling
	cost         int
}

// cover returns l as an AND/OR formula over thresholds with weights up to
// maxWeight, or nil.
func (f *finder) cover(l *lattice, maxWeight int, args []*expr.Expr) *expr.Expr {
	const maxRepeats = 4 // of an argument, on average
	all := points.Support(l.classes)
	if len(l.classes) > fewClasses || len(l.classes) == all.Len() || max(len(l.on), len(l.off)) > 64 {
		return nil
	}
	t := tiler{tiles: l.tiles(maxWeight, args), done: map[rectangle]*tiling{}, steps: 8 * (len(l.on) + len(l.off))}
	f.spend(t.steps * len(t.tiles) * 4)
	whole := rectangle{1<<len(l.on) - 1, 1<<len(l.off) - 1}
	var build func(*tiling) *expr.Expr
	build = func(p *tiling) *expr.Expr {
		e := f.threshold(l, p.tile.weights, p.tile.need, args)
		if p.inner != nil {
			e = f.b.Join(basic.Dual(p.kind), e, build(p.inner))
		}
		if p.outer != nil {
			e = f.b.Join(p.kind, e, build(p.outer))
		}
		return e
	}
	if best, ok := t.solve(whole, maxRepeats*costOf(all, args)); ok && best != nil {
		return build(best)
	}
	return nil
}

// tiles returns the thresholds with small weights, the cheapest first.
func (l *lattice) tiles(maxWeight int, args []*expr.Expr) []tile {
	costs, sizes := make([]int, len(l.classes)), make([]int, len(l.classes))
	for i, class := range l.classes {
		costs[i], sizes[i] = costOf(class, args), class.Len()
	}
	var tiles []tile
	weights := make([]int, len(l.classes))
	for {
		i := slices.IndexFunc(weights, func(w int) bool { return w < maxWeight })
		if i < 0 {
			break
		}
		weights = slices.Clone(weights)
		weights[i]++
		clear(weights[:i])
		at := make([]rectangle, dot(weights, sizes)+1) // the points of each weight
		for k, counts := range l.on {
			at[dot(counts, weights)].on |= 1 << k
		}
		for k, counts := range l.off {
			at[dot(counts, weights)].off |= 1 << k
		}
		right := rectangle{on: 1<<len(l.on) - 1}
		for need, r := range at {
			if r.on != 0 && right.off != 0 {
				tiles = append(tiles, tile{right, weights, need, dot(weights, costs)})
			}
			right = rectangle{right.on &^ r.on, right.off | r.off}
		}
	}
	slices.SortStableFunc(tiles, func(a, b tile) int { return a.cost - b.cost })
	return tiles
}

type tiler struct {
	tiles []tile
	done  map[rectangle]*tiling
	steps int
}

// solve returns a tiling of r that costs less than limit, if it finds one. It
// tries first the tiles that deal with most for their cost, and once it is out
// of steps, only those.
func (t *tiler) solve(r rectangle, limit int) (best *tiling, ok bool) {
	if r.area() == 0 {
		return nil, limit > 0
	}
	if best = t.done[r]; best != nil {
		return best, best.cost < limit
	}
	t.steps--
	// The best tile of any shape; one that reaches across r each way; and the
	// largest that do, since a wide threshold often has to come anyway.
	var moves [5]*tile
	var scores [5]float64
	for i := range t.tiles {
		tile := &t.tiles[i]
		if tile.cost >= limit {
			break
		}
		part := r.and(tile.rectangle)
		if part == r {
			best, limit = &tiling{tile: tile, cost: tile.cost}, tile.cost
			break
		}
		area := float64(part.area())
		offer := func(move int, score float64) {
			if score > scores[move] {
				moves[move], scores[move] = tile, score
			}
		}
		for move, fits := range [...]bool{part.off == r.off, part.on == r.on, true} {
			if fits {
				offer(move, area/float64(tile.cost))
			}
			if fits && move < 2 {
				offer(3+move, area)
			}
		}
	}
	for i, tile := range moves {
		if tile == nil || slices.Contains(moves[:i], tile) {
			continue
		}
		in := r.and(tile.rectangle)
		out := rectangle{r.on &^ in.on, r.off &^ in.off}
		for _, p := range []struct {
			kind         circuit.Kind
			inner, outer rectangle
		}{
			{circuit.KindOr, rectangle{in.on, out.off}, rectangle{out.on, r.off}},
			{circuit.KindAnd, rectangle{out.on, in.off}, rectangle{r.on, out.off}},
		} {
			if outer, ok := t.solve(p.outer, limit-tile.cost); ok {
				cost := tile.cost + outer.total()
				if inner, ok := t.solve(p.inner, limit-cost); ok {
					limit = cost + inner.total()
					best = &tiling{tile, p.kind, inner, outer, limit}
				}
			}
			if t.steps <= 0 {
				t.done[r] = best
				return best, best != nil
			}
			if out.area() == 0 {
				break // the two are the same
			}
		}
	}
	t.done[r] = best
	return best, best != nil
}

func (p *tiling) total() int {
	if p == nil {
		return 0
	}
	return p.cost
}
