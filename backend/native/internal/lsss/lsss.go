// Package lsss is the linear secret sharing that both modes use: a key shares
// the master secret over its policy, and a ciphertext its own exponent.
//
// Stored keys and ciphertexts fix what each gate does, and a ciphertext also
// fixes the order in which [Policy.Share] draws; docs/formats.md specifies both.
package lsss

import (
	"cmp"
	"slices"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/compiler/span"
)

// Policy is a monotone formula: a leaf, which has no Args, or a gate. Leaves
// are numbered from 0, left to right.
//
// It is not a circuit.Node because a stored file fixes the exact shape, which
// that package's constructors are free to simplify.
type Policy struct {
	Attribute string     // a leaf's attribute, π(i)
	Need      int        // how many of Args must hold, from 1 to len(Args); or 0
	Gate      *span.Gate // if not nil, it decides in the place of Need
	Args      []*Policy  // two or more
}

// Leaves returns π: the attribute of each leaf.
func (p *Policy) Leaves() []string {
	var leaves []string
	var walk func(*Policy)
	walk = func(p *Policy) {
		if len(p.Args) == 0 {
			leaves = append(leaves, p.Attribute)
		}
		for _, arg := range p.Args {
			walk(arg)
		}
	}
	walk(p)
	return leaves
}

// HasGate reports whether any node of p has a Gate.
func (p *Policy) HasGate() bool {
	return p.Gate != nil || slices.ContainsFunc(p.Args, (*Policy).HasGate)
}

// Slots returns ρ and the number of slots. A leaf's slot counts the earlier
// leaves with its attribute.
//
// Two leaves with one attribute must never share a slot: dividing their
// elements would cancel H and expose the difference of their shares.
func Slots(leaves []string) (slots []int, count int) {
	slots = make([]int, len(leaves))
	earlier := map[string]int{}
	for i, attribute := range leaves {
		slots[i] = earlier[attribute]
		earlier[attribute]++
		count = max(count, slots[i]+1)
	}
	return slots, count
}

// Share returns λ, a share of secret for each leaf of p. It is linear in the
// secret and in the values that random returns.
func (p *Policy) Share(secret group.Scalar, random func() group.Scalar) []group.Scalar {
	return p.share(nil, secret, random)
}

func (p *Policy) share(shares []group.Scalar, secret group.Scalar, random func() group.Scalar) []group.Scalar {
	switch {
	case len(p.Args) == 0:
		return append(shares, secret)

	case p.Gate != nil: // Each argument gets its row times (secret, random, …).
		for i, share := range shareGate(p.Gate, secret, random) {
			shares = p.Args[i].share(shares, share, random)
		}
		return shares

	case p.Need == 1: // OR: each argument gets the secret.
		for _, arg := range p.Args {
			shares = arg.share(shares, secret, random)
		}
		return shares

	case p.Need == len(p.Args): // AND: the parts add up to the secret.
		last := len(p.Args) - 1
		for _, arg := range p.Args[:last] {
			part := random()
			secret.Sub(&secret, &part)
			shares = arg.share(shares, part, random)
		}
		return p.Args[last].share(shares, secret, random)
	}

	// Threshold: argument i gets f(i+1), where f has degree Need-1 and f(0) is
	// the secret.
	f := []group.Scalar{secret}
	for len(f) < p.Need {
		f = append(f, random())
	}
	for i, arg := range p.Args {
		x := group.SmallScalar(i + 1)
		var y group.Scalar
		for _, coefficient := range slices.Backward(f) {
			y.Mul(&y, &x)
			y.Add(&y, &coefficient)
		}
		shares = arg.share(shares, y, random)
	}
	return shares
}

// Term is a leaf and its coefficient ω. Neither is secret: they follow from
// the policy and the attributes.
type Term struct {
	Leaf  int
	Omega group.Scalar
}

// Solve returns leaves, all with attributes that are held, whose shares give the
// secret as Σ ωᵢ·λᵢ: the fewest, unless p has a Gate. It returns nil if p is not
// satisfied.
func (p *Policy) Solve(holds func(attribute string) bool) []Term {
	leaf := 0
	best := p.choose(holds, &leaf)
	if best == nil {
		return nil
	}
	return best.appendTerms(nil, group.SmallScalar(1))
}

// choice is the cheapest way to satisfy a node.
type choice struct {
	node  *Policy
	x     int // the node's place among its siblings, from 1
	leaf  int // a leaf's number
	cost  int // in leaves
	args  []*choice
	omega group.Scalar // the weight of its share in its parent's, if that has a Gate
}

// choose returns nil if p is not satisfied. It advances next past p's leaves.
func (p *Policy) choose(holds func(string) bool, next *int) *choice {
	if len(p.Args) == 0 {
		*next++
		if !holds(p.Attribute) {
			return nil
		}
		return &choice{node: p, leaf: *next - 1, cost: 1}
	}
	var satisfied []*choice
	for i, arg := range p.Args {
		if c := arg.choose(holds, next); c != nil {
			c.x = i + 1
			satisfied = append(satisfied, c)
		}
	}
	if len(satisfied) < p.Need {
		return nil
	}
	slices.SortStableFunc(satisfied, func(a, b *choice) int { return cmp.Compare(a.cost, b.cost) })
	best := &choice{node: p, args: satisfied[:p.Need]}
	if p.Gate != nil {
		if best.args = solveGate(p.Gate, satisfied); best.args == nil {
			return nil
		}
	}
	for _, c := range best.args {
		best.cost += c.cost
	}
	return best
}

func (c *choice) appendTerms(terms []Term, omega group.Scalar) []Term {
	if len(c.args) == 0 {
		return append(terms, Term{c.leaf, omega})
	}
	threshold := 1 < c.node.Need && c.node.Need < len(c.node.Args)
	for _, arg := range c.args {
		weight := omega
		if c.node.Gate != nil {
			weight.Mul(&weight, &arg.omega)
		} else if threshold {
			l := lagrange(arg, c.args)
			weight.Mul(&weight, &l)
		}
		terms = arg.appendTerms(terms, weight)
	}
	return terms
}

// lagrange returns the weight of f(at.x) in f(0): ∏ x/(x - at.x) over the
// other chosen x.
func lagrange(at *choice, chosen []*choice) group.Scalar {
	above, below, here := group.SmallScalar(1), group.SmallScalar(1), group.SmallScalar(at.x)
	for _, other := range chosen {
		if other != at {
			x := group.SmallScalar(other.x)
			above.Mul(&above, &x)
			x.Sub(&x, &here)
			below.Mul(&below, &x)
		}
	}
	below.Inv(&below)
	above.Mul(&above, &below)
	return above
}
