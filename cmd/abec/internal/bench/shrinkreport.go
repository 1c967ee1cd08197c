package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/abec/abec/cmd/abec/internal/chart"
	"github.com/abec/abec/compiler"
)

// shrinkReport is the outcome of [Shrink], and its JSON format.
type shrinkReport struct {
	header

	Processes bool            `json:"processes"`
	Datasets  []datasetResult `json:"datasets"`
}

type datasetResult struct {
	Name     string      `json:"name"`
	Literals []int       `json:"literals"` // of each formula
	Rows     []shrinkRow `json:"heuristics"`
	// Policies is set for a file of policies, whose literals are shares.
	Policies bool `json:"policies,omitempty"`
}

// addRow takes a method's runs, each with a sample for every formula.
func (d *datasetResult) addRow(name string, runs ...[]sample) {
	row := shrinkRow{Heuristic: name}
	for i, before := range d.Literals {
		samples := make([]sample, len(runs))
		for run := range runs {
			samples[run] = runs[run][i]
		}
		row.add(before, samples...)
	}
	d.Rows = append(d.Rows, row)
}

// shrinkRow is one method on one dataset, in the paper's three measures.
type shrinkRow struct {
	Heuristic string  `json:"heuristic"`
	MO        float64 `json:"mo_percent"`  // mean reduction over all runs
	BOI       float64 `json:"boi_percent"` // mean of each formula's best reduction
	ART       float64 `json:"art_ms"`      // mean time of a run
	Best      []int   `json:"best"`        // each formula's smallest result
	Failed    int     `json:"failed_runs"`
}

// add takes the runs on one more formula into the means.
func (r *shrinkRow) add(before int, samples ...sample) {
	reduction := func(after float64) float64 { return 100 * (float64(before) - after) / float64(before) }
	best, literals, milliseconds := samples[0].literals, 0.0, 0.0
	for _, s := range samples {
		best = min(best, s.literals)
		literals += float64(s.literals)
		milliseconds += s.milliseconds
		if s.failed {
			r.Failed++
		}
	}
	r.Best = append(r.Best, best)
	runs, formulas := float64(len(samples)), float64(len(r.Best))
	r.MO += (reduction(literals/runs) - r.MO) / formulas
	r.BOI += (reduction(float64(best)) - r.BOI) / formulas
	r.ART += (milliseconds/runs - r.ART) / formulas
}

func (r *shrinkReport) Notes() []string {
	var notes []string
	for _, d := range r.Datasets {
		for _, row := range d.Rows {
			if row.Failed > 0 {
				notes = append(notes, fmt.Sprintf("%s: %s gave no result in %d of its runs, which count as no reduction",
					d.Name, row.Heuristic, row.Failed))
			}
		}
	}
	return notes
}

func (r *shrinkReport) tables() (tables []table) {
	var methods []string
	for _, row := range r.Datasets[0].Rows {
		methods = append(methods, row.Heuristic)
	}
	var formulas, policies []datasetResult
	for _, d := range r.Datasets {
		if d.Policies {
			policies = append(policies, d)
		} else {
			formulas = append(formulas, d)
		}
	}
	if len(formulas) > 0 {
		tables = r.formulaTables(methods, formulas)
	}
	if len(policies) > 0 {
		tables = append(tables, r.policyTables(methods, policies)...)
	}
	return tables
}

func names(datasets []datasetResult) (names []string) {
	for _, d := range datasets {
		names = append(names, d.Name)
	}
	return names
}

func (r *shrinkReport) timeTitle() string {
	if r.Processes {
		return "mean CPU time, ms"
	}
	return "mean time (ART), ms"
}

// formulaTables has the paper's measures, with a column for each dataset.
func (r *shrinkReport) formulaTables(methods []string, datasets []datasetResult) []table {
	at := func(method, dataset int) shrinkRow { return datasets[dataset].Rows[method] }
	tables := []table{
		newTable("mean reduction (MO), %", methods, names(datasets), func(m, d int) string { return fixed(at(m, d).MO, 1) }),
		newTable("best of runs (BOI), %", methods, names(datasets), func(m, d int) string { return fixed(at(m, d).BOI, 1) }),
		newTable(r.timeTitle(), methods, names(datasets), func(m, d int) string { return rounded(at(m, d).ART) }),
	}
	if r.Runs == 1 {
		tables = slices.Delete(tables, 1, 2) // the best of one run is the mean again
	}
	// Only a process against a process is a fair ratio.
	if abc := len(methods) - 1; methods[abc] == abcRow && r.Processes {
		tables = append(tables, newTable("time as a part of ABC's", methods[:abc], names(datasets),
			func(m, d int) string { return rounded(at(m, d).ART / at(abc, d).ART) }))
	}
	return tables
}

// policyTables has a row for each file, with the shares of all its policies.
func (r *shrinkReport) policyTables(methods []string, files []datasetResult) []table {
	return []table{
		newTable("fewest shares", names(files), slices.Concat([]string{"written"}, methods), func(f, column int) string {
			each, total := files[f].Literals, 0
			if column > 0 {
				each = files[f].Rows[column-1].Best
			}
			for _, n := range each {
				total += min(n, math.MaxInt-total)
			}
			return strconv.Itoa(total)
		}),
		newTable(r.timeTitle(), names(files), methods, func(f, m int) string { return rounded(files[f].Rows[m].ART) }),
	}
}

func (r *shrinkReport) records() [][]string {
	records := [][]string{{"dataset", "heuristic", "formulas", "mo_percent", "boi_percent", "art_ms", "failed_runs"}}
	for _, d := range r.Datasets {
		for _, row := range d.Rows {
			records = append(records, []string{
				d.Name, row.Heuristic, strconv.Itoa(len(row.Best)),
				fixed(row.MO, 3), fixed(row.BOI, 3), fixed(row.ART, 3), strconv.Itoa(row.Failed),
			})
		}
	}
	return records
}

func (r *shrinkReport) SVG() string {
	c := chart.Bars{
		Title:    "Reduction in literals: longer is better",
		Subtitle: fmt.Sprintf("Bar: mean reduction. Mark: best run on each formula, out of %d. Right: mean time of a run.", r.Runs),
	}
	for _, d := range r.Datasets {
		panel := chart.BarPanel{Title: d.Name}
		for _, row := range d.Rows {
			colour := chart.Grey
			switch {
			case strings.HasPrefix(row.Heuristic, abcRow):
				colour = chart.Orange
			case strings.HasPrefix(row.Heuristic, string(compiler.Auto)):
				colour = chart.Blue
			}
			panel.Bars = append(panel.Bars, chart.Bar{
				Label: row.Heuristic, Percent: row.MO, Tick: row.BOI, Note: rounded(row.ART) + " ms", Colour: colour,
			})
		}
		c.Panels = append(c.Panels, panel)
	}
	return c.SVG()
}
