package lint

import (
	"strings"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

var exclusiveRangeRule = &rule{
	Rule: Rule{"exclusive-range", lang.Warning, "A range in parentheses excludes both its ends."},
	run: func(p *pass) {
		each(p, func(in *lang.In) {
			// A chain such as 2 < x < 5 has open ends too, but says so.
			r := in.Ranges[0]
			if !r.OpenLo || !r.OpenHi || !strings.HasSuffix(p.text(in.Span), ")") || !hasValues(r) {
				return
			}
			meant := spellRange(p, in, lang.Range{Lo: r.Lo, Hi: r.Hi})
			actual := spellRange(p, in, r)
			f := p.report(in.Span, "write "+actual+" to say so, or "+meant+" to include them",
				"%s excludes both %s and %s", p.quote(in), in.Attr.Type.Format(r.Lo.Value), in.Attr.Type.Format(r.Hi.Value))

			head := p.text(lang.Span{Start: in.Span.Start, End: r.Lo.Span.Start})
			if open := strings.LastIndexByte(head, '('); open > 0 && len(source.CommentsIn(p.file, in.Span)) == 0 {
				text := actual
				if !separates(head[open-1]) {
					text = " " + text
				}
				f.Fix = p.equivalentFix("write "+actual, p.replace(advance(in.Span.Start, head[:open]), in.Span.End, text))
			}
		})
	},
}

// spellRange writes the values of r as a range that includes its ends.
func spellRange(p *pass, in *lang.In, r lang.Range) string {
	first, last := ends(r)
	lo := in.Attr.Type.Format(first) + widthSuffix(p, r.Lo)
	hi := in.Attr.Type.Format(last) + widthSuffix(p, r.Hi)
	if p.file.Dialect == lang.OpenABE {
		return "{" + lo + "-" + hi + "}"
	}
	return lo + ".." + hi
}

// widthSuffix returns the "#8" of a constant written 5#8, and otherwise "".
func widthSuffix(p *pass, c lang.Constant) string {
	text := p.text(c.Span)
	if i := strings.IndexByte(text, '#'); i >= 0 {
		return text[i:]
	}
	return ""
}
