package lint

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/compiler/lint/internal/lookalike"
	"github.com/abec/abec/lang"
)

// This file quotes the source for messages, and builds edits to it.

func (p *pass) text(span lang.Span) string { return p.file.Excerpt(span) }

// quote returns e as the source has it, on one line and cut short if long.
func (p *pass) quote(e lang.Expr) string {
	span := unparen(e).Extent()
	if p.imported(span) { // whose comments are not known
		text := lang.FormatExpr(unparen(e))
		return quoteText(text, lang.Span{End: lang.Pos{Offset: len(text)}}, nil)
	}
	return p.quoteSpan(span)
}

func (p *pass) quoteSpan(span lang.Span) string {
	return quoteText(p.file.Text, span, p.commentsIn(span))
}

func quoteText(text string, span lang.Span, comments []lang.Span) string {
	const longest = 60
	var b strings.Builder
	count := 0
	for at := span.Start.Offset; at < span.End.Offset; {
		r, size := utf8.DecodeRuneInString(text[at:])
		switch {
		case count == longest:
			return "'" + visible(b.String()) + "...'"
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
	return "'" + visible(b.String()) + "'"
}

// visible spells out the characters of s that a terminal would hide or obey.
func visible(s string) string {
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

func quoteName(name string) string { return "'" + visible(name) + "'" }

// describeType says what values attr has, unless that would take long.
func describeType(attr *lang.Attribute) string {
	const mostValues = 12
	if n := len(attr.Type.Values); n > mostValues {
		return fmt.Sprintf("%s has %d values", visible(attr.Name), n)
	}
	return visible(attr.Name + " is " + attr.Type.String())
}

// title names a policy in a message.
func title(policy *lang.Definition) string {
	if policy.Name == "" {
		return "the policy"
	}
	return "policy " + quoteName(policy.Name)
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

// commentsIn returns the comments that start within span.
func (p *pass) commentsIn(span lang.Span) []lang.Span {
	find := func(pos lang.Pos) int {
		i, _ := slices.BinarySearchFunc(p.file.Comments, pos.Offset, func(c lang.Span, at int) int { return c.Start.Offset - at })
		return i
	}
	return p.file.Comments[find(span.Start):find(span.End)]
}

// lines yields each line with its end, which is LF, CRLF or CR.
func lines(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for text != "" {
			end := strings.IndexAny(text, "\r\n") + 1
			switch {
			case end == 0:
				end = len(text)
			case strings.HasPrefix(text[end-1:], "\r\n"):
				end++
			}
			if !yield(text[:end]) {
				return
			}
			text = text[end:]
		}
	}
}

func isLineEnd(c byte) bool { return c == '\r' || c == '\n' }

// advance returns the position that comes text after pos.
func advance(pos lang.Pos, text string) lang.Pos {
	pos.Offset += len(text)
	for line := range lines(text) {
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
	for line := range lines(rest) {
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
	comments := p.commentsIn(span)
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
