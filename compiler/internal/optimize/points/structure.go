package points

import "slices"

// The functions of this file need the points of independent variables.

// Conflicts returns, for each variable, the others that it shares both a true
// point and a false point with. Two variables that an AND/OR formula reads once
// each cannot: they meet either at an AND or at an OR. So the formula repeats at
// least one of every pair in conflict.
func (p Points) Conflicts(vars int) []Set {
	var together [2][]Set
	for phase, sets := range p {
		together[phase] = make([]Set, vars)
		for _, s := range sets {
			for v := range s.All() {
				together[phase][v] = together[phase][v].Or(s)
			}
		}
	}
	conflicts := together[On]
	for v := range conflicts {
		conflicts[v] = conflicts[v].And(together[Off][v]).Minus(Only(v))
	}
	return conflicts
}

// MinCover returns a lower bound on the weight of a set of variables that holds
// one of every pair in conflict. It is exact unless the graph is large.
func MinCover(conflicts []Set, weights []int) int {
	c := coverSearch{conflicts: conflicts, weights: weights, steps: 2000}
	return c.cover(Support(conflicts))
}

type coverSearch struct {
	conflicts []Set
	weights   []int
	steps     int
}

func (c *coverSearch) cover(left Set) int {
	busiest, degree := 0, 0
	for v := range left.All() {
		if d := c.conflicts[v].And(left).Len(); d > degree {
			busiest, degree = v, d
		}
	}
	if c.steps--; degree <= 1 || c.steps <= 0 {
		return c.cliques(left)
	}
	left = left.Minus(Only(busiest))
	neighbours := c.conflicts[busiest].And(left)
	without := c.cover(left.Minus(neighbours))
	for v := range neighbours.All() {
		without += c.weights[v]
	}
	if c.weights[busiest]+c.cliques(left) >= without {
		return without
	}
	return min(without, c.weights[busiest]+c.cover(left))
}

// cliques splits the variables into cliques, each of which can spare only one.
func (c *coverSearch) cliques(left Set) int {
	total := 0
	for !left.Empty() {
		heaviest := 0
		for joinable := left; !joinable.Empty(); {
			v := joinable.First()
			total += c.weights[v]
			heaviest = max(heaviest, c.weights[v])
			left, joinable = left.Minus(Only(v)), joinable.And(c.conflicts[v])
		}
		total -= heaviest
	}
	return total
}

// HasLoneConflict reports whether some pair in conflict has no third variable in
// conflict with both. Then even a formula with threshold gates must repeat a
// variable: the pair would meet at such a gate, which has a third argument.
func HasLoneConflict(conflicts []Set) bool {
	for _, neighbours := range conflicts {
		for v := range neighbours.All() {
			if neighbours.And(conflicts[v]).Empty() {
				return true
			}
		}
	}
	return false
}

// Symmetric returns the groups of three or more variables that can trade places
// without changing the function.
func (p Points) Symmetric() []Set {
	sets := slices.MinFunc(p[:], func(a, b []Set) int { return len(a) - len(b) })
	return slices.DeleteFunc(Classes(sets), func(class Set) bool { return class.Len() < 3 })
}

// Classes splits the variables of one phase's points into symmetry classes.
func Classes(sets []Set) []Set {
	var uses [MaxVars]int
	isPoint := make(map[Set]bool, len(sets))
	for _, s := range sets {
		isPoint[s] = true
		for v := range s.All() {
			uses[v]++
		}
	}
	var groups []Set
	for left := Support(sets); !left.Empty(); {
		u := left.First()
		group := Only(u)
		for v := range left.Minus(group).All() {
			breaks := func(s Set) bool { return s.Has(u) && !s.Has(v) && !isPoint[s.Minus(Only(u)).Or(Only(v))] }
			if uses[u] == uses[v] && !slices.ContainsFunc(sets, breaks) {
				group = group.Or(Only(v))
			}
		}
		left, groups = left.Minus(group), append(groups, group)
	}
	return groups
}
