package optimize

import "testing"

func TestDatasets(t *testing.T) {
	for _, tc := range []struct {
		name          string
		fast, regular float64 // mean reduction, in percent
	}{
		{"paper1", 47.4, 49.5}, {"paper2", 74.7, 76.6}, {"paper3", 85.5, 86.5}, {"paper4", 66, 66.1},
		{"hard1", 45, 45.5}, {"hard2", 55, 55.9},
	} {
		t.Run(tc.name, func(t *testing.T) {
			formulas, bestKnown := dataset(t, tc.name)
			for effort, want := range map[Effort]float64{Fast: tc.fast, Default: tc.regular} {
				mean := 0.0
				for i, text := range formulas {
					p := parse(text)
					got := solve(t, p, Options{Effort: effort})
					mean += 100 * (1 - float64(got.cost)/float64(p.Root.Leaves())) / float64(len(formulas))
					if got.bound > bestKnown[i] || effort == Default && got.cost > bestKnown[i] {
						t.Errorf("line %d: cost %d, bound %d, best known %d", i+1, got.cost, got.bound, bestKnown[i])
					}
				}
				if mean < want {
					t.Errorf("effort %d: mean reduction %.2f%%, want %.1f%%", effort, mean, want)
				}
			}
		})
	}
}
