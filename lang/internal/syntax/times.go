package syntax

import (
	"math/big"
	"regexp"
	"strings"
	"sync"
	"time"
)

// TimeHint says how a time is written.
const TimeHint = "write a time as in RFC 3339, with seconds and an offset: 2026-01-31T09:30:00Z or 2026-01-31T10:30:00+01:00"

// FormatTime returns a count of seconds since 1970 as a time in UTC.
func FormatTime(seconds *big.Int) string {
	return time.Unix(seconds.Int64(), 0).UTC().Format(time.RFC3339)
}

// startsClock reports whether s, which follows a date, starts a time of day.
func startsClock(s string) bool {
	return len(s) > 1 && (s[0] == 'T' || s[0] == 't') && isDigit(rune(s[1]))
}

var clock = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[Tt]\d\d:\d\d:\d\d(?:\.\d+)?([Zz]|[+-](?:[01]\d|2[0-3]):[0-5]\d)?`)
})

// scanTime measures the time at the start of s, whose first n bytes are a date.
func scanTime(s string, n int) (kind, int, *fault) {
	match := clock().FindStringSubmatch(s[n:])
	whole := match != nil && n == len(time.DateOnly)
	if match != nil {
		n += len(match[0])
	}
	rest := run(s[n:], func(r rune) bool {
		return isNamePart(r) || r == ':' || (match == nil || match[1] == "") && (r == '+' || r == '-')
	})
	switch n += rest; {
	case !whole || rest > 0:
		return tBad, n, &fault{cite(s[:n]) + " is not how a time is written", TimeHint}
	case match[1] == "":
		return tBad, n, &fault{cite(s[:n]) + " has no offset, so it is a different moment in each time zone", "end it with Z for UTC, or with an offset such as +01:00"}
	}
	return tTime, n, nil
}

// withoutFraction rounds the text of a tTime token down to the second.
func withoutFraction(s string) string {
	before, fraction, _ := strings.Cut(s, ".")
	return before + fraction[run(fraction, isDigit):]
}

// instant reads a tTime token. It returns nil for an error.
func instant(s string, span Span, problems *Problems) *Term {
	s = strings.ToUpper(s)
	t, err := time.Parse(time.RFC3339, s)
	switch year := t.UTC().Year(); {
	case err != nil:
		problems.Add(span, CodeSyntax, cite(s)+" is not on the calendar or the clock", "hours run to 23, and minutes and seconds to 59")
	case strings.Contains(s, "."):
		problems.Add(span, CodeSyntax, "a time in a policy has no fraction of a second", "write "+withoutFraction(s))
	case year < 1 || year > 9999:
		problems.Add(span, CodeOutOfRange, "times run from 0001-01-01T00:00:00Z to 9999-12-31T23:59:59Z", "")
	default:
		return &Term{Span: span, Kind: Time, Text: s, N: big.NewInt(t.Unix())}
	}
	return nil
}
