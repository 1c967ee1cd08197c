package lang

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"github.com/abec/abec/lang/internal/syntax"
)

// textual reads an item that gives the string or the set a something.
func (r *listReader) textual(a *Attribute, item syntax.Item) {
	terms := item.Members
	switch t := item.Value; {
	case item.Array != nil && !a.Type.IsSet():
		r.misplacedArray(a, item)
		return
	case t != nil && (t.Kind != syntax.Bare || t.Text != emptySet || !a.Type.IsSet()):
		terms = []*syntax.Term{t}
	}
	held := r.texts[a.Name]
	if held == nil {
		held = &TextValue{Attr: a}
		r.texts[a.Name] = held
	}
	for _, t := range terms {
		switch text, ok := r.text(a, t); {
		case !ok:
		case a.Type.IsSet() || len(held.Values) == 0:
			held.Values = append(held.Values, text)
		case held.Values[0] != text:
			hint := severalHint
			if r.labels {
				hint = "a label holds one value; for several, give each a label of its own"
			}
			r.typeError(item.Name.To(t.Span), fmt.Sprintf("%s has two values: the list already has %s", syntax.Cite(a.Name), clip(held.items())), hint)
		}
	}
}

// text returns one value of the string or the set a.
func (r *listReader) text(a *Attribute, t *syntax.Term) (string, bool) {
	name := syntax.Cite(a.Name)
	switch bare := t.Kind == syntax.Bare; {
	case !t.IsName():
		r.wrongKind(a, t)
	case bare && r.json && !a.Type.lists():
		// 1.0 and 1e3 have other spellings, and a number cannot keep its leading zeros.
		r.typeError(t.Span, fmt.Sprintf("%s holds %s, not a number", name, a.Type.Kind.row().noun), "write a string in quotes")
	case bare && (strings.ContainsAny(t.Text, `,;="“”{}[]`) || strings.Contains(t.Text, "&&")) && r.enumIndex(a, t.Text) < 0:
		hint := `separate attributes with "|", and quote a string that holds punctuation`
		if a.Type.IsSet() {
			hint = fmt.Sprintf("repeat the name for each member, as in %[1]s=a|%[1]s=b, and quote one that holds punctuation", name)
		}
		r.typeError(t.Span, clip(syntax.Quote(t.Text))+" could be one value or several", hint)
	case bare && !a.Type.lists() && r.swallowedTag(t.Text) != "":
		r.typeError(t.Span, clip(syntax.Quote(t.Text))+" could be one value, or a value and the tag "+syntax.Cite(r.swallowedTag(t.Text)),
			`separate attributes with "|", or put the string in quotes`)
	case a.Type.lists():
		return t.Text, r.enumValue(a, t) != nil
	default:
		return cmp.Or(t.Verbatim, t.Text), true
	}
	return "", false
}

// swallowedTag returns a declared tag that follows a space in a string, or "".
func (r *listReader) swallowedTag(text string) string {
	for i, word := range strings.Fields(text) {
		if i > 0 && r.tags[word] != nil {
			return word
		}
	}
	return ""
}

// misplacedArray reports an array for a, which is nil or no set.
func (r *listReader) misplacedArray(a *Attribute, item syntax.Item) {
	name := syntax.Cite(item.Name.Text)
	switch {
	case a != nil:
		r.typeError(*item.Array, fmt.Sprintf("%s holds %s, not an array", name, a.Type.Kind.row().noun), "only a set takes an array; "+origin(a))
	case !r.incomplete:
		r.typeError(item.Name.Span, name+" is not declared as a set, so it cannot hold an array",
			r.suggest(item.Name.Text, maps.Keys(r.attrs), "declare it, as in: attr "+name+": set of string"))
	}
}
