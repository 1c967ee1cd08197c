package syntax

import (
	"slices"
	"strconv"
	"strings"

	"github.com/abec/abec/lang/internal/text"
)

// cutGate splits a threshold gate of libbswabe, such as 2of3, at its "of".
func cutGate(word string) (need string, of int, ok bool) {
	need, count, _ := strings.Cut(word, "of")
	of, err := strconv.Atoi(count)
	return need, of, err == nil && need != "" && run(need, isDigit) == len(need) && isDigit(firstRune(count))
}

// foreignGate reports 2of3, and the 2of of 2of(a, b, c).
func (s *scanner) foreignGate() bool {
	rest := s.rest()
	digits := run(rest, isDigit)
	if !strings.HasPrefix(rest[digits:], "of") {
		return false
	}
	word := rest[:nameLength(rest)]
	hint := "write a threshold as " + text.Clip(rest[:digits], MaxDigits) + " of (a, b, c)"
	if _, _, ok := cutGate(word); ok {
		s.fail(len(word), fault{cite(word) + " is a gate of libbswabe's postfix notation", hint})
	} else if word[digits:] == "of" {
		s.fail(len(word), fault{`a count and "of" need a space between them`, hint})
	} else {
		return false
	}
	return true
}

// foreignOrder reports a statement, from token first to token last, whose
// condition is in prefix or postfix notation. That one error stands for all
// that the scanner found in it.
func (p *parser) foreignOrder(first, last int) bool {
	if head := p.at(first).kind; (head == tLet || head == tPolicy) && p.at(first+2).kind == tCompare {
		first += 3 // past policy NAME =
	}
	if last <= first {
		return false
	}
	r := polish{scanner: p.scanner, left: p.tokens[first : last+1]}
	f := fault{message: "this condition is in postfix notation"}
	whole, ok := r.postfix()
	if !ok {
		f = fault{"this condition is in prefix notation", "operators go between their operands: "}
		r.bracketed = r.left[0].kind == tOpen
		whole, ok = r.prefix(0)
		ok = ok && len(r.left) == 0
	}
	if !ok {
		// The scanner has explained a gate, and any other guess would mislead.
		return slices.ContainsFunc(p.tokens[first:last+1], func(t token) bool {
			_, _, isGate := cutGate(p.text(t))
			return isGate
		})
	}
	p.problems.drop(p.span(first, last))
	p.errorAt(p.span(first, last), f.message, f.hint+"write "+whole.text)
	return true
}

// A rewritten is a condition as abec writes it, clipped if it is long.
type rewritten struct {
	text  string
	infix bool
}

func (c rewritten) asOperand() string {
	if c.infix {
		return "(" + c.text + ")"
	}
	return c.text
}

// rewrite joins args by op, which is "and", "or" or the count of a threshold.
func rewrite(op string, args []rewritten) rewritten {
	infix := !isDigit(firstRune(op))
	parts := make([]string, len(args))
	for i, arg := range args {
		if parts[i] = arg.text; infix {
			parts[i] = arg.asOperand()
		}
	}
	if infix {
		return rewritten{text.Clip(strings.Join(parts, " "+op+" "), maxShown), true}
	}
	return rewritten{text: text.Clip(op+" of ("+strings.Join(parts, ", ")+")", maxShown)}
}

// A polish reads prefix and postfix notation.
type polish struct {
	*scanner
	left []token
	// bracketed is set for (and a b), as opposed to and(a, b) or and a b.
	bracketed bool
}

// gate returns the operator that t is and how many operands it takes, or 0.
func (r *polish) gate(t token) (op string, arity int) {
	if t.kind == tAnd || t.kind == tOr {
		return r.literal(t), 2
	}
	if need, of, ok := cutGate(r.text(t)); ok {
		return need, of
	}
	return "", 0
}

func (r *polish) leaf(t token) (rewritten, bool) {
	written := text.Clip(r.text(t), maxShown)
	if t.kind != tString {
		written = Name(written)
	}
	// libbswabe ends a name only at a space, so its names may be bad ones here.
	return rewritten{text: written}, t.kind == tName || t.kind == tString || t.kind == tNumber || t.kind == tBad && isNameStart(firstRune(r.text(t)))
}

func (r *polish) postfix() (rewritten, bool) {
	var stack []rewritten
	wrapped := slices.ContainsFunc(r.left[1:], func(t token) bool { return t.first })
	for _, t := range r.left {
		// Over several lines, a last "and" is more likely an unfinished edit.
		if wrapped && (t.kind == tAnd || t.kind == tOr) {
			return rewritten{}, false
		}
		if op, arity := r.gate(t); 0 < arity && arity <= len(stack) {
			rest := len(stack) - arity
			stack = append(stack[:rest], rewrite(op, stack[rest:]))
		} else if leaf, ok := r.leaf(t); ok {
			stack = append(stack, leaf)
		} else {
			return rewritten{}, false
		}
	}
	return stack[0], len(stack) == 1
}

func (r *polish) skip(k kind) bool {
	found := len(r.left) > 0 && r.left[0].kind == k
	if found {
		r.left = r.left[1:]
	}
	return found
}

func (r *polish) prefix(depth int) (rewritten, bool) {
	enclosed := r.bracketed && r.skip(tOpen)
	if len(r.left) == 0 || depth > MaxNesting {
		return rewritten{}, false
	}
	head := r.left[0]
	r.left = r.left[1:]
	op, arity := r.gate(head)
	if arity == 0 {
		leaf, ok := r.leaf(head)
		return leaf, ok && !enclosed
	}
	enclosed = enclosed || r.skip(tOpen)
	var args []rewritten
	for enclosed && !r.skip(tClose) || !enclosed && len(args) < arity {
		arg, ok := r.prefix(depth + 1)
		if !ok {
			return rewritten{}, false
		}
		args = append(args, arg)
		r.skip(tComma)
	}
	return rewrite(op, args), len(args) > 1
}
