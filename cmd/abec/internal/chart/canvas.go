// Package chart draws the charts of abec bench as self-contained SVG.
//
// A chart paints its own background, so it is legible on any page, and turns
// dark where the viewer prefers that.
package chart

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// Colour is a place in the palette.
type Colour int

// The palette is Okabe and Ito's, which colour-blind readers can tell apart,
// with a grey.
const (
	Grey Colour = iota
	Blue
	Orange
	Green
	Purple
	Red
	Sky
	Yellow
)

var palette = [...]string{"#8c959f", "#1f7fc4", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#c9bb1f"}

func (c Colour) hex() string { return palette[int(c)%len(palette)] }

const style = `<style>
text { font: 12px system-ui, Helvetica, Arial, sans-serif; fill: #1f2328 }
.title { font-size: 16px; font-weight: 600 }
.panel { font-size: 13px; font-weight: 600 }
.note { fill: #59636e }
.page { fill: #ffffff; stroke: #d1d9e0 }
.grid { stroke: #dfe4e9 }
.tick { stroke: #1f2328; stroke-width: 2 }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 }
  .note { fill: #9ea7b1 }
  .page { fill: #0d1117; stroke: #3d444d }
  .grid { stroke: #2a3038 }
  .tick { stroke: #e6edf3 }
}
</style>
`

// Layout shared by the charts, in pixels.
const (
	margin       = 20
	headerHeight = 68
	panelWidth   = 420
	panelGap     = 28
	columns      = 2
	width        = 2*margin + columns*panelWidth + (columns-1)*panelGap
)

// panelAt returns the top left corner of the i'th panel.
func panelAt(i int, top, panelHeight float64) (x, y float64) {
	return float64(margin + i%columns*(panelWidth+panelGap)), top + float64(i/columns)*panelHeight
}

// canvas is an SVG document being written.
type canvas struct{ strings.Builder }

// newCanvas starts a document with a heading and room for panels below top.
func newCanvas(title, subtitle string, top float64, panels int, panelHeight float64) *canvas {
	height := top + float64((panels+columns-1)/columns)*panelHeight
	c := new(canvas)
	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%d" height="%g" viewBox="0 0 %[1]d %[2]g">`+"\n",
		width, height)
	fmt.Fprintf(c, "<title>%s</title>\n%s", escape(title), style)
	fmt.Fprintf(c, `<rect class="page" x="0.5" y="0.5" width="%d" height="%g" rx="6"/>`+"\n", width-1, height-1)
	c.text(margin, 30, "title", start, title)
	c.text(margin, 49, "note", start, subtitle)
	return c
}

func (c *canvas) finish() string { return c.String() + "</svg>\n" }

// anchor says which part of a text is at its x.
type anchor string

const (
	start  anchor = "start"
	middle anchor = "middle"
	end    anchor = "end"
)

func (c *canvas) text(x, y float64, class string, at anchor, s string) {
	fmt.Fprintf(c, `<text class="%s" x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n", class, x, y, at, escape(s))
}

func (c *canvas) line(class string, x1, y1, x2, y2 float64) {
	fmt.Fprintf(c, `<line class="%s" x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f"/>`+"\n", class, x1, y1, x2, y2)
}

// escape also replaces what XML cannot hold, which a file name might.
func escape(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder never fails
	return b.String()
}
