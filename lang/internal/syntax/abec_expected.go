package syntax

import (
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/text"
)

const rangesHint = "write a range as 2..5, which includes both ends, and a set as {2, 5}"

const hasHint = `write "a" in S, S has any {"a", "b"} or S has all T`

// abecWordings words the symbols of the grammar for errors. A symbol needs an
// entry only if the tokens that it starts with would be a poor name for it.
var abecWordings = map[string]wording{
	"<value>":  {noun: "a value"},
	"<name>":   {noun: "a name"},
	"<list>":   {noun: "an attribute list in quotes"},
	"<path>":   {noun: "a path in quotes"},
	"<digits>": {noun: "a number of digits"},

	"Statement":   {noun: "a condition"},
	"Definition":  {hint: "a definition reads: KEYWORD NAME = CONDITION"},
	"Declaration": {hint: "a declaration reads: attr Year: 1900..2155", end: fault{"the end of the declaration", typesHint}},
	"AttrType":    {noun: "a type", hint: typesHint},
	"Encoding":    {noun: "an encoding", hint: encodingHint},
	"MemberType":  {noun: `"string" or "enum"`, hint: setsHint},
	"Inclusion":   {hint: hasHint},
	"Tags":        {end: fault{message: "a new line"}},
	"Names":       {},
	"TestLine":    {hint: testHint, end: fault{"the end of the test", testHint}},
	"ImportLine":  {hint: importHint, end: fault{"the end of the import", `an import names one file, and ends with its line or a ";"`}},
	"OptionLine":  {hint: optionHint, end: fault{"the end of the option", optionHint + `; it ends with its line or a ";"`}},
	"Operand":     {noun: "a condition"},
	"Members":     {noun: "a range or a set", hint: rangesHint},
	"Set":         {},
	"OpenRange":   {noun: "a range such as (2-5), which excludes its ends", hint: rangesHint, whole: true},
	"Arguments":   {hint: "a threshold reads: 2 of (a, b, c)"},
}

// expectedInAbec names what should have stood at token at, in the statement
// that starts at token start, and guesses at the mistake.
func (p *parser) expectedInAbec(start, at int) fault {
	next := abecGrammar().predict(p.scanner, start, at, abecWordings)
	want := fault{next.message(), strings.Replace(next.hint, "KEYWORD", lowerKeyword(p.text(p.at(start))), 1)}
	t, afterOperand := p.at(at), endsOperand(p.at(at-1).kind)
	switch {
	case slices.Contains(next.expected, `"and"`):
		want.hint = p.guess(start, at)
	case (want.hint == "" || at == start+1) && isReserved(t.kind) && isNameStart(firstRune(p.text(t))) && !afterOperand:
		want.hint = "to use a keyword as a name, quote it: " + cite(p.text(t))
	}
	return want
}

// guess explains why token at may have been written straight after an operand.
func (p *parser) guess(start, at int) string {
	prev, t := p.at(at-1), p.at(at)
	keywords := []string{"attr", "tag", "let", "policy", "test"}
	if prev == p.at(start) && prev.kind == tName {
		if word := text.Nearest(p.text(prev), slices.Values(keywords)); word != "" && t.kind != tColon {
			return "did you mean " + cite(word) + ", followed by a name?"
		}
	}
	switch {
	case t.kind == tNumber && prev.kind == tNumber:
		return "write a number without spaces"
	case prev.kind == tNumber && month(p.text(t)) != 0:
		return dateHint
	case t.kind == tMinus || t.kind == tDots:
		return rangesHint + "; a date is year-month-day"
	case t.kind == tCompare:
		return "a chain has at most two comparisons, as in 18 <= Age < 65"
	case t.kind == tColon:
		return p.labelHint(at)
	case t.kind == tComma:
		return "commas belong in a threshold, as in 2 of (a, b, c)"
	case slices.Contains([]string{"xor", "nor", "nand", "implies", "unless", "except"}, lowerKeyword(p.text(t))):
		return "there is no " + cite(p.text(t)) + ": a policy can require an attribute, never its absence"
	case slices.Contains([]string{"has", "contains", "includes"}, lowerKeyword(p.text(t))):
		return hasHint
	case t.kind == tName && t.first:
		if word := text.Nearest(p.text(t), slices.Values(keywords)); word != "" {
			return "did you mean " + cite(word) + ", followed by a name?"
		}
	case t.kind == tName && prev.kind == tName:
		return "quote a name that holds spaces"
	}
	return ""
}
