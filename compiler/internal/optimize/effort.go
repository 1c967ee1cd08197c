package optimize

// Effort says how long [Auto] searches.
type Effort int

// The efforts.
const (
	Default Effort = iota
	Fast
	Max
)

// budget is what an effort means. A unit of work is about a nanosecond.
type budget struct {
	// maxPoints is the most points on either side of a window.
	maxPoints int
	// A pass may spend baseWork, or workPerLeaf for each leaf if that is more.
	baseWork, workPerLeaf int
	// A window is searched by some chains of runs, side by side, for some rounds.
	chains, rounds int
	// passes is how many times a formula that needs many windows is cut up.
	passes int
}

func budgetFor(e Effort) budget {
	switch e {
	case Fast:
		return budget{maxPoints: 4096, baseWork: 1_500_000, workPerLeaf: 2_000, chains: 4, rounds: 3, passes: 2}
	case Max:
		return budget{maxPoints: 16384, baseWork: 600_000_000, workPerLeaf: 200_000, chains: 32, rounds: 16, passes: 6}
	default:
		return budget{maxPoints: 8192, baseWork: 32_000_000, workPerLeaf: 20_000, chains: 8, rounds: 8, passes: 3}
	}
}
