package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/abec/abec/lang/internal/text"
)

// The files foreign_*.go recognise how other ABE libraries write policies, so
// that an error can name the notation and show the same policy in abec. They
// look only at text that is an error in any case, and never make it valid.

// maxShown is the most bytes of the user's input that a hint restates.
const maxShown = 240

// foreignName reports a name that goes on where a bare name, n bytes long, must end.
func (s *scanner) foreignName(n int) bool {
	rest := s.rest()
	if !s.runsOn(rest[n:]) {
		return false
	}
	word := rest[:wordLength(rest)]
	if len(word) <= n {
		return false
	}
	switch head, tail := word[:n], word[n:]; {
	case strings.HasPrefix(tail, "::") && isNamePart(firstRune(tail[len("::"):])) && strings.Count(word, ":") == len("::"):
		s.dimension(head, len(word))
	case tail == ":" && strings.HasPrefix(rest[len(word):], " *"):
		s.wildcard(word + " *")
	case tail == ":":
		return false // a declaration, or a label: see [parser.labelHint]
	case strings.HasSuffix(word, "*") || strings.Contains(word, ":*"):
		s.wildcard(word)
	case strings.Trim(strings.Map(dropNamePart, word), "*+()") == "" && !strings.HasSuffix(word, "+"):
		return false // a formula
	case tail[0] == '&':
		if strings.Trim(strings.Map(dropNamePart, word), "&"+joiners) != "" || strings.HasSuffix(word, "&") {
			return false
		}
		s.fail(len(word), fault{`"&" is not an operator`, fmt.Sprintf("write %s, or %s if it is one name", strings.ReplaceAll(word, "&", " and "), Quote(word))})
	default:
		s.fail(len(word), fault{"this name needs quotes", quoteHint(withoutInnerQuotes(word))})
	}
	return true
}

// foreignAddress reports a name such as 10.0.0.1 or 2@auth, which is no attempt at a number.
func (s *scanner) foreignAddress() bool {
	word := s.rest()[:wordLength(s.rest())]
	dotted := strings.Count(word, ".") >= 3 && !strings.Contains(word, "..") && !strings.Contains(word, ".000")
	if !dotted && !strings.Contains(word, "@") {
		return false
	}
	s.fail(len(word), fault{"a bare name cannot start with a digit", quoteHint(word)})
	return true
}

func quoteHint(name string) string { return "put all of it in quotes: " + Quote(name) }

func dropNamePart(r rune) rune {
	if isNamePart(r) {
		return -1
	}
	return r
}

// runsOn reports whether after, which touches the end of a bare name, is surely an error.
func (s *scanner) runsOn(after string) bool {
	if after == "" {
		return false
	}
	switch c := after[0]; c {
	case ':':
		return lowerKeyword(s.text(s.last())) != string(AttrKeyword)
	case '-':
		// In brackets, a--5 is the range from a to -5.
		last := s.last().kind
		return strings.HasPrefix(after, "--") && (!isDigit(firstRune(after[2:])) || last != tOpen && last != tOpenSet && last != tComma)
	case '.', '/', '&':
		return len(after) == 1 || after[1] != c
	case '\'':
		_, unclosed := stringLength(after) // as in O'Brien
		return unclosed != nil
	case '@', '+', '*', '#', '$', '%', '?', '^', '~', '\\', '[':
		return true
	}
	return false
}

// wordLength returns the length of what someone may have meant as one name at
// the start of s, or 0 if that is in doubt.
func wordLength(s string) int {
	s, more := s[:min(len(s), maxShown)], len(s) > maxShown
	depth := 0
	for i := 0; i < len(s); {
		r, n := utf8.DecodeRuneInString(s[i:])
		ends := strings.HasPrefix(s[i:], "&&") || strings.ContainsRune("|,;)}<>≤≥≠", r) || strings.HasPrefix(s[i:], "!=") ||
			r == '=' && !strings.Contains(s[:i], "://")
		switch {
		case r == '(' || r == '{':
			depth++
		case depth > 0 && (r == ')' || r == '}'):
			depth--
		case isQuote(r) && i > 0 && s[i-1] == ':':
			var unclosed *fault
			if n, unclosed = stringLength(s[i:]); unclosed != nil {
				return 0
			}
		case r == ' ' || !text.Visible(r) || ends && depth == 0:
			if depth > 0 {
				return 0
			}
			return i
		}
		i += n
	}
	if more || depth > 0 {
		return 0
	}
	return len(s)
}

// withoutInnerQuotes turns email:"kim" into email:kim.
func withoutInnerQuotes(word string) string {
	prefix, value, _ := strings.Cut(word, ":")
	if !isQuote(firstRune(value)) {
		return word
	}
	if n, f := stringLength(value); f == nil && n == len(value) {
		if inner, f := unquote(value); f == nil {
			return prefix + ":" + inner
		}
	}
	return word
}

// wildcard reports the word that the text goes on with, which has a star.
func (s *scanner) wildcard(word string) {
	hint := "no policy allows every list; give everyone one tag, and ask for that"
	if before, after, _ := strings.Cut(strings.ReplaceAll(word, " ", ""), "*"); word != "*" {
		hint = fmt.Sprintf("name each tag that it stands for, as in (%s or %s), or give all their holders one more tag\n%s in quotes is one tag, star and all",
			Name(before+"a"+after), Name(before+"b"+after), Quote(word))
	} else if last := s.last().kind; last == tCompare || last == tColon {
		hint = "name each value that it stands for, or give all their holders one more tag"
	}
	s.fail(len(word), fault{"there are no wildcards", hint})
}

// dimension reports Dept::HR, which is n bytes long and starts with head. In
// CoverCrypt both sides may be several words.
func (s *scanner) dimension(head string, n int) {
	colons, end := s.pos+len(head), s.pos+n
	for !s.first && s.last().kind == tName && statementKind(s.text(s.last())) == tName && colons-s.last().Start < maxShown {
		s.pos, s.first, s.tokens = s.last().Start, s.last().first, s.tokens[:len(s.tokens)-1]
	}
	for end-colons < maxShown {
		next := end + run(s.src[end:], isBlank)
		more := nameLength(s.src[next:])
		if more == 0 || next == end || reserved(s.src[next:next+more]) != tName {
			break
		}
		end = next + more
	}
	attr, value := Cite(s.src[s.pos:colons]), Cite(s.src[colons+len("::"):end])
	s.fail(end-s.pos, fault{`"::" joins a dimension and its value in Cosmian CoverCrypt, but not in abec`, fmt.Sprintf(
		"declare the dimension with all its values: attr %[1]s: enum(%[2]s, other)\nand write: %[1]s == %[2]s\n"+
			"for a hierarchy, declare attr %[1]s: ordered(lower, %[2]s, higher); a key that also opens the lower levels has %[1]s <= %[2]s\n"+
			"if it is only a tag, quote it: %[3]s", attr, value, Quote(text.Clip(s.src[s.pos:end], maxShown)))})
}

// labelHint explains the colon at token at, which has a space beside it.
func (p *parser) labelHint(at int) string {
	label, value := p.at(at-1), p.at(at+1)
	name, written := text.Clip(p.text(label), maxShown), text.Clip(p.text(value), maxShown)
	switch word := lowerKeyword(written); {
	case label.kind != tName || value.kind == tBad:
		return ""
	case value.kind == tCompare:
		return "a comparison has no colon: write " + name + " " + written + " " + text.Clip(p.text(p.at(at+2)), maxShown)
	case value.kind == tOpen:
		return fmt.Sprintf("a prefix does not reach into parentheses: write it in each tag, as in (%[1]s:a or %[1]s:b)", name)
	case p.at(at+2).kind == tDots || word == "date" || UintWidth(word) > 0 || p.at(at+2).kind == tOpen && (word == "enum" || word == "ordered"):
		return "a declaration starts with attr, as in: attr " + name + ": TYPE"
	case !isValue(value.kind) || value.first:
		return "quote a name that ends in a colon: " + Quote(name+":")
	}
	tag := Name(withoutInnerQuotes(name + ":" + written))
	hint := "a colon in a tag has no spaces round it, as in " + tag + "; otherwise quote the tag"
	if label.End < p.at(at).Start {
		return hint
	}
	// This is how circl's tkn20 writes it, where a label has one value and may be negated.
	if value.kind != tString {
		written = Quote(written)
	}
	return fmt.Sprintf("a policy for circl's tkn20 needs --from tkn20, and --target tkn20-labels to keep its keys working\n"+
		"in abec's own syntax, declare attr %[1]s: string, and write %[1]s == %[2]s\n", name, written) + hint
}
