package bench

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Report is the outcome of an experiment.
type Report interface {
	// SVG returns the report as a chart.
	SVG() string
	// Notes returns what a reader of the figures has to be told.
	Notes() []string

	tables() []table
	records() [][]string // a header, then one record for each measurement
}

// Format is a way to print a [Report].
type Format string

// The formats.
const (
	Table    Format = "table"
	Markdown Format = "markdown"
	CSV      Format = "csv"
	JSON     Format = "json"
)

// Write prints a report.
func Write(w io.Writer, r Report, format Format) error {
	switch format {
	case CSV:
		return csv.NewWriter(w).WriteAll(r.records())
	case JSON:
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	}
	var blocks []string
	for _, t := range r.tables() {
		if format == Markdown {
			blocks = append(blocks, t.markdown())
		} else {
			blocks = append(blocks, t.text())
		}
	}
	_, err := io.WriteString(w, strings.Join(blocks, "\n"))
	return err
}

// table is rows of cells. The first row and the first column are headings.
type table [][]string

// newTable returns a table whose top left cell is its title.
func newTable(title string, rows, columns []string, cell func(row, column int) string) table {
	t := table{append([]string{title}, columns...)}
	for i, name := range rows {
		row := []string{name}
		for j := range columns {
			row = append(row, cell(i, j))
		}
		t = append(t, row)
	}
	return t
}

func (t table) text() string {
	widths := make([]int, len(t[0]))
	for _, row := range t {
		for j, cell := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(cell))
		}
	}
	var b strings.Builder
	for _, row := range t {
		fmt.Fprintf(&b, "%-*s", widths[0], row[0])
		for j := 1; j < len(row); j++ {
			fmt.Fprintf(&b, "  %*s", widths[j], row[j])
		}
		b.WriteByte('\n')
	}
	return b.String()
}

func (t table) markdown() string {
	var lines []string
	for _, row := range t {
		line := "|"
		for _, cell := range row {
			line += " " + strings.ReplaceAll(cell, "|", `\|`) + " |"
		}
		lines = append(lines, line+"\n")
	}
	return strings.Join(slices.Insert(lines, 1, "|---|"+strings.Repeat("--:|", len(t[0])-1)+"\n"), "")
}

func fixed(x float64, decimals int) string { return strconv.FormatFloat(x, 'f', decimals, 64) }

// rounded shows a time or a ratio with no more digits than it can be trusted for.
func rounded(x float64) string {
	switch {
	case x < 0.1:
		return fixed(x, 3)
	case x < 1:
		return fixed(x, 2)
	case x < 100:
		return fixed(x, 1)
	}
	return fixed(x, 0)
}
