// Package lookalike finds names that a reader is likely to take for each other,
// and characters that a reader cannot see.
package lookalike

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Difference says how two names differ. Its value completes "differs only in".
type Difference string

// The differences, from the most to the least likely to be a mistake.
const (
	Homoglyph   Difference = "characters that look the same"
	Case        Difference = "letter case"
	Punctuation Difference = "accents or punctuation"
	Edit        Difference = "one letter"
)

// Pair is two indexes into a list of names, with A less than B.
type Pair struct {
	A, B       int
	Difference Difference
}

// Pairs returns the pairs of distinct names that look like two spellings of
// one. Where more than two do, each is paired with the first. Its time is
// linear in the number of names.
func Pairs(names []string) []Pair {
	m := matcher{names: names, seen: map[[2]int]bool{}}
	m.group(Homoglyph, skeleton)
	m.group(Case, fold)
	m.group(Punctuation, func(name string) string { return plain(fold(name)) })
	m.edits()
	return m.pairs
}

type matcher struct {
	names []string
	pairs []Pair
	seen  map[[2]int]bool
}

func (m *matcher) add(a, b int, d Difference) {
	key := [2]int{min(a, b), max(a, b)}
	if a != b && !m.seen[key] {
		m.seen[key] = true
		m.pairs = append(m.pairs, Pair{key[0], key[1], d})
	}
}

// group pairs the names that have the same key.
func (m *matcher) group(d Difference, key func(string) string) {
	first := make(map[string]int, len(m.names))
	for i, name := range m.names {
		k := key(name)
		if j, ok := first[k]; ok {
			m.add(j, i, d)
		} else {
			first[k] = i
		}
	}
}

func fold(name string) string {
	if IsASCII(name) {
		return strings.ToLower(name)
	}
	return cases.Fold().String(name)
}

// plain drops the accents of Latin letters and the separators between words.
// Those between numbers stay, or 1.12 would be 11.2.
func plain(name string) string {
	runes := []rune(norm.NFD.String(name))
	var b strings.Builder
	for i, r := range runes {
		if i > 0 {
			accent := unicode.Is(unicode.Mn, r) && unicode.Is(unicode.Latin, runes[i-1])
			separator := strings.ContainsRune("_-.: ", r) && unicode.IsLetter(runes[i-1]) || r == ' ' && i == len(runes)-1
			if accent || separator {
				continue
			}
		}
		b.WriteRune(r)
	}
	return strings.TrimLeft(b.String(), " ")
}

// A slip in a shorter word is as likely to be another word.
const (
	shortestSlip         = 4
	shortestSubstitution = 5
	longestName          = 100
)

// blank is a name without its letter at one index.
type blank struct {
	rest  string
	index int
}

// filler is a name that has a letter in a blank.
type filler struct {
	name   int
	letter rune
	word   []rune
	last   bool // the letter ends its word
}

// edits pairs names that differ by one letter, or by a swap of two, inside one
// word. Digits, short words and first letters are what tell the members of a
// family apart (Ward_7, Site_NE, Reader and Leader), so they do not count.
func (m *matcher) edits() {
	index := make(map[string]int, len(m.names))
	fillers := map[blank][]filler{}
	var blanks []blank
	for i, name := range m.names {
		original, lower := []rune(name), []rune(strings.ToLower(name))
		if _, repeated := index[string(lower)]; repeated || len(lower) > longestName {
			continue
		}
		index[string(lower)] = i
		for from, to := range words(original) {
			word := lower[from:to]
			if len(word) < shortestSlip || strings.Trim(string(word), "ivx") == "" {
				continue
			}
			for at := from; at < to; at++ {
				if at+1 < to {
					if j, ok := index[swapped(lower, at)]; ok {
						m.add(i, j, Edit)
					}
				}
				if at > from {
					b := blank{string(lower[:at]) + string(lower[at+1:]), at}
					if fillers[b] == nil {
						blanks = append(blanks, b)
					}
					fillers[b] = append(fillers[b], filler{i, lower[at], word, at == to-1})
				}
			}
		}
	}
	for _, b := range blanks {
		switch f := fillers[b]; len(f) {
		case 1:
			if j, ok := index[b.rest]; ok {
				m.add(f[0].name, j, Edit)
			}
		case 2: // more make a family
			if len(f[0].word) >= shortestSubstitution && !deliberate(f[0], f[1]) {
				m.add(f[0].name, f[1].name, Edit)
			}
		}
	}
}

// deliberate reports whether two last letters are a series, as in groupa and
// groupb, or the roles of Employee and Employer.
func deliberate(a, b filler) bool {
	both := func(letters string) bool {
		return strings.ContainsRune(letters, a.letter) && strings.ContainsRune(letters, b.letter)
	}
	return a.last && (both("abcdef") || both("xyz") || both("er") && a.word[len(a.word)-2] == 'e')
}

func swapped(runes []rune, at int) string {
	return string(runes[:at]) + string([]rune{runes[at+1], runes[at]}) + string(runes[at+2:])
}
