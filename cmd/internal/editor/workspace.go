package editor

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/abec/abec/lang"
)

// Workspace is the documents among which a name is searched for.
type Workspace struct {
	// Documents should have one for each file that any of them imports.
	Documents []*Document
	// Identity gives the same answer for any two names of one file. If it is nil,
	// a file has only one.
	Identity func(name string) string
}

func (w Workspace) identity(t *Text) string {
	if w.Identity == nil {
		return t.Name
	}
	return w.Identity(t.Name)
}

// References returns each place that has the name at an offset of d.
func (w Workspace) References(d *Document, offset int) []Mention {
	t, ok := d.index().own.tokenAt(offset)
	if !ok || !t.isSymbol() {
		return nil
	}
	var all []Mention
	for _, o := range w.outlines(w.sharing(d, t.symbol), t.class != Let && t.class != Policy) {
		all = append(all, o.mentions(t.symbol)...)
	}
	return all
}

// sharing returns d, and the documents in which sym means what it does in d: those
// that see one of its definitions, or one that repeats it. A name that nothing
// declares means the same wherever that is so.
func (w Workspace) sharing(d *Document, sym symbol) []*Document {
	found, homes := []*Document{d}, map[string]bool{}
	if sym.class == Policy {
		return found
	}
	others := slices.DeleteFunc(slices.Clone(w.Documents), func(other *Document) bool { return other == d })
	for done := 0; done < len(found); {
		for ; done < len(found); done++ {
			for _, s := range found[done].index().sites[sym] {
				homes[w.identity(s.Text)] = true
			}
		}
		others = slices.DeleteFunc(others, func(other *Document) bool {
			sites := other.index().sites[sym]
			shares := len(homes)+len(sites) == 0 || slices.ContainsFunc(sites, func(s site) bool { return homes[w.identity(s.Text)] })
			if shares {
				found = append(found, other)
			}
			return shares
		})
	}
	return found
}

// outlines returns those of some documents, and perhaps of their imports, each file once.
func (w Workspace) outlines(docs []*Document, imports bool) []*outline {
	var all []*outline
	for _, d := range docs {
		all = append(all, d.index().own)
	}
	for _, d := range docs {
		if imports {
			all = append(all, d.index().outlines...)
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(o *outline) bool {
		id := w.identity(o.Text)
		repeated := seen[id]
		seen[id] = true
		return repeated
	})
}

// Renamable returns the name at an offset if it is a let's, and otherwise says why
// it cannot be renamed.
func (d *Document) Renamable(offset int) (Range, error) {
	t, ok := d.index().own.tokenAt(offset)
	switch name := lang.Quote(t.name); {
	case !ok || !t.isSymbol():
		return Range{}, errors.New("there is no name here to rename")
	case t.class == Policy:
		return Range{}, fmt.Errorf("builds and programs choose the policy %s by its name, and would lose it; only a let can be renamed", name)
	case t.class != Let:
		return Range{}, fmt.Errorf("renaming the %s %s would cut off keys: those already issued, and the files already encrypted, keep the old name and would match nothing made with the new; only a let can be renamed", t.class, name)
	}
	return t.Range, nil
}

// Change is the edits to one file, in order.
type Change struct {
	Text  *Text
	Edits []Edit
}

// Rename returns the changes that give a new name to the let at an offset of d.
// Since a name that is no let's is a tag, a use that it missed or captured would
// silently change a policy; it refuses wherever that might happen.
func (w Workspace) Rename(d *Document, offset int, name string) ([]Change, error) {
	if _, err := d.Renamable(offset); err != nil {
		return nil, err
	}
	old, _ := d.index().own.tokenAt(offset)
	if name = norm.NFC.String(name); name == old.name {
		return nil, nil
	} else if _, err := lang.Parse(lang.Source{Text: "let " + name + " = \"a tag\""}); err != nil || lang.Quote(name) != name {
		return nil, fmt.Errorf("%s cannot name a let, whose name stands without quotes", lang.Quote(name))
	}
	docs := w.sharing(d, old.symbol)
	for _, o := range w.outlines(docs, true) {
		for _, t := range o.tokens {
			switch {
			case t.isSymbol() && t.class != Value && t.name == name:
				return nil, fmt.Errorf("%s is already the name of the %s at %s", name, t.class, o.place(t))
			case t.kind == lang.BadToken && strings.Contains(t.name, old.name):
				return nil, fmt.Errorf("the error at %s may hide a use of %s; mend it first", o.place(t), old.name)
			}
		}
	}
	for _, other := range w.Documents {
		if o := other.index().own; !slices.Contains(docs, other) && other.lacksImport() && o.mentions(symbol{class: Tag, name: old.name}) != nil {
			return nil, fmt.Errorf("%s has an import that cannot be followed, and may use this %s; mend it first", path.Base(o.Name), old.name)
		}
	}
	var changes []Change
	for _, o := range w.outlines(docs, false) {
		change := Change{Text: o.Text}
		for _, m := range o.mentions(old.symbol) {
			change.Edits = append(change.Edits, Edit{m.Range, name})
		}
		if change.Edits == nil {
			continue
		}
		sameKind := func(a, b lang.Token) bool { return a.Kind == b.Kind }
		if !slices.EqualFunc(lang.Tokens(o.Content), lang.Tokens(o.Apply(change.Edits...)), sameKind) {
			return nil, fmt.Errorf("%s would not be read as a name everywhere in %s", name, path.Base(o.Name))
		}
		changes = append(changes, change)
	}
	return changes, nil
}

func (o *outline) place(t token) string {
	return fmt.Sprintf("%s:%d", path.Base(o.Name), o.line(t.Start)+1)
}
