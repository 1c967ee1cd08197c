package lang

// A simplifier restates an expression for an explanation: without parentheses
// and lets, and with two bounds on one attribute as one range. The result
// shares the nodes of a let among its uses.
type simplifier map[*Definition]Expr

func (s simplifier) simplify(e Expr) Expr {
	switch e := e.(type) {
	case *Paren:
		return s.simplify(e.X)
	case *Ref:
		if s[e.Def] == nil {
			s[e.Def] = s.simplify(e.Def.Expr)
		}
		return s[e.Def]
	case *Not:
		return &Not{e.Span, e.Attr, s.simplify(e.X)}
	case *Gate:
		g := &Gate{e.Span, e.Kind, e.Need, make([]Expr, len(e.Args))}
		for i, arg := range e.Args {
			g.Args[i] = s.simplify(arg)
		}
		if g.Kind == And {
			g.Args = mergeBounds(g.Args)
			g.Need = len(g.Args)
		}
		if len(g.Args) == 1 {
			return g.Args[0]
		}
		return g
	case *Compare, *In, *Match, *Relation, *Tag:
	}
	return e
}

// mergeBounds joins lower and upper bounds among the arguments of an "and".
func mergeBounds(args []Expr) []Expr {
	var merged []Expr
	waiting := map[*Attribute]int{} // where in merged a bound has no partner yet
	for _, arg := range args {
		if c, ok := arg.(*Compare); ok && c.Op != Equal && c.Op != NotEqual {
			if i, found := waiting[c.Attr]; found {
				if in := between(merged[i].(*Compare), c); in != nil {
					merged[i] = in
					delete(waiting, c.Attr)
					continue
				}
			}
			waiting[c.Attr] = len(merged)
		}
		merged = append(merged, arg)
	}
	return merged
}

// between returns the range that two bounds enclose, or nil if they enclose none.
func between(lo, hi *Compare) *In {
	isUpper := func(c *Compare) bool { return c.Op == Less || c.Op == LessEqual }
	if isUpper(lo) {
		lo, hi = hi, lo
	}
	if isUpper(lo) || !isUpper(hi) || lo.Value.Value.Cmp(hi.Value.Value) > 0 {
		return nil
	}
	return &In{Attr: lo.Attr, Ranges: []Range{{Lo: lo.Value, Hi: hi.Value, OpenLo: lo.Op == Greater, OpenHi: hi.Op == Less}}}
}
