package openabe

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Policy spells a circuit of the form [compiler.Comparisons].
func Policy(r *compiler.Result) (string, error) {
	leaves := make([]string, len(r.Attributes))
	errs := make([]error, len(r.Attributes))
	used := map[string]bool{}
	for i, a := range r.Attributes {
		leaves[i], errs[i] = spell(a.Whole, r.File.Schema)
		used[leaves[i]] = true
	}

	var faults lang.Diagnostics
	var places map[string]lang.Span
	for i, err := range errs {
		if stem, ok := repeatStem(leaves[i]); ok && used[stem] {
			err = fmt.Errorf("OpenABE cannot tell %s from a second use of %s", lang.Quote(leaves[i]), lang.Quote(stem))
		}
		if err == nil {
			continue
		}
		if places == nil {
			places = tagPlaces(r)
		}
		var span lang.Span
		switch e := r.Attributes[i].Whole.(type) {
		case *lang.Tag:
			span = places[e.Name]
		case *lang.Compare:
			span = e.Attr.Span
		case *lang.Match:
			span = e.Attr.Span
		case *lang.Gate, *lang.In, *lang.Not, *lang.Paren, *lang.Ref, *lang.Relation:
		}
		faults = append(faults, r.File.Diagnostic(span, lang.Error, infix.UnsupportedCode, err.Error(), useBits))
	}
	if len(faults) > 0 {
		slices.SortStableFunc(faults, func(a, b lang.Diagnostic) int { return a.Span.Start.Offset - b.Span.Start.Offset })
		return "", slices.Compact(faults[:min(len(faults), maxFaults)])
	}
	return infix.Print(r.Circuit, leaves, infix.AllParens), nil
}

// maxFaults keeps the error for a large generated policy readable.
const maxFaults = 20

// repeatStem returns "a" for "a%1", which is how OpenABE labels a repeat of "a".
func repeatStem(name string) (string, bool) {
	trimmed := strings.TrimRight(name, "0123456789")
	stem, ok := strings.CutSuffix(trimmed, "%")
	return stem, ok && trimmed != name
}

// tagPlaces returns a place for each tag, in the policy itself if it has one.
func tagPlaces(r *compiler.Result) map[string]lang.Span {
	places := map[string]lang.Span{}
	for _, def := range append([]*lang.Definition{r.Policy}, r.File.Lets...) {
		lang.Walk(def.Expr, func(e lang.Expr) bool {
			if tag, ok := e.(*lang.Tag); ok {
				if _, seen := places[tag.Name]; !seen {
					places[tag.Name] = tag.Span
				}
			}
			return true
		})
	}
	return places
}

func spell(e lang.Expr, schema *lang.Schema) (string, error) {
	switch e := e.(type) {
	case *lang.Tag:
		return e.Name, checkTag(e.Name, schema)
	case *lang.Match:
		if len(e.Texts) == 0 { // a set's own name says that it is present
			return e.Attr.Name, checkTag(e.Attr.Name, schema)
		}
		return valueTag(e.Attr, e.Texts[0].Value), checkValue(e.Attr, e.Texts[0].Value, schema)
	case *lang.Compare:
		if e.Attr.Type.Named() {
			value := e.Attr.Type.Values[e.Value.Value.Int64()]
			return valueTag(e.Attr, value), checkValue(e.Attr, value, schema)
		}
		text, err := comparison(e)
		return text, cmp.Or(checkNumber(e.Attr, schema), err)
	case *lang.Gate, *lang.In, *lang.Not, *lang.Paren, *lang.Ref, *lang.Relation:
	}
	return "", fmt.Errorf("internal error: %T is no comparison", e)
}

// comparison spells any comparison but "!=". The compiler gives "<=" or ">=" for
// the first and last value, which may have no literal; their neighbours do.
func comparison(c *lang.Compare) (string, error) {
	t, op, v := c.Attr.Type, string(c.Op), c.Value.Value.Int64()
	switch {
	case t.Kind == lang.Date && c.Op == lang.GreaterEqual && v == first:
		return "", errors.New("OpenABE never finishes reading a range that starts on 1970-01-02, east of UTC")
	case t.Kind == lang.Date && (c.Op == lang.Equal || v < first):
		op = "=" // unlike "<=", this lets no other date in when 1970-01-01 wraps round
	case c.Op == lang.LessEqual && v < first:
		op, v = "<", v+1
	case c.Op == lang.GreaterEqual && v > last(t):
		op, v = ">", v-1
	}
	return c.Attr.Name + " " + op + " " + literal(t, v), nil
}
