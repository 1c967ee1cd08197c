package langtest

import (
	"math/big"
	"slices"
	"strings"
	"time"
)

// This file generates strings, sets and times.

var (
	plainStrings   = []string{`"A17"`, `"0010023"`, `"10023"`, `"a17"`, `"present"`}
	awkwardStrings = []string{`""`, `"a\" or \"b"`, `"x|id=y"`, `"{}"`, `"has/A17"`, `"é \u00A0\n"`, `"^2F"`, `"/"`, `"a%1"`}
)

func (g *generator) someOf(choices []string, n int) (some []string) {
	for _, i := range g.rand.Perm(len(choices))[:n] {
		some = append(some, choices[i])
	}
	return some
}

func (g *generator) someStrings(n int) []string {
	return g.someOf(pick(g, plainStrings, slices.Concat(plainStrings, awkwardStrings)), n)
}

// oneOf returns a string, or an enum, that takes the texts.
func oneOf(name spelling, texts []string, isEnum bool) *attribute {
	a := numberRange(name, new(big.Int), uint64(len(texts)-1))
	a.format = func(n *big.Int) string { return texts[n.Int64()] }
	if a.declared, a.texts, a.textual, a.unordered = "string", texts, !isEnum, true; isEnum {
		a.declared = "enum(" + strings.Join(texts, ", ") + ")"
	}
	return a
}

func setOf(name spelling, texts []string, isEnum bool) *attribute {
	a := numberRange(name, new(big.Int), 1<<len(texts)-1)
	a.declared, a.texts, a.textual, a.isSet = "set of "+oneOf(name, texts, isEnum).declared, texts, true, true
	return a
}

func (g *generator) timeAttribute(name spelling) *attribute {
	zone := time.FixedZone("", pick(g, 0, 3600, -(9*3600+1800)))
	first := pick[int64](g, -2, 1767225600)
	a := numberRange(name, big.NewInt(first), pick[uint64](g, 5, 1e9))
	a.format = func(n *big.Int) string { return time.Unix(n.Int64(), 0).In(zone).Format(time.RFC3339) }
	if a.declared = a.format(a.min) + ".." + a.format(a.max); g.oneIn(3) {
		zone, a.declared, a.min, a.max = time.UTC, "time", big.NewInt(-62135596800), big.NewInt(253402300799)
	}
	return a
}

func (g *generator) textOrTime(name spelling) *attribute {
	switch g.rand.IntN(6) {
	case 0:
		return g.timeAttribute(name)
	case 1:
		return setOf(name, g.someOf(enumValues, 3), true)
	case 2, 3:
		return setOf(name, g.someStrings(4), false)
	}
	return oneOf(name, g.someStrings(4), false)
}

// held returns the texts that the value n of a stands for.
func (a *attribute) held(n *big.Int) (texts []string) {
	for i, text := range a.texts {
		if a.isSet && n.Bit(i) == 1 || !a.isSet && n.Int64() == int64(i) {
			texts = append(texts, text)
		}
	}
	return texts
}

// members returns the value n of a set as the items of a list.
func (a *attribute) members(n *big.Int) (items []string) {
	texts := a.held(n)
	if texts == nil {
		texts = []string{"{}"}
	}
	for _, text := range texts {
		items = append(items, a.name.list+"="+text)
	}
	return items
}

// has reports whether held has any of wanted, or all.
func has(held []string, quantifier string, wanted []string) bool {
	lacking := slices.DeleteFunc(slices.Clone(wanted), func(text string) bool { return slices.Contains(held, text) })
	if quantifier == "all" {
		return len(lacking) == 0
	}
	return len(lacking) < len(wanted)
}

func (g *generator) match(a *attribute) (text string, test valueTest) {
	count, quantifier := 1+g.rand.IntN(2), "any"
	if a.isSet && g.oneIn(8) {
		count = 0
	}
	wanted := g.someOf(a.texts, count)
	switch name, listed := a.name.source, strings.Join(wanted, ", "); {
	case count == 1 && a.isSet:
		text = listed + " in " + name
	case count == 1:
		text = pick(g, name+" == "+listed, listed+" == "+name)
	case a.isSet:
		quantifier = pick(g, "any", "all", "all")
		text = name + " has " + quantifier + " {" + listed + "}"
	default:
		text = name + " in {" + listed + "}"
	}
	return text, func(n *big.Int) bool { return has(a.held(n), quantifier, wanted) }
}
