package expr

import (
	"context"
	"slices"

	"github.com/abec/abec/compiler/circuit"
)

// Simplify rewrites each argument of a gate on the assumption that the others
// leave the gate undecided: a+f(a) is a+f(false), and a*b+a*(c+b*d) is
// a*b+a*c. It walks e as a tree, and leaves the rest as it is once it has taken
// a number of steps in proportion to the size of e.
func (b *Builder) Simplify(ctx context.Context, e *Expr) *Expr {
	const stepsPerLeaf, maxSteps, maxPasses = 400, 1 << 25, 4
	s := simplifier{Builder: b, ctx: ctx, steps: stepsPerLeaf * min(e.Leaves, maxSteps/stepsPerLeaf)}
	for range maxPasses {
		before := e
		if e = s.simplify(e); e == before {
			break
		}
	}
	return e
}

type simplifier struct {
	*Builder
	ctx   context.Context
	steps int
	facts []fact // by ID
	trail []assumption
}

// fact is what is assumed about one formula.
type fact struct {
	value *Expr // a constant, or nil
	// watchers are false ANDs and true ORs with this formula as an argument.
	// Each is listed under only one of its arguments.
	watchers []*Expr
}

type assumption struct{ about, watched *Expr }

func (s *simplifier) fact(e *Expr) *fact {
	if e.ID >= len(s.facts) {
		s.facts = append(s.facts, make([]fact, len(s.all)-len(s.facts))...)
	}
	return &s.facts[e.ID]
}

func (s *simplifier) simplify(e *Expr) *Expr {
	if value := s.fact(e).value; value != nil {
		return value
	}
	if !e.IsGate() || s.steps <= 0 {
		return e
	}
	const stepsPerArg, stepsPerPoll = 16, 1 << 16
	before := s.steps
	if s.steps -= stepsPerArg * len(e.Args); before/stepsPerPoll != s.steps/stepsPerPoll && s.ctx.Err() != nil {
		s.steps = 0
	}
	args := slices.Clone(e.Args)
	if e.Kind == circuit.KindThreshold {
		for i, a := range args {
			args[i] = s.simplify(a)
		}
	} else if s.simplifyArgs(args, s.Const(e.Kind == circuit.KindAnd)) {
		return s.Const(e.Kind == circuit.KindOr)
	}
	if slices.Equal(args, e.Args) {
		return e
	}
	return s.AtLeast(e.Need, args)
}

// simplifyArgs rewrites the arguments of an AND, whose neutral value is true,
// or an OR. It reports whether they cannot all be neutral, which decides the gate.
func (s *simplifier) simplifyArgs(args []*Expr, neutral *Expr) (decided bool) {
	defer s.retract(len(s.trail))
	for i, a := range args {
		if value := s.fact(a).value; value == nil {
			s.assume(a, neutral)
		} else if args[i] = value; value != neutral {
			return true
		}
	}
	if slices.ContainsFunc(args, func(a *Expr) bool { return s.contradicts(a, neutral) }) {
		return true
	}
	for i, a := range args {
		if !a.IsGate() {
			continue
		}
		s.fact(a).value = nil // an argument must not justify its own rewriting
		a = s.simplify(a)
		args[i] = a
		switch {
		case a == neutral:
		case a.Leaves == 0:
			return true
		case s.fact(a).value == nil:
			s.assume(a, neutral)
		}
	}
	return false
}

func (s *simplifier) assume(e, value *Expr) {
	s.fact(e).value = value
	var watched *Expr
	if e.IsAndOr() && (e.Kind == circuit.KindOr) == (value.Kind == circuit.KindTrue) {
		watched = slices.MinFunc(e.Args, func(a, b *Expr) int { return len(s.fact(a).watchers) - len(s.fact(b).watchers) })
		f := s.fact(watched)
		f.watchers = append(f.watchers, e)
	}
	s.trail = append(s.trail, assumption{e, watched})
}

func (s *simplifier) retract(keep int) {
	for _, a := range s.trail[keep:] {
		s.fact(a.about).value = nil
		if a.watched != nil {
			f := s.fact(a.watched)
			f.watchers = f.watchers[:len(f.watchers)-1]
		}
	}
	s.trail = s.trail[:keep]
}

// contradicts reports whether e, in taking value, completes an AND that is
// assumed false or an OR that is assumed true.
func (s *simplifier) contradicts(e, value *Expr) bool {
	watchers := s.fact(e).watchers
	s.steps -= len(watchers)
	for _, w := range watchers {
		assumed := s.facts[w.ID].value
		if assumed == nil || assumed == value || (w.Kind == circuit.KindAnd) != (value.Kind == circuit.KindTrue) {
			continue
		}
		if !slices.ContainsFunc(w.Args, func(a *Expr) bool { return s.facts[a.ID].value != value }) {
			return true
		}
	}
	return false
}
