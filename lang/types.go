package lang

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// Kind is the sort of value that an attribute holds.
type Kind uint8

// The kinds of value.
const (
	Number    Kind = iota + 1 // a whole number
	Date                      // days since 1970-01-01
	Enum                      // an index into [Type.Values], without an order
	Ordered                   // an index into [Type.Values]
	Time                      // seconds since 1970-01-01T00:00:00Z
	String                    // any text
	StringSet                 // any number of strings
	EnumSet                   // any number of [Type.Values]
)

// Type is the set of values that an attribute may hold: Min to Max inclusive.
// Max - Min is below 2^64. Callers must not change the numbers. Strings and sets
// are not numbered, so for them Min and Max mean nothing: see [Type.Textual].
type Type struct {
	Kind     Kind
	Min, Max *big.Int
	// Width is N for uintN, whether declared or inferred, and 0 otherwise.
	Width int
	// Values names the values of an Enum, Ordered or EnumSet type.
	Values []string
}

// A kind is all that the language knows of one [Kind]. Declarations, constants,
// lists, printing and [Attrs.Check] ask it, and name no Kind themselves.
type kind struct {
	// noun names a value in a message, and hint says how to write one.
	noun, hint string
	ordered    bool
	// textual marks values that are kept as text, and member is a set's Kind of them.
	textual bool
	member  Kind

	// words holds the types that one word declares.
	words map[string]Type
	// listWord, if set, declares a type by the names of its values: enum(a, b).
	listWord string

	// literal is the token of a constant. Two of them declare a range, and one
	// makes an undeclared attribute the type of the word inferred.
	literal  syntax.TermKind
	inferred string
	// writable reports whether a literal can stand for n, and format writes it.
	writable func(n *big.Int) bool
	format   func(n *big.Int) string
}

// The ends of the type date: 0001-01-01 and 9999-12-31.
const firstDay, lastDay = -719162, 2932896

const secondsInDay = 24 * 60 * 60

// The ends of the type time: the first and last seconds of those days.
const firstSecond, lastSecond int64 = firstDay * secondsInDay, (lastDay+1)*secondsInDay - 1

// defaultWidth is the width of a number that nothing gives one.
const defaultWidth = 32

var kinds = [...]kind{
	Number: {
		noun: "a number", ordered: true,
		words:   map[string]Type{"uint4": uintType(4), "uint8": uintType(8), "uint16": uintType(16), "uint32": uintType(32), "uint64": uintType(64)},
		literal: syntax.Number, inferred: "uint" + strconv.Itoa(defaultWidth),
		writable: func(n *big.Int) bool { return n.IsInt64() || len(n.String()) <= syntax.MaxDigits+1 },
		format:   (*big.Int).String,
	},
	Date: {
		noun: "a date", hint: "write a date as year-month-day, such as 2024-01-31", ordered: true,
		words:   map[string]Type{"date": {Kind: Date, Min: big.NewInt(firstDay), Max: big.NewInt(lastDay)}},
		literal: syntax.Date, inferred: "date",
		writable: func(n *big.Int) bool { return n.IsInt64() && firstDay <= n.Int64() && n.Int64() <= lastDay },
		format:   syntax.FormatDate,
	},
	Enum:    {noun: "a name", listWord: "enum"},
	Ordered: {noun: "a name", listWord: "ordered", ordered: true},
	Time: {
		noun: "a time", hint: syntax.TimeHint, ordered: true,
		words:   map[string]Type{"time": {Kind: Time, Min: big.NewInt(firstSecond), Max: big.NewInt(lastSecond)}},
		literal: syntax.Time, inferred: "time",
		writable: func(n *big.Int) bool { return n.IsInt64() && firstSecond <= n.Int64() && n.Int64() <= lastSecond },
		format:   syntax.FormatTime,
	},
	String: {noun: "a string", textual: true, words: map[string]Type{"string": {Kind: String, Min: new(big.Int), Max: new(big.Int)}}},
	StringSet: {
		noun: "a set of strings", textual: true, member: String,
		words: map[string]Type{"set of string": {Kind: StringSet, Min: new(big.Int), Max: new(big.Int)}},
	},
	EnumSet: {noun: "a set of names", textual: true, member: Enum, listWord: "set of enum"},
}

// row returns the zero value for an unknown Kind.
func (k Kind) row() *kind {
	if int(k) >= len(kinds) {
		k = 0
	}
	return &kinds[k]
}

// findKind returns the first Kind whose row matches, or 0.
func findKind(matches func(*kind) bool) Kind {
	for k := Number; int(k) < len(kinds); k++ {
		if matches(&kinds[k]) {
			return k
		}
	}
	return 0
}

// literalKind returns the Kind of a constant, or 0 for a name.
func literalKind(t *syntax.Term) Kind {
	return findKind(func(k *kind) bool { return k.literal == t.Kind })
}

// wordType returns the type that a word declares, with numbers of its own.
func wordType(word string) Type {
	t := findKind(func(k *kind) bool { return k.words[word].Kind != 0 }).row().words[word]
	t.Min, t.Max = new(big.Int).Set(t.Min), new(big.Int).Set(t.Max)
	return t
}

// inferredType returns the type of an undeclared attribute that holds the constant t.
func inferredType(t *syntax.Term) Type {
	if t.Width != 0 {
		return uintType(t.Width)
	}
	return wordType(max(literalKind(t), Number).row().inferred)
}

func uintType(width int) Type {
	return Type{Kind: Number, Min: new(big.Int), Max: new(big.Int).SetUint64(^uint64(0) >> (64 - width)), Width: width}
}

func enumType(kind Kind, values []string) Type {
	return Type{Kind: kind, Min: new(big.Int), Max: big.NewInt(int64(len(values)) - 1), Values: values}
}

// Named reports whether a value of t is one of the names in [Type.Values].
func (t Type) Named() bool { return t.lists() && !t.IsSet() }

// lists reports whether t is declared by a list of names.
func (t Type) lists() bool { return t.Kind.row().listWord != "" }

// IsSet reports whether t is a set of strings or of an enum's values.
func (t Type) IsSet() bool { return t.Kind.row().member != 0 }

// Textual reports whether t is a string or a set. A list holds those in
// [Attrs.Texts], and a policy examines them with a [Match].
func (t Type) Textual() bool { return t.Kind.row().textual }

// IsOrdered reports whether the values of t may be compared with < and ranges.
func (t Type) IsOrdered() bool { return t.Kind.row().ordered }

// word returns the one word that declares t, or "".
func (t Type) word() string {
	for word, u := range t.Kind.row().words {
		if t.Equal(u) {
			return word
		}
	}
	return ""
}

// String returns the type as a declaration writes it.
func (t Type) String() string {
	if t.lists() {
		return t.Kind.row().listWord + "(" + join(t.Values, ", ", Quote) + ")"
	}
	if word := t.word(); word != "" {
		return word
	}
	return t.Format(t.Min) + ".." + t.Format(t.Max)
}

// brief returns the type for a message, shortened if it is long.
func (t Type) brief() string {
	const most = 80
	t.Values = t.Values[:min(len(t.Values), most)]
	return text.Clip(t.String(), most)
}

// Equal reports whether t and u are the same type. uint8 is not 0..255.
func (t Type) Equal(u Type) bool {
	same := func(a, b *big.Int) bool { return a == b || a != nil && b != nil && a.Cmp(b) == 0 }
	return t.Kind == u.Kind && t.Width == u.Width && same(t.Min, u.Min) && same(t.Max, u.Max) && slices.Equal(t.Values, u.Values)
}

// Format returns the value n as a policy writes it: a number, a date, a time in
// UTC, or the name of an enum's value.
func (t Type) Format(n *big.Int) string {
	switch k := t.Kind.row(); {
	case n == nil:
	case k.format != nil && k.writable(n):
		return k.format(n)
	case t.Named() && n.IsUint64() && n.Uint64() < uint64(len(t.Values)):
		return Quote(t.Values[n.Uint64()])
	}
	return n.String()
}

// quote returns a constant of a string or a set as a policy writes it.
func (t Type) quote(text string) string {
	if t.lists() {
		return Quote(text)
	}
	return syntax.Quote(text)
}

// example returns some value of t as source, for a hint.
func (t Type) example() string {
	switch {
	case t.lists():
		return Quote(t.Values[0])
	case t.Textual():
		return `"text"`
	}
	return t.Format(t.Min)
}

func (t Type) contains(n *big.Int) bool { return n != nil && t.Min.Cmp(n) <= 0 && n.Cmp(t.Max) <= 0 }

// wellFormed reports whether a declaration could give t.
func (t Type) wellFormed() bool {
	switch k := t.Kind.row(); {
	case t.Min == nil || t.Max == nil || !new(big.Int).Sub(t.Max, t.Min).IsUint64():
		return false
	case t.Width != 0, k.textual && !t.lists():
		return t.word() != ""
	case !t.lists():
		return k.writable != nil && len(t.Values) == 0 && k.writable(t.Min) && k.writable(t.Max)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(t.Values)))
	return t.Equal(enumType(t.Kind, t.Values)) && len(distinct) == len(t.Values) &&
		!slices.ContainsFunc(t.Values, func(name string) bool { return checkName(name) != nil })
}
