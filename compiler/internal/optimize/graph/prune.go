package graph

import (
	"cmp"
	"slices"
)

// pruner removes redundancy that shapes do not show. It walks down every path,
// keeping the conditions under which the node in hand matters: its observability
// care set. The comments speak of an OR.
type pruner struct {
	*graph
	oracle *oracle
	care   []fact
	flips  flipper
	least  int64 // the cost below which a gate is not entered
	left   int64 // the cost of the root after the deletions so far
	report func(cost int64)
}

// prune returns root with less redundancy, and reports its cost as that falls.
func (g *graph) prune(root ref, report func(cost int64)) ref {
	const maxParts = 1 << 12 // of the cost, so that the work is spread over all of it
	p := pruner{graph: g, oracle: newOracle(g), least: g.cost(root) / maxParts, left: g.cost(root), report: report}
	p.flips = flipper{graph: g, point: make(set, g.width)}
	p.oracle.lit(root)
	return p.visit(root)
}

// ask reports whether more facts can hold within the care set. An example goes
// to the flipper.
func (p *pruner) ask(k kind, more ...fact) answer {
	if p.spent() {
		return undecided
	}
	return p.oracle.ask(append(p.care, more...), p.flips.point, k.dual().neutral())
}

func (p *pruner) visit(n ref) ref {
	others := p.left - p.cost(n)
	n = p.reduce(n)
	if left := others + p.cost(n); left != p.left {
		p.left = left
		p.report(left)
	}
	return n
}

func (p *pruner) reduce(n ref) ref {
	k := p.kind(n)
	switch {
	case k == constant || p.spent():
		return n
	case k == threshold:
		return p.visitThreshold(n)
	case k == variable:
		for _, k := range []kind{or, and} {
			if p.ask(k, fact{n, k.neutral()}) == impossible {
				return k.dual().neutral()
			}
		}
		return n
	}
	switch p.ask(k, fact{n, k.neutral()}) {
	case impossible:
		return k.dual().neutral()
	case undecided:
		return n
	}
	if p.cost(n) < p.least {
		return n
	}
	n, doubtful := p.raise(n)
	if p.kind(n) != k {
		return n
	}

	base := len(p.care)
	defer func() { p.care = p.care[:base] }()
	args := slices.Clone(p.gates(n))
	vars := p.needed(n, doubtful)
	p.care = p.care[:base]
	for v := range vars.all() {
		p.care = append(p.care, fact{p.variable(v), k.neutral()})
	}
	// The costliest goes first, while all the others are there to stand in for it.
	slices.SortStableFunc(args, func(a, b ref) int { return cmp.Compare(p.cost(b), p.cost(a)) })
	shared := len(p.care)
	for i := range args {
		p.care = p.care[:shared]
		for j, a := range args {
			if j != i {
				p.care = append(p.care, fact{a, k.neutral()})
			}
		}
		if args[i] = p.visit(args[i]); args[i] == k.dual().neutral() {
			return args[i]
		}
	}
	return p.join(k, vars, args...)
}

// raise brings up to n each variable below it that, within the care set, makes n
// true. It starts from an example at which n is false, and also returns those of
// the result's variables that the examples do not show to be needed.
func (p *pruner) raise(n ref) (_ ref, doubtful set) {
	k := p.kind(n)
	doubtful, raised := slices.Clone(p.support(n)), make(set, p.width)
	facts := slices.Clone(p.care)
	for _, a := range p.gates(n) {
		facts = append(facts, fact{a, k.neutral()})
	}
	p.flips.keepBreaking(doubtful, facts, k)
	for v := range doubtful.all() {
		if !doubtful.has(v) || p.vars(n).has(v) {
			continue
		}
		switch p.ask(k, fact{n, k.neutral()}, fact{p.variable(v), k.dual().neutral()}) {
		case possible:
			p.flips.keepBreaking(doubtful, facts, k)
		case impossible:
			raised.put(v)
		}
	}
	if raised.empty() {
		return n, doubtful
	}
	top := p.join(k, raised)
	return p.join(k, nil, top, p.given(n, top, k.neutral())), doubtful
}

// needed returns the variables of n, less any doubtful ones that it can spare.
func (p *pruner) needed(n ref, doubtful set) set {
	k, vars := p.kind(n), slices.Clone(p.vars(n))
	for _, a := range p.gates(n) {
		p.care = append(p.care, fact{a, k.neutral()})
	}
	for v := range vars.all() {
		if !doubtful.has(v) {
			p.care = append(p.care, fact{p.variable(v), k.neutral()})
		}
	}
	doubtful.both(doubtful, vars)
	for v := range doubtful.all() {
		var rest []fact
		for u := range doubtful.all() {
			if u > v {
				rest = append(rest, fact{p.variable(u), k.neutral()})
			}
		}
		if p.ask(k, append(rest, fact{p.variable(v), k.dual().neutral()})...) == impossible {
			vars.drop(v)
		} else {
			p.care = append(p.care, fact{p.variable(v), k.neutral()})
		}
	}
	return vars
}

// visitThreshold prunes each argument where the others are one short.
func (p *pruner) visitThreshold(n ref) ref {
	const maxArgs = 16
	base, need, args := len(p.care), int(p.nodes[n].need), slices.Clone(p.gates(n))
	for i := range args {
		if len(args) <= maxArgs {
			others := func(k int) ref { return p.atLeast(k, slices.Concat(args[:i], args[i+1:])) }
			p.care = append(p.care, fact{others(need - 1), always}, fact{others(need), never})
		}
		args[i] = p.visit(args[i])
		p.care = p.care[:base]
	}
	return p.atLeast(need, args)
}
