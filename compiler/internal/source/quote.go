package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/compiler/internal/lookalike"
	"github.com/abec/abec/lang"
)

// Quote returns e as the source has it, on one line and cut short if long.
func Quote(f *lang.File, e lang.Expr) string {
	span := Unparen(e).Extent()
	if imp, _ := f.Locate(span); imp != nil { // whose comments are not known
		text := lang.FormatExpr(Unparen(e))
		return quoteText(text, lang.Span{End: lang.Pos{Offset: len(text)}}, nil)
	}
	if f.Dialect == lang.TKN20 && underNot(f, Unparen(e)) {
		return "'not (" + strings.Trim(QuoteSpan(f, span), "'") + ")'"
	}
	return QuoteSpan(f, span)
}

// underNot reports whether e, in the dialect TKN20, means the opposite of its own
// text, because a "not" before it was pushed into it.
func underNot(f *lang.File, e lang.Expr) (opposite bool) {
	first := e
	for len(Children(first)) > 0 {
		if _, ok := first.(*lang.Not); ok {
			opposite = !opposite
		}
		first = Children(first)[0]
	}
	// Only parentheses and nots can stand before the first label.
	written := strings.Count(f.Text[e.Extent().Start.Offset:first.Extent().Start.Offset], "not")
	return opposite != (written%2 == 1)
}

// QuoteSpan is [Quote] for a span of f's own text.
func QuoteSpan(f *lang.File, span lang.Span) string {
	return quoteText(f.Text, span, CommentsIn(f, span))
}

func quoteText(text string, span lang.Span, comments []lang.Span) string {
	const longest = 60
	var b strings.Builder
	count := 0
	for at := span.Start.Offset; at < span.End.Offset; {
		r, size := utf8.DecodeRuneInString(text[at:])
		switch {
		case count == longest:
			return "'" + Visible(b.String()) + "...'"
		case len(comments) > 0 && comments[0].Start.Offset == at:
			size, comments = comments[0].End.Offset-at, comments[1:]
		case !strings.ContainsRune(" \t\r\n", r):
			b.WriteRune(r)
			count++
		case !strings.HasSuffix(b.String(), " "):
			b.WriteByte(' ')
			count++
		}
		at += size
	}
	return "'" + Visible(b.String()) + "'"
}

// Visible spells out the characters of s that a terminal would hide or obey.
func Visible(s string) string {
	var b strings.Builder
	for _, r := range s {
		if lookalike.Invisible(r) || r < ' ' {
			fmt.Fprintf(&b, "<%U>", r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// QuoteName returns a name in quotes.
func QuoteName(name string) string { return "'" + Visible(name) + "'" }

// DescribeType says what values attr has, unless that would take long.
func DescribeType(attr *lang.Attribute) string {
	const mostValues = 12
	if n := len(attr.Type.Values); n > mostValues {
		return fmt.Sprintf("%s has %d values", Visible(attr.Name), n)
	}
	return Visible(attr.Name + " is " + attr.Type.String())
}

// CommentsIn returns the comments that start within span.
func CommentsIn(f *lang.File, span lang.Span) []lang.Span {
	find := func(pos lang.Pos) int {
		i, _ := slices.BinarySearchFunc(f.Comments, pos.Offset, func(c lang.Span, at int) int { return c.Start.Offset - at })
		return i
	}
	return f.Comments[find(span.Start):find(span.End)]
}
