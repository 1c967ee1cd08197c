package lint

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

// This file quotes the source for messages, and builds edits to it.

func (p *pass) text(span lang.Span) string { return p.file.Excerpt(span) }

func (p *pass) quote(e lang.Expr) string { return source.Quote(p.file, e) }

func (p *pass) quoteSpan(span lang.Span) string { return source.QuoteSpan(p.file, span) }

// title names a policy in a message.
func title(policy *lang.Definition) string {
	if policy.Name == "" {
		return "the policy"
	}
	return "policy " + source.QuoteName(policy.Name)
}

// mostListed is how many items a message or a finding's Related has room for.
const mostListed = 4

// list joins the first items of total as "a, b and c".
func list(items []string, total int) string {
	if total > len(items) {
		items = append(slices.Clip(items), fmt.Sprintf("%d more", total-len(items)))
	}
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func isLineEnd(c byte) bool { return c == '\r' || c == '\n' }

// advance returns the position that comes text after pos.
func advance(pos lang.Pos, text string) lang.Pos {
	pos.Offset += len(text)
	for line := range source.Lines(text) {
		if isLineEnd(line[len(line)-1]) {
			pos.Line, pos.Column = pos.Line+1, 1
		} else {
			pos.Column += utf8.RuneCountInString(line)
		}
	}
	return pos
}

// lineEndAfter returns the first line end from pos on, and the indent after it.
func (p *pass) lineEndAfter(pos lang.Pos) (end, indent string) {
	rest := p.file.Text[pos.Offset:]
	for line := range source.Lines(rest) {
		end, rest = line[len(strings.TrimRight(line, "\r\n")):], rest[len(line):]
		break
	}
	return cmp.Or(end, "\n"), rest[:len(rest)-len(strings.TrimLeft(rest, " \t"))]
}

func insert(at lang.Pos, text string) Edit { return Edit{lang.Span{Start: at, End: at}, text} }

// replace returns an edit that keeps the comments between from and to, and puts
// text after them.
func (p *pass) replace(from, to lang.Pos, text string) Edit {
	span := lang.Span{Start: from, End: to}
	comments := source.CommentsIn(p.file, span)
	if len(comments) == 0 {
		return Edit{span, text}
	}
	var b strings.Builder
	var newline, indent string
	for i, c := range comments {
		newline, indent = p.lineEndAfter(c.End)
		before := p.file.Text[from.Offset:c.Start.Offset]
		code := strings.TrimRight(before, " \t")
		if i > 0 || code != "" && isLineEnd(code[len(code)-1]) {
			b.WriteString(newline)
		}
		b.WriteString(cmp.Or(before[len(code):], " "))
		b.WriteString(p.text(c))
	}
	if rest := strings.TrimLeft(p.file.Text[to.Offset:], " \t"); text != "" || rest != "" && !isLineEnd(rest[0]) {
		b.WriteString(newline + indent)
	}
	return Edit{span, b.String() + strings.TrimLeft(text, " ")}
}
