package lang

import (
	"fmt"
	"iter"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
	"github.com/abec/abec/lang/internal/text"
)

// A scope is a schema indexed by name. Policies and attribute lists both read
// their constants through it, so the two cannot disagree.
type scope struct {
	problems, warnings *syntax.Problems
	// strict makes slips errors, and absent says that there is no schema at all.
	strict, absent bool
	attrs          map[string]*Attribute
	// folded holds the declared attributes by their names in lower case.
	folded map[string]*Attribute
	tags   map[string]*Tag
	enums  map[*Attribute]map[string]int
	// valueNames holds the values of all enums, in lower case, once it is needed.
	valueNames map[string]enumMember
	// importedPolicies holds the file of each policy that an import or the schema
	// defines, and does not bring in.
	importedPolicies map[string]string
	// broken holds the names whose declarations have errors, and tagsUnknown is
	// set if a tag declaration has one. Uses of them are not judged.
	broken      map[string]bool
	tagsUnknown bool
	// incomplete is set if an import is missing, so that any name may be declared.
	incomplete bool
	memo       *Memo
}

func newScope(schema *Schema, problems *syntax.Problems) *scope {
	s := &scope{
		problems: problems, warnings: &syntax.Problems{}, attrs: map[string]*Attribute{}, folded: map[string]*Attribute{},
		tags: map[string]*Tag{}, enums: map[*Attribute]map[string]int{}, broken: map[string]bool{},
	}
	if schema != nil {
		s.strict = schema.Strict
		for _, a := range schema.Attributes {
			s.add(a)
		}
		for _, t := range schema.Tags {
			s.tags[t.Name] = t
		}
	}
	return s
}

func (s *scope) add(a *Attribute) {
	s.attrs[a.Name] = a
	if a.Declared {
		s.folded[strings.ToLower(a.Name)] = a
	}
}

func (s *scope) typeError(span syntax.Span, message, hint string) {
	s.problems.Add(span, syntax.CodeType, message, hint)
}

// suggest returns a hint that names the candidate nearest to name, or else fallback.
func (s *scope) suggest(name string, candidates iter.Seq[string], fallback string) string {
	if s.problems.Full() {
		return fallback
	}
	// A user's own JSON has "id", where the schema has user.id.
	var dotted []string
	for candidate := range candidates {
		if stem, ok := strings.CutSuffix(candidate, name); ok && strings.HasSuffix(stem, ".") {
			dotted = append(dotted, candidate)
		}
	}
	if slices.Sort(dotted); len(dotted) > 0 {
		return "did you mean " + join(dotted[:min(len(dotted), 3)], " or ", Quote) + "?"
	}
	if near := text.Nearest(name, candidates); near != "" && near != name {
		return "did you mean " + Quote(near) + "?"
	}
	return fallback
}

// needsEnum reports a name that stands as the value of an undeclared attribute.
func (s *scope) needsEnum(span syntax.Span, name, value, operator string) {
	if s.incomplete {
		return
	}
	n, v := syntax.Cite(name), syntax.Cite(value)
	hint := fmt.Sprintf("declare its values, as in: attr %s: enum(%s, other)\nor let it hold any text: attr %s: string\nor use a tag: %s", n, v, n, syntax.Cite(name+":"+value))
	if strings.EqualFold(value, "true") {
		hint = fmt.Sprintf("if %s is a tag, write its name alone, or in a JSON list true without quotes\notherwise %s", n, hint)
	}
	if strings.ContainsAny(operator, "<>") {
		hint = fmt.Sprintf("declare its values in order, as in: attr %s: ordered(lower, %s, higher)", n, v)
	}
	s.typeError(span, fmt.Sprintf("%s is not declared, so it can hold only a number or a date, not %s", n, v),
		s.suggest(name, maps.Keys(s.attrs), hint))
}

// value returns the constant t as a value of a, or reports why it is none and
// returns nil.
func (s *scope) value(a *Attribute, t *syntax.Term) *big.Int {
	switch {
	case s.problems.Full():
	case a.Type.Named() && t.IsName():
		return s.enumValue(a, t)
	case a.Type.Kind.row().literal != t.Kind:
		s.wrongKind(a, t)
	case t.Width != 0 && t.Width != a.Type.Width:
		s.wrongWidth(a, t.Span, t.Width)
	case !a.Type.contains(t.N):
		s.outOfRange(a, t)
	default:
		return t.N
	}
	return nil
}

// enumIndex returns the place of a name among the values of a, or -1.
func (s *scope) enumIndex(a *Attribute, value string) int {
	if a == nil || !a.Type.lists() {
		return -1
	}
	if s.enums[a] == nil {
		s.enums[a] = make(map[string]int, len(a.Type.Values))
		for i, name := range a.Type.Values {
			s.enums[a][name] = i
		}
	}
	if i, ok := s.enums[a][value]; ok {
		return i
	}
	return -1
}

func (s *scope) enumValue(a *Attribute, t *syntax.Term) *big.Int {
	if i := s.enumIndex(a, t.Text); i >= 0 {
		return big.NewInt(int64(i))
	}
	s.problems.Add(t.Span, syntax.CodeOutOfRange, fmt.Sprintf("%s is not a value of %s", syntax.Cite(t.Text), syntax.Cite(a.Name)),
		s.suggest(t.Text, slices.Values(a.Type.Values), origin(a)))
	return nil
}

// origin says what type a has, and why.
func origin(a *Attribute) string {
	if a.Declared {
		return fmt.Sprintf("%s is declared as %s", syntax.Cite(a.Name), a.Type.brief())
	}
	return fmt.Sprintf("%s is not declared, and its other uses make it a %s", syntax.Cite(a.Name), a.Type)
}

func (s *scope) wrongKind(a *Attribute, t *syntax.Term) {
	holds := a.Type.Kind.row()
	found, hint := literalKind(t).row().noun, origin(a)
	switch {
	case t.IsName():
		found = text.Clip(syntax.Quote(t.Text), 60)
		if c := syntax.Constant(t, &syntax.Problems{}); c != nil && !c.IsName() {
			hint = "write a number or a date without quotes"
			if c.Kind == syntax.Time {
				hint = "write a time without quotes"
			}
		}
	case a.Type.Textual() && !a.Type.lists():
		hint = "write a string in quotes"
	case holds.hint != "":
		hint = holds.hint
	case a.Type.lists() && t.Kind == syntax.Number:
		hint += "; quote a value that looks like a number"
	}
	s.typeError(t.Span, fmt.Sprintf("%s holds %s, not %s", syntax.Cite(a.Name), holds.noun, found), hint)
}

func (s *scope) wrongWidth(a *Attribute, span syntax.Span, width int) {
	hint := origin(a) + "; OpenABE denies access without a message when widths differ"
	if a.Declared {
		hint = fmt.Sprintf("%s; leave out the #%d", origin(a), width)
	}
	s.typeError(span, fmt.Sprintf("this number is %d bits wide, but %s is not", width, syntax.Cite(a.Name)), hint)
}

func (s *scope) outOfRange(a *Attribute, t *syntax.Term) {
	name, span := syntax.Cite(a.Name), a.Type
	span.Width = 0
	var hint string
	switch {
	case a.Declared:
	case t.Width != 0 && t.N.Sign() > 0:
		hint = fmt.Sprintf("#%d makes %s a %s; use a greater width", t.Width, name, a.Type)
	case t.N.IsUint64():
		hint = fmt.Sprintf("%s is not declared, so it is a %s; declare its type, as in: attr %s: uint64", name, a.Type, name)
	default:
		hint = fmt.Sprintf("%s is not declared, so it is a %s; declare its range, as in: attr %s: -1000..1000", name, a.Type, name)
	}
	s.problems.Add(t.Span, syntax.CodeOutOfRange, fmt.Sprintf("%s is outside the range of %s, %s", a.Type.Format(t.N), name, span), hint)
}
