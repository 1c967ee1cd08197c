package chart

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
)

// document is the parts of an SVG that carry data.
type document struct {
	Texts []string `xml:"text"`
	Rects []struct {
		Width float64 `xml:"width,attr"`
	} `xml:"rect"`
	Lines []struct {
		Points string `xml:"points,attr"`
	} `xml:"polyline"`
}

func parse(t *testing.T, svg string) document {
	t.Helper()
	var d document
	if err := xml.Unmarshal([]byte(svg), &d); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Errorf("a coordinate is not a number:\n%s", svg)
	}
	return d
}

func TestBars(t *testing.T) {
	const name = `<a href="x">&`
	d := parse(t, Bars{Title: "control \x01", Panels: []BarPanel{
		{Title: name, Bars: []Bar{{Percent: 100}, {Percent: 25}, {Percent: 0}}},
	}}.SVG())
	if !slices.Contains(d.Texts, name) {
		t.Errorf("%q is not among the texts %q", name, d.Texts)
	}
	for i, want := range []float64{plotWidth, plotWidth / 4, 0} {
		if got := d.Rects[i+1].Width; got != want { // the first is the page
			t.Errorf("bar %d is %g wide, want %g", i, got, want)
		}
	}
}

func linesOf(x []int, y ...float64) Lines {
	return Lines{X: x, Series: []Series{{Label: "only"}}, Panels: []LinePanel{{Y: [][]float64{y}}}}
}

func TestLinesAreLogarithmic(t *testing.T) {
	d := parse(t, linesOf([]int{10, 20, 30}, 1, 10, 100).SVG())
	// The first line is the legend's.
	if got, want := d.Lines[1].Points, "80.0,292.0 252.0,207.0 424.0,122.0"; got != want {
		t.Errorf("got the points %s, want %s", got, want)
	}
}

func TestTicksSpanTheValues(t *testing.T) {
	for _, tc := range []struct{ values, want []float64 }{
		{[]float64{3, 40}, []float64{2, 5, 10, 20, 50}},
		{[]float64{10, 20}, []float64{10, 20}},
		{[]float64{5}, []float64{5, 10}},
		{[]float64{0}, []float64{0.001, 0.002}},
	} {
		l := linesOf([]int{1, 2}[:len(tc.values)], tc.values...)
		if got := l.ticks(0); !slices.Equal(got, tc.want) {
			t.Errorf("%v: got the ticks %v, want %v", tc.values, got, tc.want)
		}
		parse(t, l.SVG())
	}
}
