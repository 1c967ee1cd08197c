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
	// A window may have maxPoints in each phase; one of the many pieces of a
	// large part, as few as minPoints.
	maxPoints, minPoints int
	// A pass may spend baseWork, or workPerLeaf for each leaf if that is more.
	baseWork, workPerLeaf int64
	// A window is searched by some chains of runs, in parallel, for some rounds;
	// or until all have ended at one cost in patience rounds in a row.
	chains, rounds, patience int
	// passes is how many times a part that needs many windows is cut up.
	passes int
	// tangleWork is for the search of such parts whole, on a sample of points.
	tangleWork int64
}

func budgetFor(e Effort) budget {
	switch e {
	case Fast:
		return budget{
			maxPoints: 1 << 12, minPoints: 1 << 8, baseWork: 1_000_000, workPerLeaf: 2_000,
			chains: 4, rounds: 3, patience: 3, passes: 2, tangleWork: 4_000_000,
		}
	case Max:
		return budget{
			maxPoints: 1 << 16, minPoints: 1 << 11, baseWork: 800_000_000, workPerLeaf: 200_000,
			chains: 32, rounds: 16, patience: 7, passes: 8, tangleWork: 2_000_000_000,
		}
	default:
		return budget{
			maxPoints: 1 << 14, minPoints: 1 << 9, baseWork: 32_000_000, workPerLeaf: 20_000,
			chains: 8, rounds: 8, patience: 4, passes: 3, tangleWork: 120_000_000,
		}
	}
}
