package optimize

// Effort says how long [Auto] searches.
type Effort int

// The efforts.
const (
	Default Effort = iota
	Fast
	Max
)

// budget is what an effort means.
type budget struct {
	maxPoints int // on each side of a window
	work      int // for the search
	runs      int
}

func budgetFor(e Effort) budget {
	switch e {
	case Fast:
		return budget{maxPoints: 4096, work: 2 << 20, runs: 2}
	case Max:
		return budget{maxPoints: 16384, work: 1 << 30, runs: 16}
	default:
		return budget{maxPoints: 8192, work: 64 << 20, runs: 4}
	}
}
