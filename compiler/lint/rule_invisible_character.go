package lint

import (
	"slices"

	"github.com/abec/abec/compiler/internal/lookalike"
	"github.com/abec/abec/lang"
)

var invisibleRule = &rule{
	Rule: Rule{"invisible-character", lang.Error, "The source has an invisible or bidirectional control character."},
	run: func(p *pass) {
		if slices.ContainsFunc(p.errors, isEncodingError) {
			return
		}
		text, comments := p.file.Text, p.file.Comments
		pos, before := lang.Pos{Line: 1, Column: 1}, rune(0)
		for at, r := range text {
			shapes := lookalike.Shapes(before, r)
			before = r
			if !lookalike.Invisible(r) || shapes {
				continue
			}
			for len(comments) > 0 && comments[0].End.Offset <= at {
				comments = comments[1:]
			}
			inComment := len(comments) > 0 && comments[0].Start.Offset <= at
			what := "cannot be seen, and makes a name differ from the one that it looks like"
			if lookalike.Reorders(r) {
				what = "can make the line look different from how it is read"
			} else if inComment {
				continue
			}
			pos = advance(pos, text[pos.Offset:at])
			span := lang.Span{Start: pos, End: advance(pos, string(r))}
			f := p.report(span, "delete it", "%s %s", describeRune(r), what)
			f.Fix = &Fix{Message: "delete it", Edits: []Edit{{Span: span}}}
		}
	},
}
