package lang

import (
	"fmt"
	"iter"
	"maps"
	"regexp"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// The codes of the warnings in [File.Warnings] and [Attrs.Warnings]. Each marks
// a slip: something valid that is likely to lock a reader out.
const (
	// CodeUndeclared marks a value for an attribute that the schema lacks.
	CodeUndeclared = "undeclared-attribute"
	// CodeLookalike marks an undeclared tag that imitates an attribute, an enum's value or a policy.
	CodeLookalike = "lookalike-tag"
	// CodeQuotedAttribute marks a string constant that is an attribute's name. It
	// stays a warning in strict mode, since there is no other way to write that text.
	CodeQuotedAttribute = "quoted-attribute"
	// CodeNoSchema marks a list that has values and was read without any schema.
	// It satisfies no condition on a declared attribute of another type.
	CodeNoSchema = "no-schema"
)

// slip records a warning, or under "option strict" an error. It reports whether
// it was an error.
func (s *scope) slip(span syntax.Span, code, message, hint string) bool {
	switch {
	case s.incomplete:
	case s.strict:
		s.typeError(span, message, hint)
	default:
		s.warnings.Add(span, code, message, hint)
	}
	return s.strict
}

// undeclaredAttribute reports a value for an attribute that the schema lacks,
// and whether that is an error.
func (s *scope) undeclaredAttribute(name *syntax.Term, t Type) bool {
	if s.warnings.Full() && !s.strict {
		return false
	}
	cited := syntax.Cite(name.Text)
	message := "the attribute " + cited + " is not declared"
	if !s.strict {
		message += fmt.Sprintf(", so it is taken as a %s", t)
	}
	return s.slip(name.Span, CodeUndeclared, message,
		s.suggest(name.Text, s.otherAttributes(name.Text), fmt.Sprintf("keys and files match only if both declare it alike, as in: attr %s: %s", cited, t)))
}

func (s *scope) otherAttributes(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		maps.Keys(s.attrs)(func(other string) bool { return other == name || yield(other) })
	}
}

// undeclaredTag judges a tag that may lack a declaration, and reports whether
// it is an error. equals is the sign that gives an attribute a value there, and
// foreign marks a syntax that cannot name an enum's value.
func (s *scope) undeclaredTag(name *syntax.Term, candidates iter.Seq[string], equals string, foreign bool) bool {
	if s.tags[name.Text] != nil || s.tagsUnknown || s.incomplete {
		return false
	}
	forbidden := len(s.tags) > 0 || s.strict
	if file, ok := s.importedPolicies[name.Text]; ok && name.Kind == syntax.Bare && equals != "=" {
		message := fmt.Sprintf("%s is taken as a tag here, not as the policy in %s", syntax.Cite(name.Text), file)
		hint := "an import or a schema brings in lets, but no policies; give that file as the source, or move the condition into a let"
		if forbidden {
			s.typeError(name.Span, message, hint)
			return true
		}
		return s.slip(name.Span, CodeLookalike, message, hint+"\nif a tag is meant, declare it: tag "+syntax.Cite(name.Text))
	}
	if !forbidden && (len(s.attrs) == 0 || s.warnings.Full()) {
		return false
	}
	a, value := s.imitated(name.Text)
	if !forbidden && a == nil {
		return false
	}
	tag, meant := syntax.Cite(name.Text), ""
	switch {
	case a == nil:
	case foreign && a.Type.Named():
		meant = "this syntax has no enums; in abec's own, write " + syntax.Cite(a.Name) + equals + value
	case a.Type.IsSet() && equals != "=":
		meant = "did you mean " + value + " in " + syntax.Cite(a.Name) + "?"
	default:
		meant = "did you mean " + syntax.Cite(a.Name) + equals + value + "?"
	}
	if !forbidden {
		return s.slip(name.Span, CodeLookalike, fmt.Sprintf("%s is a tag, which has nothing to do with the attribute %s", tag, syntax.Cite(a.Name)),
			meant+"\nif a tag is meant, declare it: tag "+tag)
	}
	switch {
	case meant != "":
	case len(s.tags) > 0:
		meant = s.suggest(name.Text, candidates, "once any tag is declared, all must be; add: tag "+tag)
	default:
		meant = s.suggest(name.Text, candidates, "in strict mode every name must be declared; add: tag "+tag)
	}
	s.typeError(name.Span, "the tag "+tag+" is not declared", meant)
	return true
}

// connective matches what joins or compares in a condition, and seldom stands in a name.
var connective = regexp.MustCompile(`(?i)\S\s+(and|or)\s+\S|\d\s+of\s*\(|\s([<>]=?|[=!]=)\s`)

// quotedCondition reports a policy that is one undeclared tag, with the looks of
// a condition that kept the quotes of the program that it was copied from.
func (s *scope) quotedCondition(whole *syntax.Term) {
	if whole.Kind != syntax.Quoted || s.tags[whole.Text] != nil || s.tagsUnknown || !connective.MatchString(whole.Text) {
		return
	}
	if a, _ := s.imitated(whole.Text); a == nil { // or else undeclaredTag has reported it
		s.slip(whole.Span, CodeLookalike, "the quotes make this whole policy one tag",
			"if a condition is meant, remove them\nif a tag is meant, declare it: tag "+syntax.Cite(whole.Text))
	}
}

// imitated returns the attribute that a tag passes for, if any, and the value
// that it seems to give it, as source. The tag may be Dept:cardio, dept, or cardio.
func (s *scope) imitated(tag string) (*Attribute, string) {
	named := func(name string) *Attribute {
		if a := s.attrs[name]; a != nil {
			return a
		}
		return s.folded[strings.ToLower(name)]
	}
	// Any value follows ":" or "=". Other signs are common within names, so
	// they count only before one of the attribute's own values.
	const giving, joining = ":=", "._-/ "
	for _, i := range [...]int{
		strings.IndexAny(tag, giving), strings.LastIndexAny(tag, giving),
		strings.IndexAny(tag, joining), strings.LastIndexAny(tag, joining),
	} {
		if i < 0 {
			continue
		}
		a, value := named(strings.TrimSpace(tag[:i])), strings.Trim(tag[i+1:], giving+" ")
		switch {
		case a == nil:
		case s.enumIndex(a, value) >= 0:
			return a, syntax.Cite(value)
		case !strings.ContainsRune(giving, rune(tag[i])):
		case value == "" || len(value) > syntax.MaxDigits:
			return a, a.Type.example()
		case a.Type.Textual():
			return a, a.Type.quote(value)
		default:
			return a, value
		}
	}
	if a := named(tag); a != nil {
		return a, a.Type.example()
	}
	if s.valueNames == nil {
		s.valueNames = map[string]enumMember{}
		for _, a := range s.folded {
			for _, value := range a.Type.Values {
				key := strings.ToLower(value)
				if old := s.valueNames[key].attr; old == nil || a.Name < old.Name {
					s.valueNames[key] = enumMember{a, value}
				}
			}
		}
	}
	member := s.valueNames[strings.ToLower(tag)]
	return member.attr, syntax.Cite(member.value)
}

type enumMember struct {
	attr  *Attribute
	value string
}
