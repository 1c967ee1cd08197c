package native

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/lang"
)

// Nothing in this file can grant access. It words a refusal that the stored
// circuit has already made.

// explain returns the error for a stanza whose attributes do not satisfy k.
func (k *Key) explain(st *stanza) error {
	attrs, ok := st.attrs()
	file, err := lang.Parse(lang.Source{Text: k.source})
	if !ok || err != nil || len(file.Policies) != 1 {
		return &DeniedError{[]string{unexplained}}
	}
	wanted := map[string]*lang.Attribute{}
	for _, attr := range file.Schema.Attributes {
		wanted[attr.Name] = attr
	}

	var mismatches, newValues []string
	for _, v := range attrs.Values {
		name, inKey, inFile := lang.Quote(v.Attr.Name), wanted[v.Attr.Name], v.Attr
		if inKey == nil {
			continue
		}
		keyEncoding, fileEncoding := cmp.Or(inKey.Encoding, k.encoding), cmp.Or(inFile.Encoding, st.encoding)
		switch {
		case inKey.Type.Kind == lang.Enum && inFile.Type.Kind == lang.Enum:
			if value := inFile.Type.Values[v.N.Int64()]; !slices.Contains(inKey.Type.Values, value) {
				// Teach this parse the value, so that it reads as any other.
				inKey.Type.Max = big.NewInt(int64(len(inKey.Type.Values)))
				inKey.Type.Values = append(inKey.Type.Values, value)
				newValues = append(newValues, fmt.Sprintf("the file has %s=%s, a value that the key does not know", name, lang.Quote(value)))
			}
		case !inKey.Type.Equal(inFile.Type):
			mismatches = append(mismatches, fmt.Sprintf("schema mismatch: %s is %s in the key, but %s in the file", name, inKey.Type, inFile.Type))
		case keyEncoding != fileEncoding:
			mismatches = append(mismatches, fmt.Sprintf("encoding mismatch: %s is encoded as %q in the key, but as %q in the file", name, keyEncoding, fileEncoding))
		}
	}
	if len(mismatches) > 0 {
		return &MismatchError{mismatches}
	}

	var reasons []string
	if policy := file.Policies[0].Expr; !lang.Eval(policy, attrs) {
		for _, line := range lang.Explain(policy, attrs) {
			reasons = append(reasons, strings.Replace(line, "; the list has ", "; the file has ", 1))
		}
	}
	if reasons = append(reasons, newValues...); len(reasons) == 0 {
		reasons = []string{unexplained}
	}
	return &DeniedError{reasons}
}

const unexplained = "the file's lowered attributes do not satisfy the key's circuit"

// attrs returns the list in a stanza's label, if it is truly what the stanza's
// lowered names stand for.
func (st *stanza) attrs() (lang.Attrs, bool) {
	var schema *lang.Schema
	if st.declarations != "" {
		file, err := lang.Parse(lang.Source{Text: st.declarations})
		if err != nil {
			return lang.Attrs{}, false
		}
		schema = file.Schema
	}
	attrs, err := lang.ParseAttrs(lang.Source{Text: st.list}, schema)
	if err != nil {
		return lang.Attrs{}, false
	}
	// Each item lowers to one name or more, which bounds the work of lowering.
	if len(attrs.Tags)+len(attrs.Values) > len(st.sealed.Attributes) {
		return lang.Attrs{}, false
	}
	names, err := loweredNames(attrs, st.encoding)
	return attrs, err == nil && slices.Equal(names, st.sealed.Attributes)
}
