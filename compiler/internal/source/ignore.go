package source

import (
	"iter"
	"slices"
	"strings"

	"github.com/abec/abec/lang"
)

const ignoreDirective = "abec:ignore"

// Ignore is a comment such as "// abec:ignore redundant, unused -- a reason".
type Ignore struct {
	Span  lang.Span
	Rules []string
}

// Ignores returns the comments of that kind in f's own text.
func Ignores(f *lang.File) []Ignore {
	var found []Ignore
	for _, c := range f.Comments {
		text, _, _ := strings.Cut(strings.TrimLeft(f.Excerpt(c), "/"), "--")
		words := strings.Fields(strings.ReplaceAll(text, ",", " "))
		if len(words) > 0 && words[0] == ignoreDirective {
			found = append(found, Ignore{c, words[1:]})
		}
	}
	return found
}

// Place is a rule on one line.
type Place struct {
	Rule string
	Line int
}

// Silenced returns where the comments of f's own text silence the rules for which
// optional holds. A comment after code covers its own line. One on a line of its
// own covers the next line of code, and all of a definition that starts there.
func Silenced(f *lang.File, optional func(rule string) bool) map[Place]bool {
	ignores := Ignores(f)
	if len(ignores) == 0 {
		return nil
	}
	lastLine := map[int]int{}
	for _, def := range slices.Concat(f.Lets, f.Policies, f.Faulty) {
		if imp, _ := f.Locate(def.Span); imp == nil {
			lastLine[def.Span.Start.Line] = def.Span.End.Line
		}
	}
	nextCode := nextCodeLines(f.Text)
	silenced := map[Place]bool{}
	for _, ig := range ignores {
		first := nextCode[ig.Span.Start.Line]
		last := first
		if first != ig.Span.Start.Line {
			last = max(first, lastLine[first])
		}
		for _, name := range ig.Rules {
			if !optional(name) || first != last && silenced[Place{name, first}] {
				continue
			}
			for line := first; line <= last; line++ {
				silenced[Place{name, line}] = true
			}
		}
	}
	return silenced
}

// nextCodeLines returns for each line number the first line from there on that
// is neither blank nor just a comment, or 0.
func nextCodeLines(text string) []int {
	all := slices.Collect(Lines(text))
	next := make([]int, len(all)+2)
	for i, line := range slices.Backward(all) {
		next[i+1] = i + 1
		if line = strings.TrimSpace(line); line == "" || strings.HasPrefix(line, "//") {
			next[i+1] = next[i+2]
		}
	}
	return next
}

// Lines yields each line with its end, which is LF, CRLF or CR.
func Lines(text string) iter.Seq[string] {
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
