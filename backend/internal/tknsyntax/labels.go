package tknsyntax

import (
	"fmt"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// OwnPolicy spells a circuit of the form [compiler.Labels], with the source's own
// labels and values.
func OwnPolicy(r *compiler.Result) (string, error) {
	leaves := make([]literal, len(r.Attributes))
	for i, a := range r.Attributes {
		attr := lang.Examined(a.Whole)
		leaves[i] = literalOf(a.Whole)
		for _, word := range []string{leaves[i].label, leaves[i].value} {
			if !lang.IsLabel(word) {
				return "", lang.Diagnostics{r.File.Diagnostic(placeOf(r.Policy, attr, word), lang.Error, infix.UnsupportedCode,
					fmt.Sprintf("a tkn20 policy cannot spell %.60q", word),
					"its labels and values have only ASCII letters, digits and _, and are not and, or or not\n"+
						"rename it, or use --target tkn20, with new keys from 'abec attrs'")}
			}
		}
	}
	return spell(r, leaves, "name fewer values, or shorten the names", "split the policy")
}

func literalOf(e lang.Expr) literal {
	if not, ok := e.(*lang.Not); ok {
		l := literalOf(not.X)
		l.negated = true
		return l
	}
	if c, ok := e.(*lang.Compare); ok {
		return literal{label: c.Attr.Name, value: c.Attr.Type.Values[c.Value.Value.Int64()]}
	}
	m := e.(*lang.Match)
	return literal{label: m.Attr.Name, value: m.Texts[0].Value}
}

// placeOf returns where a policy itself gives the string attr that value, or else
// the declaration of attr.
func placeOf(policy *lang.Definition, attr *lang.Attribute, value string) lang.Span {
	span := attr.Span
	lang.Walk(policy.Expr, func(e lang.Expr) bool {
		if m, ok := e.(*lang.Match); ok && m.Attr == attr {
			for _, text := range m.Texts {
				if text.Value == value && span == attr.Span {
					span = text.Span
				}
			}
		}
		return true
	})
	return span
}

// OwnLabels returns a list's strings and enums, as they are, for Attributes.FromMap.
func OwnLabels(list lang.Attrs) (map[string]string, error) {
	const fix = "declare it as a string or an enum, or use the target tkn20 on both sides"
	if err := list.Check(); err != nil {
		return nil, err
	}
	if len(list.Tags) > 0 {
		return nil, fmt.Errorf("%s is a tag, and a label needs a value; %s", lang.Quote(list.Tags[0]), fix)
	}
	for _, attr := range list.Attributes() {
		if !attr.Type.Named() && attr.Type.Kind != lang.String {
			return nil, fmt.Errorf("%s is %.80s, and a label holds one string; %s", lang.Quote(attr.Name), attr.Type, fix)
		}
	}
	labels := make(map[string]string, list.Len())
	for _, v := range list.Values {
		labels[v.Attr.Name] = v.Attr.Type.Values[v.N.Int64()]
	}
	for _, t := range list.Texts {
		labels[t.Attr.Name] = t.Values[0]
	}
	return fitKey(labels)
}
