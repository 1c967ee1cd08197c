package chart

import "fmt"

// Bars is panels of horizontal bars, all on a scale of 0 to 100%.
type Bars struct {
	Title, Subtitle string
	Panels          []BarPanel
}

// BarPanel is one group of bars.
type BarPanel struct {
	Title string
	Bars  []Bar
}

// Bar is one labelled percentage.
type Bar struct {
	Label   string
	Percent float64
	Tick    float64 // a second percentage, drawn as a mark
	Note    string  // stands in a column on the right
	Colour  Colour
}

const (
	rowHeight  = 19
	labelWidth = 74
	plotWidth  = 232
)

// SVG draws the chart.
func (b Bars) SVG() string {
	rows := 0
	for _, p := range b.Panels {
		rows = max(rows, len(p.Bars))
	}
	panelHeight := float64(rows*rowHeight + 58)
	c := newCanvas(b.Title, b.Subtitle, headerHeight, len(b.Panels), panelHeight)
	for i, p := range b.Panels {
		x, y := panelAt(i, headerHeight, panelHeight)
		p.draw(c, x, y)
	}
	return c.finish()
}

func (p BarPanel) draw(c *canvas, left, top float64) {
	c.text(left, top+12, "panel", start, p.Title)
	top += 22
	bottom := top + float64(len(p.Bars)*rowHeight)
	x := func(percent float64) float64 { return left + labelWidth + plotWidth*percent/100 }
	for percent := 0.0; percent <= 100; percent += 25 {
		c.line("grid", x(percent), top, x(percent), bottom)
		c.text(x(percent), bottom+14, "note", middle, fmt.Sprintf("%g%%", percent))
	}
	for i, bar := range p.Bars {
		y := top + float64(i*rowHeight)
		c.text(x(0)-8, y+14, "label", end, bar.Label)
		fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="13" fill="%s"/>`+"\n",
			x(0), y+3, x(bar.Percent)-x(0), bar.Colour.hex())
		c.line("tick", x(bar.Tick), y+2, x(bar.Tick), y+17)
		c.text(x(100)+42, y+14, "label", end, fmt.Sprintf("%.1f%%", bar.Percent))
		c.text(left+panelWidth, y+14, "note", end, bar.Note)
	}
}
