package bench

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/abec/abec/cmd/abec/internal/chart"
	"github.com/abec/abec/compiler"
)

// abeReport is the outcome of [ABE], and its JSON format.
type abeReport struct {
	header

	Literals []int    `json:"literals"`
	Rows     []abeRow `json:"rows"` // every method of one scheme, then of the next
}

type abeRow struct {
	Scheme    string    `json:"scheme"`
	Heuristic string    `json:"heuristic"`
	Costs     []abeCost `json:"costs"` // for each of the report's Literals
}

// abeCost is the cost of one key, or the mean for several.
type abeCost struct {
	Shares   float64 `json:"shares"`
	KeyBytes float64 `json:"key_bytes"`
	Keygen   float64 `json:"keygen_ms"`
	Decrypt  float64 `json:"decrypt_ms"`
}

// add takes one of n runs into the mean.
func (c *abeCost) add(run abeCost, n int) {
	c.Shares += run.Shares / float64(n)
	c.KeyBytes += run.KeyBytes / float64(n)
	c.Keygen += run.Keygen / float64(n)
	c.Decrypt += run.Decrypt / float64(n)
}

// Notes returns none: any failure ends the experiment.
func (r *abeReport) Notes() []string { return nil }

// schemes returns the rows of each scheme.
func (r *abeReport) schemes() [][]abeRow {
	methods := slices.IndexFunc(r.Rows, func(row abeRow) bool { return row.Scheme != r.Rows[0].Scheme })
	if methods < 0 {
		methods = len(r.Rows)
	}
	return slices.Collect(slices.Chunk(r.Rows, methods))
}

func (r *abeReport) tables() []table {
	var rows, sizes []string
	for _, row := range r.Rows {
		rows = append(rows, row.Scheme+" "+row.Heuristic)
	}
	for _, n := range r.Literals {
		sizes = append(sizes, strconv.Itoa(n))
	}
	of := func(title string, value func(abeCost) float64) table {
		return newTable(title, rows, sizes, func(i, j int) string { return rounded(value(r.Rows[i].Costs[j])) })
	}
	return []table{
		of("key size by literals, kB", func(c abeCost) float64 { return c.KeyBytes / 1000 }),
		of("keygen by literals, ms", func(c abeCost) float64 { return c.Keygen }),
		of("decrypt by literals, ms", func(c abeCost) float64 { return c.Decrypt }),
	}
}

func (r *abeReport) records() [][]string {
	records := [][]string{{"scheme", "heuristic", "literals", "shares", "key_bytes", "keygen_ms", "decrypt_ms"}}
	for _, row := range r.Rows {
		for i, c := range row.Costs {
			records = append(records, []string{
				row.Scheme, row.Heuristic, strconv.Itoa(r.Literals[i]),
				fixed(c.Shares, 1), fixed(c.KeyBytes, 0), fixed(c.Keygen, 3), fixed(c.Decrypt, 3),
			})
		}
	}
	return records
}

func (r *abeReport) SVG() string {
	c := chart.Lines{
		Title:    "Time by policy size: lower is better",
		Subtitle: fmt.Sprintf("Key generation includes the optimiser. Policies for each mean: %d. Logarithmic scale.", r.Runs),
		XLabel:   "literals in the policy as written",
		X:        r.Literals,
	}
	schemes := r.schemes()
	spare := chart.Orange
	for _, row := range schemes[0] {
		series := chart.Series{Label: row.Heuristic, Colour: spare}
		switch compiler.Heuristic(row.Heuristic) {
		case compiler.None:
			series.Colour = chart.Grey
		case compiler.Auto:
			series.Colour = chart.Blue
		default:
			spare++
		}
		c.Series = append(c.Series, series)
	}
	for _, rows := range schemes {
		c.Panels = append(c.Panels,
			linePanel(rows, "key generation", func(c abeCost) float64 { return c.Keygen }),
			linePanel(rows, "decryption", func(c abeCost) float64 { return c.Decrypt }))
	}
	return c.SVG()
}

func linePanel(rows []abeRow, operation string, value func(abeCost) float64) chart.LinePanel {
	panel := chart.LinePanel{Title: fmt.Sprintf("%s: %s, ms", rows[0].Scheme, operation)}
	for _, row := range rows {
		var y []float64
		for _, c := range row.Costs {
			y = append(y, value(c))
		}
		panel.Y = append(panel.Y, y)
	}
	return panel
}
