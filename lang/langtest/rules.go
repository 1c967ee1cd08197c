package langtest

import (
	"maps"
	"math/big"
	"slices"
	"strings"
)

// Rules is a source with one policy that may relate the attributes under "user."
// to those under "record.", and lists for each side.
type Rules struct {
	Source string
	// Users and Records hold bar lists, none of them empty.
	Users, Records []string
	// Allows[u][r] is the policy's verdict on Users[u] and Records[r] together.
	Allows [][]bool
}

// RandomRules returns rules that may use any relation. Seeds that differ only in
// their last two bits have the same attributes.
func RandomRules(seed uint64) Rules {
	g := newGenerator(seed >> 2)
	for _, name := range []string{"a", "b", "c"} {
		user, record := g.relatable(spelling{"user." + name, "user." + name}, spelling{"record." + name, "record." + name})
		g.attrs, g.pairs = append(g.attrs, user, record), append(g.pairs, [2]*attribute{user, record})
	}
	for _, name := range []string{"user.admin", "record.public"} {
		g.tags = append(g.tags, &attribute{name: spelling{name, name}})
	}
	g.rand = newGenerator(^seed).rand
	source, policy := g.abecSource()

	r := Rules{Source: source}
	users, records := g.side("user.", &r.Users), g.side("record.", &r.Records)
	for _, user := range users {
		var row []bool
		for _, record := range records {
			both := maps.Clone(user)
			maps.Copy(both, record)
			row = append(row, policy.holds(both))
		}
		r.Allows = append(r.Allows, row)
	}
	return r
}

// relatable returns two attributes that a condition can relate, often of different types.
func (g *generator) relatable(left, right spelling) (a, b *attribute) {
	switch g.rand.IntN(8) {
	case 0:
		return numberRange(left, big.NewInt(pick[int64](g, -3, 0, 2)), 6), numberRange(right, new(big.Int), pick[uint64](g, 3, 200))
	case 1:
		return g.timeAttribute(left), g.timeAttribute(right)
	case 2:
		texts := g.someOf(enumValues, 3)
		a, b = oneOf(left, texts, true), oneOf(right, texts, true)
		for _, x := range []*attribute{a, b} {
			x.declared, x.unordered, x.texts = "ordered"+strings.TrimPrefix(x.declared, "enum"), false, nil
		}
		return a, b
	}
	isEnum := g.oneIn(3)
	texts := g.someStrings(3)
	if isEnum {
		texts = g.someOf(enumValues, 3)
	}
	sides := [][]string{texts, g.someOf(texts, 2+g.rand.IntN(2))}
	i := g.rand.IntN(2)
	return pick(g, oneOf, setOf, setOf)(left, sides[i], isEnum), pick(g, oneOf, setOf, setOf)(right, sides[1-i], isEnum)
}

func (g *generator) relation() condition {
	pair, i := pick(g, g.pairs...), g.rand.IntN(2)
	a, b := pair[i], pair[1-i]
	if a.isSet && !b.isSet {
		a, b = b, a
	}
	op := pick(g, "<", "<=", ">", ">=", "==", "!=")
	test := func(x, y *big.Int) bool {
		return has(a.held(x), strings.TrimPrefix(op, "has "), b.held(y)) != (op == "!=")
	}
	switch {
	case a.isSet:
		op = pick(g, "has any", "has all", "has all")
	case b.isSet:
		op = "in"
	case a.textual:
		op = "=="
	case a.unordered:
		op = pick(g, "==", "!=")
	default:
		test = func(x, y *big.Int) bool { return compare(x, op, y) }
	}
	return condition{
		text:  a.name.source + " " + op + " " + b.name.source,
		holds: func(w world) bool { return w[a] != nil && w[b] != nil && test(w[a], w[b]) },
	}
}

// side returns worlds of the tags and attributes under a prefix, and adds their lists.
func (g *generator) side(prefix string, lists *[]string) (worlds []world) {
	for range 6 {
		w := world{}
		for _, a := range slices.Concat(g.tags, g.attrs) {
			if strings.HasPrefix(a.name.list, prefix) && !g.oneIn(pick(g, 2, 20)) {
				w[a] = g.nearConstant(a)
			}
		}
		if len(w) > 0 {
			worlds, *lists = append(worlds, w), append(*lists, g.list(w))
		}
	}
	return worlds
}
