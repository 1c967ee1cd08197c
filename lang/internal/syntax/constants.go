package syntax

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const (
	secondsInDay = 24 * 60 * 60
	minusSigns   = "-−–"
	dateHint     = "write a date as year-month-day, such as 2024-03-04"
)

// FormatDate returns a count of days since 1970 as year-month-day.
func FormatDate(days *big.Int) string {
	return time.Unix(days.Int64()*secondsInDay, 0).UTC().Format(time.DateOnly)
}

// month returns the month that word names, in full or by three letters, or 0.
func month(word string) time.Month {
	if len(word) < len("May") {
		return 0
	}
	for m := time.January; m <= time.December; m++ {
		if name := m.String(); (len(word) == 3 || len(word) == len(name)) && strings.EqualFold(word, name[:len(word)]) {
			return m
		}
	}
	return 0
}

func startsWithMonth(s string) bool { return month(s[:run(s, unicode.IsLetter)]) != 0 }

// minusLength returns the length of the minus sign at the start of s, or 0.
func minusLength(s string) int {
	if r, n := utf8.DecodeRuneInString(s); strings.ContainsRune(minusSigns, r) {
		return n
	}
	return 0
}

// digitGroups returns the runs of digits at the start of s that single
// separators join, and the length of them all.
func digitGroups(s string, separator byte, most int) (groups []string, n int) {
	for {
		digits := run(s[n:], isDigit)
		groups, n = append(groups, s[n:n+digits]), n+digits
		if len(groups) == most || n == len(s) || s[n] != separator || !isDigit(firstRune(s[n+1:])) {
			return groups, n
		}
		n++
	}
}

// scanNumber measures the number or year-month-day date at the start of s,
// which is a digit.
func scanNumber(s string) (kind, int, *fault) {
	n := run(s, isDigit)
	if n+1 < len(s) && isDigit(rune(s[n+1])) {
		switch s[n] {
		case '-', '/', '.':
			if groups, length := digitGroups(s, s[n], 3); len(groups) == 3 || s[n] != '-' {
				return scanGroups(s, groups, length)
			}
		case '#':
			n += 1 + run(s[n+1:], isDigit)
		}
	}
	if isNamePart(firstRune(s[n:])) {
		n = max(n+run(s[n:], isNamePart), nameLength(s))
		return tBad, n, &fault{cite(s[:n]) + " is not a number", "write a number in plain digits; quote a name that starts with a digit"}
	}
	return tNumber, n, nil
}

// scanGroups judges s[:n], which is two or three groups of digits.
func scanGroups(s string, groups []string, n int) (kind, int, *fault) {
	separator, written := s[len(groups[0])], cite(s[:n])
	switch {
	case separator == '.' && (len(groups) == 2 || len(groups[1]) == 3):
		return tBad, n, &fault{written + " is not a whole number", "numbers have no fractions and no separators; count in a smaller unit, such as cents"}
	case len(groups) == 2 || len(groups[0]) != 4 || len(groups[1]) > 2 || len(groups[2]) > 2:
		return tBad, n, &fault{written + " is ambiguous as a date: countries order the day and the month differently", dateHint}
	case separator != '-':
		return tBad, n, &fault{written + " is not how a date is written", "write " + strings.Join(groups, "-")}
	case startsClock(s[n:]):
		return scanTime(s, n)
	case isNamePart(firstRune(s[n:])):
		return tBad, n + nameLength(s[n:]), &fault{"a date is a whole day, without a time", "write " + s[:n]}
	}
	return tDate, n, nil
}

// scanThousands finds a number such as 1,000 at the start of s, which in a set
// could also be two numbers. In the middle of a run such as 1,2,100 only a
// group that starts with 0 is suspect.
func scanThousands(s string, midRun bool) (int, *fault) {
	n := run(s, isDigit)
	if n > 3 || !strings.HasPrefix(s[n:], ",") || run(s[n+1:], isDigit) != 3 {
		return 0, nil
	}
	padded := s[n+1] == '0'
	if midRun && !padded {
		return 0, nil
	}
	groups, n := digitGroups(s, ',', MaxDigits)
	for _, g := range groups[1:] {
		if len(g) != 3 && !padded {
			return 0, nil
		}
	}
	return n, &fault{
		cite(s[:n]) + " is ambiguous: a comma may group thousands or separate values",
		fmt.Sprintf("write %s for one number, or put a space after each comma", cite(strings.Join(groups, ""))),
	}
}

// scanNamedDate measures "May 1, 2016" or "May 1-10, 2016" at the start of s,
// whose first word is n bytes long. It returns tName where no date starts.
func scanNamedDate(s string, n int) (kind, int, *fault) {
	word := n
	// step moves past blanks and then past what length measures.
	step := func(length func(string) int) bool {
		from := n + run(s[n:], isBlank)
		more := length(s[from:])
		if more > 0 {
			n = from + more
		}
		return more > 0
	}
	digits := func(s string) int { return run(s, isDigit) }
	comma := func(s string) int { return len(s) - len(strings.TrimPrefix(s, ",")) }
	if !step(digits) || month(s[:word]) == 0 {
		return tName, word, nil
	}
	k, ok := tDate, true
	if step(minusLength) {
		k, ok = tDays, step(digits)
	}
	if ok && step(comma) && step(digits) && !isNamePart(firstRune(s[n:])) {
		return k, n, nil
	}
	step(digits)
	return tBad, n, &fault{cite(s[:n]) + " is not a whole date", "write 2016-05-01, or May 1, 2016"}
}

// scanConstant measures the number or date at the start of s. It returns tName
// where there is none.
func scanConstant(s string) (kind, int, *fault) {
	sign := minusLength(s)
	if !isDigit(firstRune(s[sign:])) {
		return scanNamedDate(s, run(s, unicode.IsLetter))
	}
	if n, f := scanThousands(s[sign:], false); f != nil {
		return tBad, sign + n, f
	}
	k, n, f := scanNumber(s[sign:])
	if (k == tDate || k == tTime) && sign > 0 {
		return tBad, sign + n, &fault{"a date cannot be negative", dateHint}
	}
	return k, sign + n, f
}

// Constant reads the text of a list's value as a number, a date or a time. It
// returns nil for an error, and t itself if the text is a name.
func Constant(t *Term, problems *Problems) *Term {
	if !t.IsName() {
		return t
	}
	k, n, f := scanConstant(t.Text)
	switch {
	case k == tName:
		return t
	case f == nil && k == tNumber && startsWithMonth(strings.TrimLeft(t.Text[n:], " .-/")):
		f = &fault{cite(t.Text) + " is not how a date is written", dateHint}
	case f == nil && k == tDate && strings.HasPrefix(t.Text[n:], " ") && strings.Contains(t.Text[n:], ":"):
		f = &fault{cite(t.Text) + " is not how a time is written", TimeHint}
	case f == nil && (n < len(t.Text) || k == tDays):
		f = &fault{cite(t.Text) + " is not one whole number or date", "an attribute holds one value; separate attributes with |"}
	case f == nil && k == tNumber:
		return number(t.Text, t.Span, problems)
	case f == nil && k == tTime:
		return instant(withoutFraction(t.Text), t.Span, problems)
	case f == nil:
		return dates(t.Text, t.Span, problems).Lo
	}
	problems.Add(t.Span, CodeSyntax, f.message, f.hint)
	return nil
}

// number reads a token such as -5 or 5#4. It returns nil for an error.
func number(s string, span Span, problems *Problems) *Term {
	sign := minusLength(s)
	digits, width, sized := strings.Cut(s[sign:], "#")
	if len(digits) > MaxDigits {
		problems.Add(span, CodeLimit, fmt.Sprintf("this number is longer than the limit of %d digits", MaxDigits), "")
		return nil
	}
	t := &Term{Span: span, Kind: Number, N: new(big.Int)}
	if small, err := strconv.ParseUint(digits, 10, 64); err == nil {
		t.N.SetUint64(small)
	} else {
		t.N.SetString(digits, 10)
	}
	if sign > 0 {
		t.N.Neg(t.N)
	}
	if sized {
		if t.Width = UintWidth("uint" + strings.TrimLeft(width, "0")); t.Width == 0 {
			problems.Add(span, CodeSyntax, cite("#"+width)+" is not a width", "the widths are #4, #8, #16, #32 and #64")
			return nil
		}
	}
	return t
}

// UintWidth returns N for the name of a type uintN, and otherwise 0.
func UintWidth(word string) int {
	switch word {
	case "uint4", "uint8", "uint16", "uint32", "uint64":
		n, _ := strconv.Atoi(word[len("uint"):])
		return n
	}
	return 0
}

// dates reads a tDate or tDays token. An end that is in error is nil.
func dates(s string, span Span, problems *Problems) Range {
	var fields []int
	for _, digits := range strings.FieldsFunc(s, func(r rune) bool { return !isDigit(r) }) {
		n, _ := strconv.Atoi(digits) // too large a number saturates, and so is no date
		fields = append(fields, n)
	}
	m := month(s[:run(s, unicode.IsLetter)])
	year, firstDay, lastDay := fields[len(fields)-1], fields[0], fields[len(fields)-2]
	if m == 0 {
		year, m, firstDay, lastDay = fields[0], time.Month(fields[1]), fields[2], fields[2]
	} else if len(s)-strings.LastIndexFunc(s, func(r rune) bool { return !isDigit(r) })-1 < 4 && year < 100 {
		problems.Add(span, CodeSyntax, cite(s)+" is ambiguous: the year lacks its century", "write the year with four digits")
		return Range{Span: span}
	}
	return dayRange(span, year, m, firstDay, lastDay, problems)
}

// dayRange returns some days of one month. An end that is in error is nil.
func dayRange(span Span, year int, m time.Month, firstDay, lastDay int, problems *Problems) Range {
	day := func(d int) *Term {
		t := time.Date(year, m, d, 0, 0, 0, 0, time.UTC)
		switch {
		case year < 1 || year > 9999:
			problems.Add(span, CodeOutOfRange, "dates run from 0001-01-01 to 9999-12-31", "")
		case m < time.January || m > time.December:
			problems.Add(span, CodeSyntax, fmt.Sprintf("there is no month %d", m), dateHint)
		case t.Day() != d || t.Month() != m:
			problems.Add(span, CodeSyntax, fmt.Sprintf("%s %d has no day %d", m, year, d), "")
		default:
			return &Term{Span: span, Kind: Date, N: big.NewInt(t.Unix() / secondsInDay)}
		}
		return nil
	}
	r := Range{Span: span, Lo: day(firstDay)}
	if r.Hi = r.Lo; r.Lo != nil && lastDay != firstDay {
		r.Hi = day(lastDay)
	}
	return r
}
