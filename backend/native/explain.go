package native

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Nothing in this file can grant access. It words a refusal that the stored
// circuit has already made.

// explain returns the error for a stanza that k does not satisfy.
func (k *Key) explain(st *stanza) error {
	policy, list := cmp.Or(k.policy, st.policy), cmp.Or(k.list, st.list)
	hasPolicy, hasList := k.mode.holders()
	unexplained := fmt.Sprintf("the %s's lowered attributes do not satisfy the %s's circuit", hasList, hasPolicy)

	var file *lang.File
	if k.mode == KeyPolicy {
		file = policy.parse()
	} else if file = policy.proved(proofSteps); file == nil {
		return &DeniedError{[]string{unexplained, "the file's own description of its policy is false, or could not be proved"}}
	}
	attrs, ok := list.attrs()
	if !ok || file == nil {
		return &DeniedError{[]string{unexplained}}
	}
	wanted := map[string]*lang.Attribute{}
	for _, attr := range file.Schema.Attributes {
		wanted[attr.Name] = attr
	}

	typeMismatch := func(asked, held *lang.Attribute) string {
		return fmt.Sprintf("schema mismatch: %s is %s in the %s, but %s in the %s", lang.Quote(held.Name), asked.Type, hasPolicy, held.Type, hasList)
	}
	var mismatches, newValues []string
	for _, v := range attrs.Values {
		name, asked, held := lang.Quote(v.Attr.Name), wanted[v.Attr.Name], v.Attr
		if asked == nil {
			continue
		}
		askedAs, heldAs := cmp.Or(asked.Encoding, policy.encoding), cmp.Or(held.Encoding, list.encoding)
		switch {
		case asked.Type.Kind == lang.Enum && held.Type.Kind == lang.Enum:
			if value := held.Type.Values[v.N.Int64()]; !slices.Contains(asked.Type.Values, value) {
				// Teach this parse the value, so that it reads as any other.
				asked.Type.Max = big.NewInt(int64(len(asked.Type.Values)))
				asked.Type.Values = append(asked.Type.Values, value)
				newValues = append(newValues, fmt.Sprintf("the %s has %s=%s, a value that the %s does not know", hasList, name, lang.Quote(value), hasPolicy))
			}
		case !asked.Type.Equal(held.Type):
			mismatches = append(mismatches, typeMismatch(asked, held))
		case askedAs != heldAs && !sameNames(v, askedAs, heldAs):
			mismatches = append(mismatches, fmt.Sprintf("encoding mismatch: %s is encoded as %q in the %s, but as %q in the %s", name, askedAs, hasPolicy, heldAs, hasList))
		}
	}
	for _, t := range attrs.Texts {
		if asked := wanted[t.Attr.Name]; asked != nil && asked.Type.Kind != t.Attr.Type.Kind {
			mismatches = append(mismatches, typeMismatch(asked, t.Attr))
		}
	}
	if len(mismatches) > 0 {
		return &MismatchError{mismatches}
	}

	var reasons []string
	if expr := file.Policies[0].Expr; !lang.Eval(expr, attrs) {
		for _, line := range lang.Explain(expr, attrs) {
			reasons = append(reasons, strings.Replace(line, "; the list has ", "; the "+hasList+" has ", 1))
		}
	}
	if reasons = append(reasons, newValues...); len(reasons) == 0 {
		reasons = []string{unexplained}
	}
	return &DeniedError{reasons}
}

// sameNames reports whether two encodings lower v alike, as "ladder" and
// "ladder(2)" do a uint8.
func sameNames(v lang.Value, a, b lang.Encoding) bool {
	lower := func(encoding lang.Encoding) []compiler.Attribute {
		attr := *v.Attr
		attr.Encoding = encoding
		lowered, _ := compiler.Lower(lang.Attrs{Values: []lang.Value{{Attr: &attr, N: v.N}}}, "") // an unknown encoding has no names
		return lowered
	}
	return slices.EqualFunc(lower(a), lower(b), func(x, y compiler.Attribute) bool { return x.Name == y.Name })
}
