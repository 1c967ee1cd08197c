// Package langtest generates random policies and attribute lists for property
// tests. It works out each verdict by itself, without package lang.
//
// One seed gives one case, but which one may change between versions.
package langtest

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
)

// Case is a source with one policy, and attribute lists to try on it. Now and
// then the policy is one that nothing satisfies.
type Case struct {
	Source string
	// Lists holds bar lists, to be read with the source's schema.
	Lists []string
	// Allows holds the policy's verdict on each of Lists.
	Allows []bool
}

// Random returns a case that may use any construct and any type of the abec
// dialect, but relates no two attributes. Its lists have values at and beside the policy's constants, and
// missing attributes.
func Random(seed uint64) Case {
	g := newGenerator(seed)
	g.chooseTags(g.rand.IntN(5))
	for _, i := range g.rand.Perm(len(attributeNames))[:1+g.rand.IntN(3)] {
		g.attrs = append(g.attrs, g.anyAttribute(attributeNames[i]))
	}
	if seed%3 == 2 {
		g.attrs = append(g.attrs, g.textOrTime(spelling{"id", "id"}), g.textOrTime(spelling{"tag", "tag"}))
	}
	source, policy := g.abecSource()
	return g.finish(source, policy, g.sample(policy))
}

// Small returns a case whose schema is so small that Lists holds every list
// that it allows, a few hundred at most.
func Small(seed uint64) Case {
	const mostLists = 400
	g := newGenerator(seed)
	g.chooseTags(g.rand.IntN(4))
	lists := 1 << len(g.tags)
	for _, i := range g.rand.Perm(len(attributeNames))[:1+g.rand.IntN(3)] {
		a := g.smallAttribute(attributeNames[i])
		if lists *= int(a.size().Int64()) + 1; lists > mostLists {
			break
		}
		g.attrs = append(g.attrs, a)
	}
	source, policy := g.abecSource()
	return g.finish(source, policy, g.everyWorld())
}

// OpenABE returns a case that OpenABE's own syntax can spell, lists included.
// It reads the same in the openabe and abec dialects.
func OpenABE(seed uint64) Case {
	g := newGenerator(seed)
	g.openABE = true
	g.chooseTags(1 + g.rand.IntN(4))
	for _, name := range []string{"Year", "Floor", "Age:now", "Issued"}[g.rand.IntN(4):] {
		g.attrs = append(g.attrs, g.openABEAttribute(spelling{name, name}))
	}
	policy := g.expr(1+g.rand.IntN(3), nil)
	worlds := slices.DeleteFunc(g.sample(policy), func(w world) bool { return len(w) == 0 })
	return g.finish(policy.text, policy, worlds)
}

type generator struct {
	rand    *rand.Rand
	openABE bool
	// tags are attributes without a type.
	tags, attrs []*attribute
	lets        []condition
	// pairs holds the attributes that a condition may relate.
	pairs [][2]*attribute
}

func newGenerator(seed uint64) *generator {
	return &generator{rand: rand.New(rand.NewPCG(seed, 0xabec))}
}

func (g *generator) oneIn(n int) bool { return g.rand.IntN(n) == 0 }

func pick[T any](g *generator, choices ...T) T { return choices[g.rand.IntN(len(choices))] }

// A world is an attribute list. A tag that is present has the value nil,
// and a set has a bit for each of its texts.
type world map[*attribute]*big.Int

func (g *generator) list(w world) string {
	var items []string
	for _, a := range slices.Concat(g.tags, g.attrs) {
		if n, present := w[a]; n != nil && a.isSet {
			items = append(items, a.members(n)...)
		} else if n != nil {
			items = append(items, a.name.list+"="+a.format(n))
		} else if present {
			items = append(items, a.name.list)
		}
	}
	return strings.Join(items, "|")
}

func (g *generator) finish(source string, policy condition, worlds []world) Case {
	c, seen := Case{Source: source}, map[string]bool{}
	for _, w := range worlds {
		if list := g.list(w); !seen[list] {
			seen[list], c.Lists, c.Allows = true, append(c.Lists, list), append(c.Allows, policy.holds(w))
		}
	}
	return c
}

// sample returns the empty list and up to a dozen of each verdict. Most differ
// from an allowed one in a single attribute.
func (g *generator) sample(policy condition) []world {
	const tries, most = 150, 12
	all := slices.Concat(g.tags, g.attrs)
	var allowed, denied []world
	for i := 0; i < tries && len(allowed)+len(denied) < 2*most; i++ {
		w, change := world{}, all
		if len(allowed) > 0 && !g.oneIn(3) {
			w, change = maps.Clone(pick(g, allowed...)), []*attribute{pick(g, all...)}
		}
		for _, a := range change {
			if w[a] = g.nearConstant(a); g.oneIn(4) {
				delete(w, a)
			}
		}
		if holds := policy.holds(w); holds && len(allowed) < most {
			allowed = append(allowed, w)
		} else if !holds && len(denied) < most {
			denied = append(denied, w)
		}
	}
	return slices.Concat([]world{{}}, allowed, denied)
}

func (g *generator) everyWorld() []world {
	worlds := []world{{}}
	for _, a := range slices.Concat(g.tags, g.attrs) {
		values := []*big.Int{nil}
		if a.min != nil {
			values = make([]*big.Int, a.size().Int64())
			for i := range values {
				values[i] = add(a.min, int64(i))
			}
		}
		for _, w := range worlds {
			for _, n := range values {
				more := maps.Clone(w)
				more[a], worlds = n, append(worlds, more)
			}
		}
	}
	return worlds
}
