package sat

import (
	"slices"

	"github.com/abec/abec/compiler/internal/prove/logic"
)

// The words of a stored clause.
const (
	lengthWord = iota
	// resumeWord is where the search for a new watch goes on.
	resumeWord
	// glueWord is the number of levels in a learned clause; fewer is better.
	glueWord
	headerWords
)

const (
	firstCleanup = 2000
	// maxLearnedWords holds learned clauses to 64 MiB, besides those in use as reasons.
	maxLearnedWords = 1 << 24
)

// watch is a clause that has to be visited when a literal becomes false,
// unless blocker, another of its literals, is true.
type watch struct {
	clause  uint32
	blocker logic.Lit
}

// clauses stores clauses end to end. Each is watched by its first two literals.
type clauses struct {
	store   []logic.Lit
	watches [][]watch
	// spare is cut up for new watch lists, to save an allocation for each.
	spare []watch

	learnedFrom        int // in store
	learned, cleanupAt int
}

func (c *clauses) reset(literals int) {
	c.store, c.watches = c.store[:0], zeroed(c.watches, literals)
	c.learned, c.cleanupAt = 0, firstCleanup
}

func (c *clauses) lits(clause uint32) []logic.Lit {
	start := clause + headerWords
	return c.store[start : start+uint32(c.store[clause+lengthWord])]
}

// add stores a clause of two or more literals.
func (c *clauses) add(lits []logic.Lit, glue int) uint32 {
	clause := uint32(len(c.store))
	c.store = append(append(c.store, logic.Lit(len(lits)), 2, logic.Lit(glue)), lits...)
	c.attach(clause)
	return clause
}

func (c *clauses) attach(clause uint32) {
	lits := c.lits(clause)
	c.watch(lits[0], watch{clause, lits[1]})
	c.watch(lits[1], watch{clause, lits[0]})
}

func (c *clauses) watch(l logic.Lit, w watch) {
	const first, lists = 4, 128
	if c.watches[l] == nil {
		if len(c.spare) == 0 {
			c.spare = make([]watch, first*lists)
		}
		c.watches[l], c.spare = c.spare[:0:first], c.spare[first:]
	}
	c.watches[l] = append(c.watches[l], w)
}

func (c *clauses) crowded() bool {
	return c.learned >= c.cleanupAt || len(c.store)-c.learnedFrom > maxLearnedWords
}

// cleanUp forgets the worse half of the learned clauses, apart from any that
// is the reason for a value.
func (s *Solver) cleanUp() {
	c := &s.clauses
	var all []uint32
	for at := uint32(c.learnedFrom); int(at) < len(c.store); at += headerWords + uint32(c.store[at+lengthWord]) {
		all = append(all, at)
		for _, l := range c.lits(at)[:2] {
			c.watches[l] = slices.DeleteFunc(c.watches[l], func(w watch) bool { return int(w.clause) >= c.learnedFrom })
		}
	}
	// The lower the rank, the better: little glue, then recent.
	rank := func(at uint32) uint64 { return uint64(c.store[at+glueWord])<<32 | uint64(^at) }
	ranks := make([]uint64, len(all))
	for i, at := range all {
		ranks[i] = rank(at)
	}
	slices.Sort(ranks)
	cut := ranks[len(ranks)/2]

	end := uint32(c.learnedFrom)
	c.learned = 0
	for _, at := range all {
		lits := c.lits(at)
		f := &s.facts[lits[0].Node()]
		if s.holds[lits[0]] && f.why == byClause && f.by == at {
			f.by = end
		} else if rank(at) >= cut {
			continue
		}
		size := copy(c.store[end:], c.store[at:int(at)+headerWords+len(lits)])
		c.attach(end)
		end += uint32(size)
		c.learned++
	}
	s.meter.Spend(len(all) + (len(c.store)-c.learnedFrom)/8)
	c.store = c.store[:end]
	c.cleanupAt = max(c.cleanupAt, c.learned*3/2) + firstCleanup/8
}
