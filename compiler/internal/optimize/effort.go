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
	// The graph of a source with fan-out is searched first, or if the source is
	// small, as a challenger. That of a part with many windows is searched again
	// after them, for some turns.
	first, challenger, again graphBudget
	turns                    int
}

// graphBudget is for a search of a graph, which is the best of some runs. Each
// may spend perEdge, up to work, and go patience sweeps with no gain. It gets advance
// on trust, and has to earn the rest. If that is all of work, any graph gets it.
type graphBudget struct {
	work, perEdge, advance int64
	runs, patience         int
}

func budgetFor(e Effort) budget {
	switch e {
	case Fast:
		return budget{
			maxPoints: 1 << 12, minPoints: 1 << 8, baseWork: 1_000_000, workPerLeaf: 2_000,
			chains: 4, rounds: 3, patience: 3, passes: 2, tangleWork: 4_000_000,
			first: graphBudget{100_000_000, 15_000, 40_000_000, 1, 2}, challenger: graphBudget{200_000, 400, 200_000, 1, 2},
			again: graphBudget{20_000_000, 15_000, 16_000_000, 1, 1}, turns: 1,
		}
	case Max:
		return budget{
			maxPoints: 1 << 16, minPoints: 1 << 11, baseWork: 800_000_000, workPerLeaf: 200_000,
			chains: 32, rounds: 16, patience: 7, passes: 8, tangleWork: 2_000_000_000,
			first: graphBudget{1_000_000_000, 50_000, 1_000_000_000, 8, 256}, challenger: graphBudget{20_000_000, 50_000, 20_000_000, 1, 256},
			again: graphBudget{400_000_000, 50_000, 400_000_000, 2, 64}, turns: 3,
		}
	default:
		return budget{
			maxPoints: 1 << 14, minPoints: 1 << 9, baseWork: 32_000_000, workPerLeaf: 20_000,
			chains: 8, rounds: 8, patience: 4, passes: 3, tangleWork: 120_000_000,
			first: graphBudget{400_000_000, 25_000, 40_000_000, 3, 64}, challenger: graphBudget{1_000_000, 3_000, 1_000_000, 1, 16},
			again: graphBudget{50_000_000, 15_000, 30_000_000, 1, 4}, turns: 1,
		}
	}
}
