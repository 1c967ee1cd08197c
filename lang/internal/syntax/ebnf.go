package syntax

import (
	"regexp"
	"strings"
)

// participle says where a text leaves its grammar, but not all that could have
// stood there. This file works that out from the grammar's EBNF. participle's
// own reader of EBNF is not used, since it builds a parser as a process starts.

// A pattern is a part of a production.
type pattern struct {
	// symbol is a "literal", a <class> or a Production. If it is "", op joins
	// or repeats the parts: it is one of ' ', '|', '?', '*' and '+'.
	symbol string
	op     byte
	parts  []pattern
}

// readEBNF returns the productions that participle printed, and the name of the first.
func readEBNF(ebnf string) (productions map[string]pattern, root string) {
	r := ebnfReader(regexp.MustCompile(`"[^"]+"|<\w+>|\w+|\S`).FindAllString(ebnf, -1))
	productions, root = map[string]pattern{}, r[0]
	for len(r) > 0 {
		name := r.take()
		r.take() // =
		productions[name] = r.choice()
	}
	return productions, root
}

// An ebnfReader holds the words that are left.
type ebnfReader []string

func (r *ebnfReader) take() string {
	word := (*r)[0]
	*r = (*r)[1:]
	return word
}

// choice reads up to and including the ")" or "." that ends some alternatives.
func (r *ebnfReader) choice() pattern {
	choice, sequence := pattern{op: '|'}, pattern{op: ' '}
	for {
		switch word := r.take(); word {
		case "|", ")", ".":
			choice.parts, sequence = append(choice.parts, sequence), pattern{op: ' '}
			if word != "|" {
				return choice
			}
		case "?", "*", "+":
			last := &sequence.parts[len(sequence.parts)-1]
			*last = pattern{op: word[0], parts: []pattern{*last}}
		case "(":
			sequence.parts = append(sequence.parts, r.choice())
		default:
			sequence.parts = append(sequence.parts, pattern{symbol: word})
		}
	}
}

// A wording says how errors speak of a class or a production.
type wording struct {
	// noun stands for it where it is missing. Without one, an error lists what
	// it may start with.
	noun string
	// hint goes with an error in it, unless a part of it has a wording too.
	hint string
	// whole makes noun stand for any missing part of it as well.
	whole bool
	// end names what may follow a whole statement.
	end fault
}

// A prediction follows a grammar over the tokens that participle accepted, and
// collects what could come next. It leaves out parts that are merely optional:
// after "a" it offers "and", but not every operator.
type prediction struct {
	productions map[string]pattern
	wordings    map[string]wording
	// matches reports whether token i is a literal, or is of a class.
	matches    func(terminal string, i int) bool
	next, stop int

	expected []string
	hint     string
}

// follow reports whether p matches, within a production that is worded as outer.
func (w *prediction) follow(p pattern, outer wording) bool {
	start := w.next
	switch p.op {
	case ' ':
		for _, part := range p.parts {
			if !w.follow(part, outer) {
				return false
			}
		}
		return true
	case '|':
		for _, part := range p.parts {
			if ok := w.follow(part, outer); ok || w.next > start {
				return ok
			}
		}
		return false
	case '?':
		return start == w.stop || w.follow(p.parts[0], outer) || w.next == start
	case '*', '+':
		// A further round of "*" is offered: that is how a list goes on.
		last := start
		for (p.op == '*' || last == start || last < w.stop) && w.follow(p.parts[0], outer) {
			last = w.next
		}
		return w.next == last && (p.op == '*' || last > start)
	}
	return w.symbol(p.symbol, outer)
}

func (w *prediction) symbol(name string, outer wording) bool {
	body, isProduction := w.productions[name]
	own, worded := w.wordings[name]
	if !worded || !isProduction && own.hint == "" {
		own.hint, own.whole = outer.hint, outer.whole
	}
	if own.whole && outer.whole {
		own.noun = outer.noun
	}
	switch {
	case w.next == w.stop && own.noun != "":
		w.offer(fault{own.noun, own.hint})
	case isProduction && w.follow(body, own):
		if w.next == w.stop && own.end.message != "" {
			w.offer(own.end)
		}
		return true
	case isProduction:
	case w.next == w.stop:
		w.offer(fault{name, own.hint})
	case w.matches(name, w.next):
		w.next++
		return true
	}
	return false
}

func (w *prediction) offer(f fault) { w.expected, w.hint = append(w.expected, f.message), f.hint }

// message lists what was expected, as in `"and", "or" or ")"`.
func (w *prediction) message() string {
	last := len(w.expected) - 1
	if last < 1 {
		return strings.Join(w.expected, "")
	}
	return strings.Join(w.expected[:last], ", ") + " or " + w.expected[last]
}
