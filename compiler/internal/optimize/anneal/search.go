package anneal

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/abec/abec/compiler/circuit"
)

// Result is a formula over a table's variables, and its cost.
type Result struct {
	Formula *circuit.Node
	Cost    int
}

// Run describes one annealing run. Its result depends on nothing else.
type Run struct {
	Table *Table
	// Start is an AND/OR formula, of at most some thousands of leaves, that is
	// right at every point of the table.
	Start *circuit.Node
	Seed  uint64
	// Work is the budget, roughly in words read and written. With none, the run
	// only removes what is redundant.
	Work int
	// Hot and Cold are the first and last temperatures, in hundredths of the
	// weight of a typical leaf.
	Hot, Cold int
	// Floor is a cost at which to stop.
	Floor int
	// Bold favours large moves. In a formula of hundreds of leaves they gain the
	// most, and would otherwise seldom be drawn.
	Bold bool
}

// Searcher holds the memory for runs, so that their steps allocate nothing. The
// zero value is ready for use, by one goroutine.
type Searcher struct {
	tree
	random rand.PCG
	best   shape
	move   move
	bold   bool
}

// Search returns the cheapest formula that the run meets. If ctx is cancelled
// it returns early.
func (s *Searcher) Search(ctx context.Context, run Run) Result {
	s.begin(run.Table, run.Start, run.Seed)
	s.best.copyFrom(&s.shape)
	s.bold = run.Bold

	const stepsPerPoll = 32
	unit := s.typicalWeight()
	for s.work < run.Work && !s.finished(run.Floor) && ctx.Err() == nil {
		cooled := int64(run.Hot-run.Cold) * 256 * int64(s.work) / int64(run.Work)
		temperature := int64(unit) * (int64(run.Hot)*256 - cooled) / 100
		for i := 0; i < stepsPerPoll && !s.finished(run.Floor); i++ {
			s.step(s.allowance(temperature), unit)
			if s.cost() < s.best.cost() || i == 0 && s.cost() == s.best.cost() {
				s.best.copyFrom(&s.shape)
			}
		}
	}
	return Result{s.best.circuit(s.best.root), s.best.cost()}
}

// begin loads f and removes what is redundant.
func (s *Searcher) begin(table *Table, f *circuit.Node, seed uint64) {
	s.random.Seed(seed, 0x9e3779b97f4a7c15)
	s.work = 0
	s.load(table, f)
	s.settle()
}

func (s *Searcher) finished(floor int) bool { return s.best.cost() <= floor || s.size == 1 }

// typicalWeight returns the median weight of the leaves.
func (s *Searcher) typicalWeight() int {
	var weights []int
	for _, n := range s.nodes {
		if n.flags&live != 0 && n.variable != gate {
			weights = append(weights, n.cost)
		}
	}
	slices.Sort(weights)
	return weights[(len(weights)-1)/2]
}

// allowance draws the largest rise in cost that the next step may keep, at a
// temperature given in 256ths. This is the Metropolis rule, -T ln(u), in
// integers so that every processor gets the same answer.
func (s *Searcher) allowance(temperature int64) int {
	const ln2 = 177 // in 256ths
	u := s.random.Uint64() | 1
	zeros := bits.LeadingZeros64(u)
	log2 := 256*(zeros+1) - int(u<<(zeros+1)>>56)
	return int(temperature * int64(log2*ln2>>8) >> 16)
}

// intn returns a random number below n.
func (s *Searcher) intn(n int) int {
	hi, _ := bits.Mul64(s.random.Uint64(), uint64(n))
	return int(hi)
}

func (s *Searcher) chance(percent int) bool { return s.intn(100) < percent }

// settle brings the tree up to date after edits, and removes redundant nodes
// until none is left. They go one at a time, since two may each be redundant
// only thanks to the other.
func (s *Searcher) settle() {
	for s.review() {
		s.remove(s.pickRedundant())
	}
}

// review brings the tree up to date, and reports whether any node is redundant.
func (s *Searcher) review() bool {
	s.root = s.tidy(s.root)
	s.nodes[s.root].parent = none
	if s.nodes[s.root].variable != gate {
		return false
	}
	s.refresh(s.root)
	s.redundant = s.redundant[:0]
	s.assign(s.root, false, s.assignRoot())
	return len(s.redundant) > 0
}

// pickRedundant prefers costly nodes, and spares the ones just added, whose
// removal would only undo the move.
func (s *Searcher) pickRedundant() ref {
	pick, top := none, int64(-1)
	for _, r := range s.redundant {
		var score int64
		if n := &s.nodes[r]; n.flags&fresh == 0 {
			score = int64(n.cost) * int64(64+s.intn(64))
		}
		if score > top {
			pick, top = r, score
		}
	}
	return pick
}
