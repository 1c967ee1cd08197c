package lint

import (
	"slices"
	"strings"

	"github.com/abec/abec/lang"
)

const ignoreDirective = "abec:ignore"

// ignore is a comment such as "// abec:ignore redundant, unused -- a reason".
type ignore struct {
	span  lang.Span
	rules []string
}

func (p *pass) ignores() []ignore {
	var found []ignore
	for _, c := range p.file.Comments {
		text, _, _ := strings.Cut(strings.TrimLeft(p.text(c), "/"), "--")
		words := strings.Fields(strings.ReplaceAll(text, ",", " "))
		if len(words) > 0 && words[0] == ignoreDirective {
			found = append(found, ignore{c, words[1:]})
		}
	}
	return found
}

// dropIgnored removes the findings that a comment silences. A comment after
// code covers its own line. One on a line of its own covers the next line of
// code, and all of a definition that starts there.
func (p *pass) dropIgnored() {
	ignores := p.ignores()
	if len(ignores) == 0 {
		return
	}
	lastLine := map[int]int{}
	for _, def := range p.definitions {
		lastLine[def.Span.Start.Line] = def.Span.End.Line
	}
	nextCode := p.nextCodeLines()
	type place struct {
		rule string
		line int
	}
	silenced := map[place]bool{}
	for _, ig := range ignores {
		first := nextCode[ig.span.Start.Line]
		last := first
		if first != ig.span.Start.Line {
			last = max(first, lastLine[first])
		}
		for _, name := range ig.rules {
			if checkOptional(name) != nil || first != last && silenced[place{name, first}] {
				continue
			}
			for line := first; line <= last; line++ {
				silenced[place{name, line}] = true
			}
		}
	}
	p.findings = slices.DeleteFunc(p.findings, func(f *Finding) bool { return silenced[place{f.Code, f.Span.Start.Line}] })
}

// nextCodeLines returns for each line number the first line from there on that
// is neither blank nor just a comment, or 0.
func (p *pass) nextCodeLines() []int {
	all := slices.Collect(lines(p.file.Text))
	next := make([]int, len(all)+2)
	for i, line := range slices.Backward(all) {
		next[i+1] = i + 1
		if line = strings.TrimSpace(line); line == "" || strings.HasPrefix(line, "//") {
			next[i+1] = next[i+2]
		}
	}
	return next
}
