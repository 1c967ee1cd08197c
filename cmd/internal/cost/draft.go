package cost

import (
	"context"
	"maps"
	"slices"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// A draft is a policy whose declarations can be exchanged. It starts from the
// source that a key stores, so it has the sizes that the edited file would.
type draft struct {
	// attrs are those that the policy examines, and body is the source less their declarations.
	attrs []*lang.Attribute
	body  string
}

// changes holds new declarations by name.
type changes map[string]*lang.Attribute

func (c changes) with(attr *lang.Attribute) changes {
	more := changes{}
	maps.Copy(more, c)
	more[attr.Name] = attr
	return more
}

// apply returns list with c's declarations.
func (c changes) apply(list lang.Attrs) lang.Attrs {
	list.Values = slices.Clone(list.Values)
	for i, v := range list.Values {
		if attr := c[v.Attr.Name]; attr != nil {
			list.Values[i].Attr = attr
		}
	}
	return list
}

// newDraft returns one with no attributes if the source is too large to read back.
func newDraft(policy *lang.Definition) draft {
	file, err := lang.Parse(lang.Source{Text: native.StoredSource(policy)})
	if err != nil {
		return draft{}
	}
	d := draft{file.Schema.Attributes, file.Text}
	for _, attr := range d.attrs {
		if attr.Declared {
			d.body = file.Text[attr.Span.End.Offset:]
		}
	}
	return d
}

func (d draft) source(c changes) string {
	var schema lang.Schema
	for _, attr := range d.attrs {
		if c[attr.Name] != nil {
			attr = c[attr.Name]
		}
		if attr.Declared {
			schema.Attributes = append(schema.Attributes, attr)
		}
	}
	return schema.String() + d.body
}

func (d draft) compile(ctx context.Context, c changes, opts compiler.Options) (*compiler.Result, error) {
	opts.Policy = ""
	return compiler.Compile(ctx, lang.Source{Text: d.source(c)}, opts)
}

// narrowed returns the declarations that the linter offers for undeclared numbers.
// They hold the policy's constants and the values in lists.
func (d draft) narrowed(ctx context.Context, lists []lang.Attrs) changes {
	const rule = "undeclared-number"
	undeclared := changes{}
	for _, attr := range d.attrs {
		if !attr.Declared && attr.Type.Kind == lang.Number {
			undeclared[attr.Name] = attr
		}
	}
	if len(undeclared) == 0 {
		return nil
	}
	text := d.source(nil)
	for _, list := range lists {
		for i, v := range list.Values {
			if undeclared[v.Attr.Name] != nil {
				text += "test allows " + lang.Quote(lang.Attrs{Values: list.Values[i : i+1]}.String()) + "\n"
			}
		}
	}
	var opts lint.Options
	for _, r := range lint.Rules() {
		if r.Name != rule && r.Severity != lang.Error {
			opts.Disable = append(opts.Disable, r.Name)
		}
	}
	findings, _ := lint.Run(ctx, lang.Source{Text: text}, opts) // it fails only when ctx ends
	narrow := changes{}
	for _, f := range findings {
		if f.Code != rule || f.Fix == nil {
			continue
		}
		file, err := lang.Parse(lang.Source{Text: f.Fix.Edits[0].Text})
		if err != nil {
			continue
		}
		for _, attr := range file.Schema.Attributes {
			if old := undeclared[attr.Name]; old != nil && attr.Type.Width < old.Type.Width {
				narrow[attr.Name] = attr
			}
		}
	}
	return narrow
}
