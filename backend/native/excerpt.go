package native

import (
	"strings"

	"github.com/abec/abec/lang"
)

// excerpt returns a source that holds policy and what it uses. Whoever gets
// the key must not learn the file's other policies, tests or comments. What
// was imported is written out, so that reading a key never opens a file.
func excerpt(policy *lang.Definition) string {
	u := uses{tags: map[string]bool{}, attrs: map[*lang.Attribute]bool{}, names: map[*lang.Definition]string{}}
	u.collect(policy)
	u.avoidTags()

	var out strings.Builder
	out.WriteString(u.schema.String())
	for _, def := range u.definitions {
		switch {
		case def != policy:
			out.WriteString("let " + u.names[def] + " = ")
		case def.Name != "":
			out.WriteString("policy " + u.names[def] + " = ")
		}
		out.WriteString(lang.FormatExpr(u.renamed(def.Expr)) + "\n")
	}
	return out.String()
}

// uses is what a policy depends on.
type uses struct {
	schema      lang.Schema
	definitions []*lang.Definition // each after those that it uses
	names       map[*lang.Definition]string
	attrs       map[*lang.Attribute]bool
	tags        map[string]bool
}

func (u *uses) collect(def *lang.Definition) {
	if _, seen := u.names[def]; seen {
		return
	}
	u.names[def] = def.Name
	lang.Walk(def.Expr, func(e lang.Expr) bool {
		switch e := e.(type) {
		case *lang.Tag:
			u.tags[e.Name] = true
		case *lang.Compare, *lang.In, *lang.Match, *lang.Relation:
			for _, attr := range lang.Operands(e) {
				u.declare(attr)
			}
		case *lang.Ref:
			u.collect(e.Def)
		case *lang.Gate, *lang.Not, *lang.Paren:
		}
		return true
	})
	u.definitions = append(u.definitions, def)
}

func (u *uses) declare(attr *lang.Attribute) {
	if (attr.Declared || attr.Type.Textual()) && !u.attrs[attr] { // abec source infers no string
		u.attrs[attr] = true
		u.schema.Attributes = append(u.schema.Attributes, attr)
	}
}

// avoidTags renames each definition that has a tag's name. The source quoted
// such a tag, but [lang.FormatExpr] sees one expression at a time and may not.
func (u *uses) avoidTags() {
	taken := map[string]bool{}
	for _, name := range u.names {
		taken[name] = true
	}
	for attr := range u.attrs {
		taken[attr.Name] = true
	}
	for _, def := range u.definitions {
		if name := def.Name; u.tags[name] {
			for taken[name] || u.tags[name] {
				name += "_"
			}
			u.names[def], taken[name] = name, true
		}
	}
}

// renamed returns a copy of e, fit only for printing, that uses u.names.
func (u *uses) renamed(e lang.Expr) lang.Expr {
	switch e := e.(type) {
	case *lang.Ref:
		return &lang.Ref{Def: &lang.Definition{Name: u.names[e.Def]}}
	case *lang.Paren:
		return &lang.Paren{X: u.renamed(e.X)}
	case *lang.Not:
		return &lang.Not{Attr: e.Attr, X: u.renamed(e.X)}
	case *lang.Gate:
		gate := &lang.Gate{Kind: e.Kind, Need: e.Need}
		for _, arg := range e.Args {
			gate.Args = append(gate.Args, u.renamed(arg))
		}
		return gate
	case *lang.Compare, *lang.In, *lang.Match, *lang.Relation, *lang.Tag:
	}
	return e
}

// declarationsOf returns a declaration for each value in a list. An enum is
// matched by the names of its values, so the others need not be disclosed.
func declarationsOf(attrs lang.Attrs) string {
	var schema lang.Schema
	for _, v := range attrs.Values {
		attr := *v.Attr
		if attr.Type.Kind == lang.Enum {
			i := v.N.Int64()
			attr.Type.Values = attr.Type.Values[i : i+1]
		}
		schema.Attributes = append(schema.Attributes, &attr)
	}
	for _, t := range attrs.Texts {
		attr := *t.Attr
		if attr.Type.Kind == lang.EnumSet {
			if attr.Type.Values = t.Values; len(t.Values) == 0 {
				attr.Type.Values = []string{"_"} // a declaration needs one
			}
		}
		schema.Attributes = append(schema.Attributes, &attr)
	}
	return schema.String()
}
