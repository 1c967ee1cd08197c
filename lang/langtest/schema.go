package langtest

import (
	"fmt"
	"math/big"
	"strings"
	"time"
)

// A spelling is one name as a policy and as a list write it.
type spelling struct{ source, list string }

var (
	attributeNames = []spelling{
		{"Year", "Year"}, {"x", "x"}, {"Level", "Level"}, {"date", "date"}, {"time", "time"}, {"Größe", "Größe"},
		{`"in"`, "in"}, {`"my attr"`, `"my attr"`}, {"Site:floor", "Site:floor"}, {"n_expint", "n_expint"},
	}
	plainTags   = []string{"Doctor", "Nurse", "on_call", "Dept:cardio", "Dept:neuro", "a.b@example.org", "Year:2022"}
	awkwardTags = []spelling{
		{`"a or b"`, `"a or b"`}, {`"email:kim+lab@example.org"`, "email:kim+lab@example.org"}, {`"x=1|y"`, `"x=1|y"`},
		{`"say \"hi\"\\\n"`, `"say \"hi\"\\\n"`}, {"Médecin", "Médecin"}, {"医生", "医生"}, {`"and"`, "and"}, {"test", "test"},
		{"myexpint", "myexpint"}, {`"a::b"`, "a::b"}, {`"42"`, "42"}, {`"$1/Year/1900..2155/b3/1"`, "$1/Year/1900..2155/b3/1"},
	}
	enumValues = []string{"low", "mid", "high", `"top secret"`, "May", `"7"`, `"or"`, "é"}
)

// An attribute has a type unless it is a tag.
type attribute struct {
	name spelling
	// declared is the type as source, or "" if it is left to be inferred.
	declared  string
	min, max  *big.Int
	format    func(*big.Int) string
	unordered bool
	isDate    bool
	// texts holds the values, as source, that a string, a set or a related enum takes.
	texts          []string
	textual, isSet bool
	// constants holds those that the policy has used so far.
	constants []*big.Int
}

func add(n *big.Int, k int64) *big.Int { return new(big.Int).Add(n, big.NewInt(k)) }

func (a *attribute) size() *big.Int { return add(new(big.Int).Sub(a.max, a.min), 1) }

func (a *attribute) clamp(n *big.Int) *big.Int {
	switch {
	case n.Cmp(a.min) < 0:
		return a.min
	case n.Cmp(a.max) > 0:
		return a.max
	}
	return n
}

func (g *generator) chooseTags(n int) {
	var names []spelling
	for _, name := range plainTags {
		names = append(names, spelling{name, name})
	}
	if !g.openABE && g.oneIn(2) {
		names = append(names, awkwardTags...)
	}
	for _, i := range g.rand.Perm(len(names))[:n] {
		g.tags = append(g.tags, &attribute{name: names[i]})
	}
}

func numberRange(name spelling, lo *big.Int, above uint64) *attribute {
	hi := new(big.Int).Add(lo, new(big.Int).SetUint64(above))
	return &attribute{name: name, declared: fmt.Sprintf("%s..%s", lo, hi), min: lo, max: hi, format: (*big.Int).String}
}

func unsigned(name spelling, width int, declared bool) *attribute {
	a := numberRange(name, new(big.Int), ^uint64(0)>>(64-width))
	if a.declared = ""; declared {
		a.declared = fmt.Sprintf("uint%d", width)
	} else if width != 32 {
		a.format = func(n *big.Int) string { return fmt.Sprintf("%s#%d", n, width) }
	}
	return a
}

func day(n *big.Int) time.Time { return time.Unix(n.Int64()*24*60*60, 0).UTC() }

func dateRange(name spelling, lo, hi int64) *attribute {
	a := &attribute{name: name, min: big.NewInt(lo), max: big.NewInt(hi), isDate: true}
	a.format = func(n *big.Int) string { return day(n).Format(time.DateOnly) }
	a.declared = a.format(a.min) + ".." + a.format(a.max)
	return a
}

func (g *generator) enum(name spelling, size int) *attribute {
	var values []string
	for _, i := range g.rand.Perm(len(enumValues))[:size] {
		values = append(values, enumValues[i])
	}
	a := numberRange(name, new(big.Int), uint64(size-1))
	a.format = func(n *big.Int) string { return values[n.Int64()] }
	a.declared = "ordered(" + strings.Join(values, ", ") + ")"
	if a.unordered = g.oneIn(2); a.unordered {
		a.declared = "enum" + strings.TrimPrefix(a.declared, "ordered")
	}
	return a
}

func (g *generator) smallAttribute(name spelling) *attribute {
	switch g.rand.IntN(8) {
	case 0:
		return unsigned(name, 4, true)
	case 1:
		first := pick[int64](g, -2, 19780)
		return dateRange(name, first, first+g.rand.Int64N(5))
	case 2, 3, 4:
		return g.enum(name, 1+g.rand.IntN(5))
	}
	return numberRange(name, big.NewInt(pick[int64](g, 0, 1, 5, -3, 2020)), g.rand.Uint64N(9))
}

func (g *generator) anyAttribute(name spelling) *attribute {
	switch g.rand.IntN(10) {
	case 0, 1:
		return unsigned(name, pick(g, 4, 8, 16, 32, 32, 64), g.oneIn(2))
	case 2:
		a := dateRange(name, -719162, 2932896)
		a.declared = pick(g, "date", "")
		return a
	case 3:
		first := g.rand.Int64N(40000) - 10000
		return dateRange(name, first, first+g.rand.Int64N(6000))
	case 4:
		lo := pick(g, big.NewInt(-1<<63), big.NewInt(g.rand.Int64()), big.NewInt(-g.rand.Int64N(1000)))
		return numberRange(name, lo, pick(g, ^uint64(0), g.rand.Uint64(), g.rand.Uint64N(1<<33)))
	case 5, 6:
		return numberRange(name, big.NewInt(pick[int64](g, 0, 1, 1900, -40, -300)), pick(g, 11, 255, 256, g.rand.Uint64N(300)))
	}
	return g.smallAttribute(name)
}

func (g *generator) openABEAttribute(name spelling) *attribute {
	if name.source == "Issued" && g.oneIn(2) {
		a := dateRange(name, 1, 40000)
		a.format = func(n *big.Int) string { return day(n).Format("Jan 2, 2006") }
		return a
	}
	width := pick(g, 4, 4, 8, 16, 32)
	a := unsigned(name, width, false)
	if a.min = big.NewInt(1); width == 32 {
		a.max = add(a.max, -1)
	}
	return a
}

// anyValue favours the ends of the type, and values beside powers of two.
func (g *generator) anyValue(a *attribute) *big.Int {
	n := new(big.Int).SetUint64(g.rand.Uint64())
	switch g.rand.IntN(8) {
	case 0:
		return pick(g, a.min, a.max)
	case 1:
		n = add(n.Lsh(big.NewInt(1), g.rand.UintN(uint(a.size().BitLen()))), -g.rand.Int64N(2))
	case 2:
		if a.isDate {
			return a.clamp(big.NewInt(g.rand.Int64N(25000)))
		}
		return a.clamp(big.NewInt(g.rand.Int64N(5) - 2))
	}
	return n.Add(n.Mod(n, a.size()), a.min)
}

// nearConstant favours the constants that the policy has used, and their
// neighbours. It returns nil for a tag.
func (g *generator) nearConstant(a *attribute) *big.Int {
	switch {
	case a.min == nil:
		return nil
	case len(a.constants) == 0 || g.oneIn(4):
		return g.anyValue(a)
	}
	return a.clamp(add(pick(g, a.constants...), g.rand.Int64N(3)-1))
}

func (g *generator) constant(a *attribute) *big.Int {
	n := g.anyValue(a)
	if g.oneIn(3) {
		n = g.nearConstant(a)
	}
	a.constants = append(a.constants, n)
	return n
}
