package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Lines is panels of line plots in two columns, with one legend. The panels of
// a column share a logarithmic scale.
type Lines struct {
	Title, Subtitle string
	XLabel          string
	X               []int // ascending
	Series          []Series
	Panels          []LinePanel
}

// Series is an entry of the legend.
type Series struct {
	Label  string
	Colour Colour
}

// LinePanel is one plot.
type LinePanel struct {
	Title string
	Y     [][]float64 // by series, then by X
}

const (
	linePanelHeight = 250
	linePlotHeight  = 170
	axisWidth       = 44
	legendHeight    = 26
	// smallest stands in for values that a logarithmic scale cannot show.
	smallest = 0.001
)

// SVG draws the chart.
func (l Lines) SVG() string {
	const top = headerHeight + legendHeight
	c := newCanvas(l.Title, l.Subtitle, top, len(l.Panels), linePanelHeight)
	x := float64(margin)
	for i, s := range l.Series {
		c.series(i, s.Colour, []point{{x, headerHeight + 2}, {x + 20, headerHeight + 2}})
		c.text(x+29, headerHeight+6, "label", start, s.Label)
		x += float64(46 + 6*len(s.Label))
	}
	for i, p := range l.Panels {
		x, y := panelAt(i, top, linePanelHeight)
		l.drawPanel(c, p, l.ticks(i%columns), x, y)
	}
	return c.finish()
}

// ticks returns two or more round numbers that span a column's values.
func (l Lines) ticks(column int) []float64 {
	lo, hi := math.Inf(1), smallest
	for i := column; i < len(l.Panels); i += columns {
		for _, y := range slices.Concat(l.Panels[i].Y...) {
			lo, hi = min(lo, max(y, smallest)), max(hi, y)
		}
	}
	var ticks []float64
	for exponent := int(math.Log10(smallest)) - 1; ; exponent++ {
		for _, digit := range []float64{1, 2, 5} {
			tick := digit * math.Pow10(exponent)
			if tick <= min(lo, hi) {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, tick); tick >= hi && len(ticks) > 1 {
				return ticks
			}
		}
	}
}

func (l Lines) drawPanel(c *canvas, p LinePanel, ticks []float64, left, top float64) {
	c.text(left, top+12, "panel", start, p.Title)
	const inset = 16
	left, right, bottom := left+axisWidth, left+panelWidth, top+28+linePlotHeight
	x := func(n int) float64 {
		return left + inset + (right-left-2*inset)*float64(n-l.X[0])/float64(max(l.X[len(l.X)-1]-l.X[0], 1))
	}
	y := func(v float64) float64 {
		return bottom - linePlotHeight*math.Log(max(v, smallest)/ticks[0])/math.Log(ticks[len(ticks)-1]/ticks[0])
	}

	for _, tick := range ticks {
		c.line("grid", left, y(tick), right, y(tick))
		c.text(left-6, y(tick)+4, "note", end, fmt.Sprintf("%.6g", tick))
	}
	for _, n := range l.X {
		c.text(x(n), bottom+17, "note", middle, strconv.Itoa(n))
	}
	c.text((left+right)/2, bottom+33, "note", middle, l.XLabel)
	for i, values := range p.Y {
		points := make([]point, len(values))
		for j, v := range values {
			points[j] = point{x(l.X[j]), y(v)}
		}
		c.series(i, l.Series[i].Colour, points)
	}
}

type point struct{ x, y float64 }

// markers are paths relative to a point, so that colour is not all that tells
// two series apart.
var markers = [...]string{
	"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", // circle
	"m-3-3h6v6h-6z",                   // square
	"m0-4.5l4.5 8h-9z",                // triangle
	"m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z", // diamond
	"m0 4.5l4.5-8h-9z",                // inverted triangle
	"m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z", // cross
}

func (c *canvas) series(index int, colour Colour, points []point) {
	var line, marks []string
	for _, p := range points {
		at := fmt.Sprintf("%.1f,%.1f", p.x, p.y)
		line, marks = append(line, at), append(marks, "M"+at+markers[index%len(markers)])
	}
	fmt.Fprintf(c, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", strings.Join(line, " "), colour.hex())
	fmt.Fprintf(c, `<path d="%s" fill="%s"/>`+"\n", strings.Join(marks, ""), colour.hex())
}
