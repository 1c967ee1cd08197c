package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/abec/abec/lang/internal/text"
)

const (
	// joiners may stand inside a bare name, between two other characters.
	joiners       = ":-.@/"
	doubleQuotes  = `"“”„`
	singleQuotes  = `'‘’`
	noBreakSpaces = "\u00A0\u2007\u202F"
)

func isNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '_' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
	}
	return unicode.IsLetter(r) && text.Visible(r)
}

func isNamePart(r rune) bool {
	if r < utf8.RuneSelf {
		return isDigit(r) || isNameStart(r)
	}
	return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && text.Visible(r)
}

// nameLength returns the length of the bare name at the start of s.
func nameLength(s string) int {
	n := run(s, isNamePart)
	for n < len(s) && strings.IndexByte(joiners, s[n]) >= 0 {
		more := run(s[n+1:], isNamePart)
		if more == 0 {
			break
		}
		n += 1 + more
	}
	return n
}

// reserved returns the kind of a word that is never a bare name, or else tName.
func reserved(word string) kind {
	if len(word) > len("and") {
		return tName // which spares most names a copy in lower case
	}
	switch lowerKeyword(word) {
	case "and":
		return tAnd
	case "or":
		return tOr
	case "not":
		return tNot
	case "in":
		return tIn
	case "of":
		return tOf
	}
	return tName
}

// lowerKeyword returns word in lower case, or "" if it can be no keyword. It
// leaves out other scripts, in which "İn" would become "in".
func lowerKeyword(word string) string {
	if len(word) > len("september") || run(word, func(r rune) bool { return r < utf8.RuneSelf }) < len(word) {
		return ""
	}
	return strings.ToLower(word)
}

// Name returns name as abec source, quoted only if need be.
func Name(name string) string {
	if isNameStart(firstRune(name)) && nameLength(name) == len(name) && reserved(name) == tName {
		return name
	}
	return Quote(name)
}

// Cite returns name as source for a message, shortened if it is long.
func Cite(name string) string { return text.Clip(Name(name), 60) }

// Quote returns s in double quotes, with every invisible character escaped.
func Quote(s string) string {
	var out strings.Builder
	out.WriteByte('"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			out.WriteByte('\\')
			out.WriteRune(r)
		case text.Visible(r):
			out.WriteRune(r)
		case r == '\n':
			out.WriteString(`\n`)
		case r == '\t':
			out.WriteString(`\t`)
		case r <= 0xFFFF:
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			fmt.Fprintf(&out, `\U%08X`, r)
		}
	}
	out.WriteByte('"')
	return out.String()
}

func isQuote(r rune) bool { return strings.ContainsRune(doubleQuotes+singleQuotes, r) }

// closers returns the characters that end a string that opens with r. Editors
// curl quotes either way, so any of the family ends a curly one.
func closers(r rune) string {
	switch {
	case r < utf8.RuneSelf:
		return string(r)
	case strings.ContainsRune(doubleQuotes, r):
		return doubleQuotes
	}
	return singleQuotes
}

// stringLength returns the length of the quoted string at the start of s.
func stringLength(s string) (int, *fault) {
	open, start := utf8.DecodeRuneInString(s)
	closing, escaped := closers(open), false
	for i, r := range s[start:] {
		if r == '\n' || r == '\r' {
			break
		}
		if !escaped && strings.ContainsRune(closing, r) {
			return start + i + utf8.RuneLen(r), nil
		}
		escaped = !escaped && r == '\\'
	}
	return lineLength(s), &fault{"this string is never closed", "end it on the same line, with the kind of quote that starts it"}
}

// unquote returns the text of a quoted string. A no-break space is read as the
// space that its author saw; the escape \u00A0 gives a real one.
func unquote(quoted string) (string, *fault) { return unquoteWith(quoted, noBreakSpaces) }

// unquoteWith is unquote, given the characters to read as a space.
func unquoteWith(quoted, spaces string) (string, *fault) {
	_, open := utf8.DecodeRuneInString(quoted)
	_, closing := utf8.DecodeLastRuneInString(quoted)
	s := quoted[open : len(quoted)-closing]
	if !strings.ContainsAny(s, `\`+spaces) {
		return s, nil
	}
	var out strings.Builder
	for s != "" {
		r, n := utf8.DecodeRuneInString(s)
		if r == '\\' {
			if r, n = unescape(s); n == 0 {
				return "", &fault{"unknown or incomplete escape at " + cite(text.Clip(s, 6)), `write a backslash as \\ and a code point as \u00E9`}
			}
		} else if strings.ContainsRune(spaces, r) {
			r = ' '
		}
		out.WriteRune(r)
		s = s[n:]
	}
	return out.String(), nil
}

// unescape reads one of Go's or JSON's escapes, and returns length 0 for one
// that is unknown or gives no whole character.
func unescape(s string) (r rune, length int) {
	if r, n := utf8.DecodeRuneInString(s[1:]); isQuote(r) || r == '/' {
		return r, 1 + n
	}
	const pair = len(`\uD83D\uDE00`)
	if len(s) >= pair && s[1] == 'u' && s[6:8] == `\u` {
		high, errHigh := strconv.ParseUint(s[2:6], 16, 16)
		low, errLow := strconv.ParseUint(s[8:pair], 16, 16)
		if r := utf16.DecodeRune(rune(high), rune(low)); errHigh == nil && errLow == nil && r != utf8.RuneError {
			return r, pair
		}
	}
	r, multibyte, tail, err := strconv.UnquoteChar(s, '"')
	if err != nil || !multibyte && r >= utf8.RuneSelf {
		return 0, 0
	}
	return r, len(s) - len(tail)
}
