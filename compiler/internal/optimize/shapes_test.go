package optimize

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/optimize/formulatest"
	"github.com/abec/abec/compiler/internal/optimize/points"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/compiler/span"
)

// expandNames writes a#3 as a1,a2,a3.
func expandNames(text string) string {
	for {
		at := strings.IndexByte(text, '#')
		if at < 0 {
			return text
		}
		end := at + strings.IndexAny(text[at:], ",)")
		var names []string
		for i := 1; len(names) == 0 || fmt.Sprint(i-1) != text[at+1:end]; i++ {
			names = append(names, fmt.Sprint(text[at-1:at], i))
		}
		text = text[:at-1] + strings.Join(names, ",") + text[end:]
	}
}

// writtenOut returns the terms or the clauses of p, renamed and shuffled.
func writtenOut(t *testing.T, p Problem, phase points.Phase, r *rand.Rand) Problem {
	t.Helper()
	sets, _, ok := points.List(t.Context(), p.Root, len(p.Space.Leaves), phase, 1<<14, 1<<26)
	if !ok {
		t.Fatal("too many points")
	}
	inner, outer := circuit.And, circuit.Or
	if phase == points.Off {
		inner, outer = outer, inner
	}
	rename := r.Perm(len(p.Space.Leaves))
	terms := make([]*circuit.Node, len(sets))
	for i, at := range r.Perm(len(sets)) {
		var leaves []*circuit.Node
		for v := range sets[at].All() {
			leaves = append(leaves, circuit.Leaf(rename[v]))
		}
		r.Shuffle(len(leaves), func(i, j int) { leaves[i], leaves[j] = leaves[j], leaves[i] })
		terms[i] = inner(leaves...)
	}
	return Problem{Root: outer(terms...), Space: p.Space, Thresholds: true}
}

// rows returns what p costs with gates, given its best formula, and proves it.
func rows(t *testing.T, p Problem, best *circuit.Node) int {
	t.Helper()
	tree := Share(t.Context(), []*circuit.Node{best, p.Root}, p.Space, Options{}, func(*span.Gate) bool { return true })
	if tree == nil {
		return best.Leaves()
	}
	if counter, err := prove.New(p.Space, 0).Equivalent(t.Context(), p.Root, tree.Circuit()); counter != nil || err != nil {
		t.Fatalf("%s became %s: %v, %v", formulatest.Format(p.Root), formulatest.Format(tree.Circuit()), counter, err)
	}
	if bound := SpanBound(t.Context(), p); bound > tree.Rows() {
		t.Fatalf("%s has %d rows, below its bound of %d", formulatest.Format(p.Root), tree.Rows(), bound)
	}
	return min(tree.Rows(), best.Leaves())
}

func TestStructureIsRecovered(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, tc := range []struct {
		text string
		rows int // with gates; a formula must cost no more than text does
	}{
		{"2(2(a#3),2(b#3),2(c#3))", 9},
		{"2(3(a#5),b*(c+2(d#3)),2(e,f,2(g#4)))", 16},
		{"3(a*b,c+d,2(e#3),f,g)", 9},
		{"2(a#70)", 70},
		{"2(m#3)+4(m#3,s#5)", 8},
		{"2(m#3)+3(m#3,s#3)+5(m#3,s#3,t#4)", 10},
		{"1(m#3)*3(m#3,s#4)", 7},
		{"1(m#2)*3(m#2,s#3)*5(m#2,s#3,t#4)", 9},
		{"2(a#5)*1(b#4)*5(a#5,b#4)", 9},
		{"1(a#3)*1(b#3)*1(c#3)*5(a#3,b#3,c#3)", 9},
		{"1(a#3)*2(b#3)*5(a#3,b#3,c#3)", 9},
		{"a*b+c*d+a*e*d+c*e*b", 5},
		{"a*(d+g*(e+h*f))+b*(e+g*d+h*f)+c*(f+h*(e+g*d))", 8},
		{"4(a#3,a#3,b#5)", 11},
		{"7(a,a,a,a,b#2,b#2,b#2,c#3,c#3,d#3)", 19},
		{"2(a#2,b#2)+3(b#2,c#4)", 10},
		{"3(a#4)+3(b#4)+4(a#4,b#4)", 16},
		{"a1*a2+b1*b2+3(a#2,b#2,c#2)", 6},
		{"2(a#3)*2(b#3)+4(a#3,c#3)", 12},
		// Gates with subformulas for arguments, and as arguments.
		{"2(a*b,c+d,e)+3(a*b,c+d,e,2(f#3),g,h)", 10},
		{"2(x,y*z,2(m#2)+3(m#2,s#3))", 8},
		{"2(x,y,1(a#2)*1(b#2)*1(c#2)*4(a#2,b#2,c#2))", 8},
		{"2(a*b+c*d+a*e*d+c*e*b,x)+3(a*b+c*d+a*e*d+c*e*b,x,s#3)", 9},
		// Beside something that reads the same leaves.
		{"2(m#3)+4(m#3,s#5)+m1*z", 10},
		{"2(a#4)*2(b#4)*5(a#4,b#4)*(a1+z)", 10},
		{"a*b+c*d+a*e*d+c*e*b+a*z", 7},
		{"(2(m#3)+3(m#3,s#3)+s1*y)*(m1+z)", 10},
		{"2(2(a#3),2(b#3),2(c#3))+a1*b1*z", 12},
	} {
		t.Run(tc.text, func(t *testing.T) {
			compact := parse(expandNames(tc.text))
			compact.Thresholds = true
			for i, p := range []Problem{compact, writtenOut(t, compact, points.On, r), writtenOut(t, compact, points.Off, r)} {
				got := solve(t, p, Options{Effort: Fast})
				if n := rows(t, p, got.best); got.cost > compact.Root.Leaves() || n > tc.rows {
					t.Errorf("form %d: %d shares and %d rows, want %d and %d: %s", i, got.cost, n, compact.Root.Leaves(), tc.rows, formulatest.Format(got.best))
				}
			}
		})
	}
}

func TestArgumentsMayOverlap(t *testing.T) {
	for text, want := range map[string]int{
		"2(a*b,b*c,d)+3(a*b,b*c,d,c*e,f,g)":                       9,
		"p*q*b+q*r*d+p*q*e*d+q*r*e*b":                             7,
		"(a+b+c*x+d)*3(a+b,c*x,d,b*e,f+x,g)":                      10,
		"(p+q)*b+(q+r)*d+(p+q)*(r+s)*d+(q+r)*(r+s)*b":             8,
		"2(a*b,c,d,e)*1(b*f,g,h)*5(a*b,c,d,e,b*f,g,h)+z*2(c,y,w)": 13,
	} {
		p := parse(text)
		p.Thresholds = true
		if got := rows(t, p, solve(t, p, Options{}).best); got > want {
			t.Errorf("%s: %d rows, want %d", text, got, want)
		}
	}
}

// halve writes "k of args" in AND/OR form, with far fewer leaves than it has points.
func halve(k int, args []*circuit.Node) *circuit.Node {
	if k <= 1 || k >= len(args) {
		return circuit.AtLeast(k, args...)
	}
	var terms []*circuit.Node
	for left := range k + 1 {
		terms = append(terms, circuit.And(halve(left, args[:len(args)/2]), halve(k-left, args[len(args)/2:])))
	}
	return circuit.Or(terms...)
}

func TestWideThresholdsAreRecovered(t *testing.T) {
	for text, want := range map[string]int{"10(a#20)": 20, "4(m#8)+9(m#8,s#12)": 20, "3(a#9)*3(b#9)*8(a#9,b#9)": 18} {
		p := parse(expandNames(text))
		compact := p.Root.Leaves()
		p.Thresholds = true
		p.Root = circuit.Fold(p.Root, func(n *circuit.Node, args []*circuit.Node) *circuit.Node {
			if len(args) == 0 {
				return n
			}
			return halve(n.Need(), args)
		})
		got := solve(t, p, Options{Effort: Fast})
		if n := rows(t, p, got.best); got.cost > compact || n != want {
			t.Errorf("%s: %d shares and %d rows, want %d and %d", text, got.cost, n, compact, want)
		}
	}
}

func TestRandomNestsAreRecovered(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range 60 {
		n, next := 6+r.IntN(9), 0
		nest := formulatest.Random(r, 1, n, true).Substitute(func(int) *circuit.Node {
			next++
			return circuit.Leaf(next - 1)
		})
		p := writtenOut(t, Problem{Root: nest, Space: space.Tags(n)}, points.Phase(i%2), r)
		if got := solve(t, p, Options{Effort: Fast}); got.cost != n {
			t.Errorf("%s: got %s", formulatest.Format(nest), formulatest.Format(got.best))
		}
	}
}

func TestRandomGraphsAreRecovered(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for i := 0; i < 40; {
		var edges []span.Edge
		var args []*circuit.Node
		for u := range 6 + i%2 {
			for v := max(u+1, 2); v < 6+i%2; v++ {
				if r.IntN(5) < 3 {
					edges, args = append(edges, span.Edge{U: u, V: v}), append(args, circuit.Leaf(len(args)))
				}
			}
		}
		g, err := span.Path(edges)
		if err != nil {
			continue
		}
		p := Problem{Root: g.Formula(args), Space: space.Tags(len(args))}
		p = writtenOut(t, p, points.Phase(i/2%2), r)
		if got := rows(t, p, solve(t, p, Options{Effort: Fast}).best); got > len(edges) {
			t.Errorf("%v: %d rows", edges, got)
		}
		i++
	}
}

func TestSharingKeepsTheMeaning(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 300 {
		n := 5 + r.IntN(5)
		p := Problem{Root: formulatest.Random(r, n, 10+r.IntN(25), true), Space: space.Tags(n), Thresholds: true}
		rows(t, p, solve(t, p, Options{Effort: Fast}).best)
	}
}

// fiveVariables returns the monotone functions of exactly five variables, up to
// renaming, as truth tables.
func fiveVariables() (functions []uint32) {
	tables := []uint32{0, 1}
	for n := range 5 {
		var next []uint32
		for _, low := range tables {
			for _, high := range tables {
				if low&^high == 0 {
					next = append(next, low|high<<(1<<n))
				}
			}
		}
		tables = next
	}
	apply := func(table uint32, move func(set int) int) (moved uint32) {
		for set := range 32 {
			moved |= table >> move(set) & 1 << set
		}
		return moved
	}
	seen := map[uint32]bool{}
	var visit func(uint32)
	visit = func(table uint32) {
		if !seen[table] {
			seen[table] = true
			visit(apply(table, func(set int) int { return set<<1&31 | set>>4 }))
			visit(apply(table, func(set int) int { return set&28 | set&1<<1 | set&2>>1 }))
		}
	}
	for _, table := range tables {
		ignores := func(v int) bool { return table == apply(table, func(set int) int { return set ^ 1<<v }) }
		if !seen[table] && !slices.ContainsFunc([]int{0, 1, 2, 3, 4}, ignores) {
			functions = append(functions, table)
		}
		visit(table)
	}
	return functions
}

func TestFunctionsOfFiveVariables(t *testing.T) {
	functions, formulas, programs := fiveVariables(), 0, 0
	for _, table := range functions {
		var terms []*circuit.Node
		for set := range 32 {
			var leaves []*circuit.Node
			for v := range 5 {
				if set>>v&1 == 1 {
					leaves = append(leaves, circuit.Leaf(v))
				}
			}
			terms = append(terms, circuit.And(append(leaves, circuit.Const(table>>set&1 == 1))...))
		}
		p := Problem{Root: circuit.Or(terms...), Space: space.Tags(5), Thresholds: true}
		got := solve(t, p, Options{Effort: Fast})
		if got.cost == 5 {
			formulas++
		}
		if rows(t, p, got.best) == 5 {
			programs++
		}
	}
	if len(functions) != 180 || formulas != 53 || programs != 61 {
		t.Errorf("of %d functions, %d have five shares and %d five rows", len(functions), formulas, programs)
	}
}
