package text

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// Nearest returns the candidate that name is most likely a misspelling of, or
// "" if none is close or there are too many to compare.
// Ties go to the first in sorted order.
func Nearest(name string, candidates iter.Seq[string]) string {
	const longest, mostCandidates = 64, 10_000
	if len(name) > longest {
		return ""
	}
	want := []rune(strings.ToLower(name))
	best, limit := "", min(2, len(want)/3)
	count := 0
	for c := range candidates {
		if count++; count > mostCandidates {
			return ""
		}
		if extra := utf8.RuneCountInString(c) - len(want); max(extra, -extra) > limit {
			continue
		}
		d := distance(want, []rune(strings.ToLower(c)))
		if d < limit || d == limit && (best == "" || c < best) {
			best, limit = c, d
		}
	}
	return best
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b []rune) int {
	n := len(b) + 1
	cells := make([]int, 3*n)
	older, old, row := cells[:n], cells[n:2*n], cells[2*n:]
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, row[j]+1, old[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
