package span

import (
	"bytes"
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/circuit"
)

var bridge = []Edge{{0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}

func must(g *Gate, err error) *Gate {
	if err != nil {
		panic(err)
	}
	return g
}

// randomGate returns a valid gate of up to 9 arguments.
func randomGate(r *rand.Rand, k kind) *Gate {
	for {
		g := Gate{kind: k}
		for range 2 + r.IntN(2) {
			g.groups = append(g.groups, Group{1 + r.IntN(3), r.IntN(7)})
		}
		switch k {
		case anyLevel, everyLevel:
		case compartments:
			g.total = r.IntN(9)
		case path:
			g.groups = nil
			for range 2 + r.IntN(8) {
				u := r.IntN(5)
				g.edges = append(g.edges, Edge{u, u + 1 + r.IntN(5-u)})
			}
		case pattern:
			g.groups = nil
			for range 3 + r.IntN(7) {
				g.masks = append(g.masks, uint16(r.IntN(16)))
			}
		}
		if g, err := valid(g); err == nil {
			return g
		}
	}
}

// means is the definition of each kind: by König's theorem, flooding or counting.
func means(g *Gate, set uint64) bool {
	if g.kind == pattern {
		cover := func(rows uint64) int {
			least := len(g.masks)
			for columns := range uint16(16) {
				size := bits.OnesCount16(columns)
				for i, mask := range g.masks {
					if rows>>i&1 == 1 && mask&^columns != 0 {
						size++
					}
				}
				least = min(least, size)
			}
			return least
		}
		return cover(set<<1) == cover(set<<1|1)
	}
	if g.kind == path {
		wet := map[int]bool{0: true}
		for range g.edges {
			for i, e := range g.edges {
				if set>>i&1 == 1 && (wet[e.U] || wet[e.V]) {
					wet[e.U], wet[e.V] = true, true
				}
			}
		}
		return wet[1]
	}
	met, sum := 0, 0
	for _, group := range g.groups {
		count := bits.OnesCount64(set & (1<<group.Size - 1))
		set, sum = set>>group.Size, sum+count
		if count >= group.Need || g.kind != compartments && sum >= group.Need {
			met++
		}
	}
	return g.kind == anyLevel && met > 0 || met == len(g.groups) && sum >= g.total
}

// spans reports whether the rows in set span (1, 0, …). It takes pivots from the
// last column to the first, so it is so if one is left for the first.
func spans(matrix [][]*big.Int, set uint64, p *big.Int) bool {
	var rows [][]*big.Int
	for i, row := range matrix {
		if set>>i&1 == 1 {
			rows = append(rows, slices.Clone(row))
		}
	}
	for j := len(matrix[0]) - 1; ; j-- {
		at := slices.IndexFunc(rows, func(row []*big.Int) bool { return row[j].Sign() != 0 })
		if j == 0 {
			return at >= 0
		} else if at < 0 {
			continue
		}
		pivot := rows[at]
		rows = slices.Delete(rows, at, at+1)
		inverse := new(big.Int).ModInverse(pivot[j], p)
		for _, row := range rows {
			factor := new(big.Int).Mul(row[j], inverse)
			for c := range row {
				x := new(big.Int).Mul(factor, pivot[c])
				row[c] = x.Mod(x.Sub(row[c], x), p)
			}
		}
	}
}

func formulaOf(g *Gate) *circuit.Node {
	args := make([]*circuit.Node, g.Width())
	for i := range args {
		args[i] = circuit.Leaf(i)
	}
	return g.Formula(args)
}

func TestMatrixAndFormulaMeanTheGate(t *testing.T) {
	r, p := rand.New(rand.NewPCG(1, 1)), DefaultModulus()
	for i := range 100 {
		g := randomGate(r, anyLevel+kind(i%5))
		formula, matrix := formulaOf(g), g.Matrix(p)
		for set := range uint64(1) << g.Width() {
			want := means(g, set)
			if formula.Eval(func(i int) bool { return set>>i&1 == 1 }) != want || spans(matrix, set, p) != want {
				t.Fatalf("%+v: the formula or the matrix is not %v at %b", g, want, set)
			}
		}
		if err := g.Verify(p); err != nil {
			t.Fatalf("%+v: %v", g, err)
		}
	}
}

// Under a tiny prime many matrices are wrong, often for a single set.
func TestVerifyAgreesWithEverySubset(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	verdicts := map[bool]int{}
	for i := range 600 {
		g, p := randomGate(r, anyLevel+kind(i%5)), big.NewInt([]int64{2, 7, 31, 101, 251}[i/5%5])
		matrix := g.Matrix(p)
		if i%3 == 0 {
			matrix[r.IntN(g.Width())][r.IntN(g.Columns())].SetInt64(r.Int64N(2))
		}
		right := true
		for set := range uint64(1) << g.Width() {
			right = right && spans(matrix, set, p) == means(g, set)
		}
		if err := g.verify(matrix, p); right && err != nil || !right && !errors.Is(err, ErrWrongRank) {
			t.Fatalf("%+v modulo %v: right is %v, but got %v", g, p, right, err)
		}
		verdicts[right]++
	}
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("too few of one verdict: %v", verdicts)
	}
}

func TestVerifyIsBounded(t *testing.T) {
	if err := must(AnyLevel([]Group{{4, 2}, {60, 3}})).Verify(DefaultModulus()); err != nil {
		t.Errorf("a gate of the greatest width: %v", err)
	}
	if err := must(AnyLevel([]Group{{20, 10}, {44, 32}})).Verify(DefaultModulus()); !errors.Is(err, ErrTooManySets) {
		t.Errorf("got %v", err)
	}
}

func TestParseRefuses(t *testing.T) {
	star := []byte{4, 0}
	for v := range byte(MaxEdges + 1) {
		star = append(star, 0, v+1)
	}
	for name, b := range map[string][]byte{
		"nothing":             {},
		"unknown kind":        {9, 0, 3, 2, 4, 3},
		"half a group":        {1, 0, 3, 2, 4},
		"one level":           {1, 0, 3, 2},
		"stray total":         {1, 1, 3, 2, 4, 3},
		"empty level":         {1, 0, 3, 2, 0, 3},
		"need of zero":        {1, 0, 3, 0, 4, 3},
		"falling needs":       {2, 0, 3, 3, 4, 3},
		"need above size":     {2, 0, 3, 4, 4, 5},
		"too wide":            {1, 0, 3, 2, 62, 3},
		"no common column":    {3, 4, 4, 2, 4, 2},
		"total above width":   {3, 9, 4, 2, 4, 2},
		"loop":                {4, 0, 0, 1, 2, 2},
		"parallel edges":      {4, 0, 0, 1, 0, 1},
		"vertex far away":     {4, 0, 0, 1, 1, 200},
		"disconnected graph":  {4, 0, 0, 2, 1, 3, 0, 4, 2, 4},
		"target off column 0": {5, 0, 0, 2, 0, 1, 0, 2},
		"empty row":           {5, 0, 0, 1, 0, 1, 0, 0},
		"too many columns":    {5, 0, 0, 1, 0, 1, 128, 0},
		"never true":          {5, 0, 0, 1, 0, 2, 0, 2},
		"too wide a pattern":  append([]byte{5, 0}, bytes.Repeat([]byte{0, 1}, MaxPattern+2)...),
		"too many edges":      star,
	} {
		if g, err := ParseGate(b); err == nil {
			t.Errorf("%s: got %+v", name, g)
		}
	}
}

func FuzzParseGate(f *testing.F) {
	f.Add(must(Path(bridge)).Bytes())
	f.Add(must(Compartments([]Group{{4, 2}, {4, 2}}, 5)).Bytes())
	f.Add(must(EveryLevel([]Group{{3, 1}, {4, 3}})).Bytes())
	f.Add(must(Pattern(3, []uint16{1, 2, 4, 5, 6})).Bytes())
	f.Fuzz(func(t *testing.T, b []byte) {
		g, err := ParseGate(b)
		if err != nil {
			return
		}
		if !bytes.Equal(g.Bytes(), b) || len(g.Matrix(DefaultModulus())) != g.Width() || formulaOf(g).Leaves() == 0 {
			t.Errorf("%+v does not hold together", g)
		}
	})
}
