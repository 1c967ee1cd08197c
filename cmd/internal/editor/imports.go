package editor

import (
	"path"
	"slices"

	"golang.org/x/text/unicode/norm"
)

// text returns the file of that name, which is d's own or an import, or nil.
func (d *Document) text(name string) *Text {
	if name == d.Text.Name {
		return d.Text
	}
	return d.findImport(func(t *Text) bool { return t.Name == name })
}

func (d *Document) findImport(matches func(*Text) bool) *Text {
	if i := slices.IndexFunc(d.imports, matches); i >= 0 {
		return d.imports[i]
	}
	return nil
}

// imported returns the file that a path in importer led to, or nil.
func (d *Document) imported(importer *Text, written string) *Text {
	name := norm.NFC.String(path.Join(path.Dir(importer.Name), written))
	if exact := d.findImport(func(t *Text) bool { return norm.NFC.String(t.Name) == name }); exact != nil {
		return exact
	}
	// Out of a linked folder, ".." leads elsewhere than the path says.
	var alike []*Text
	for _, t := range d.imports {
		if norm.NFC.String(path.Base(t.Name)) == path.Base(name) {
			alike = append(alike, t)
		}
	}
	if len(alike) == 1 {
		return alike[0]
	}
	return nil
}

// importLine returns the statement of d's own that brings in a file, directly or
// not. For a schema that no statement names, it is the start of the text.
func (d *Document) importLine(target *Text) Range {
	x, seen := d.index(), map[*Text]bool{}
	var find func(o *outline) (Range, bool)
	find = func(o *outline) (Range, bool) {
		seen[o.Text] = true
		for _, s := range o.statements {
			if s.keyword != "import" {
				continue
			}
			next := d.imported(o.Text, at(s.tokens, 1).name)
			found := next == target
			if !found && next != nil && !seen[next] {
				_, found = find(x.outlines[slices.Index(d.imports, next)])
			}
			if found {
				return s.extent(), true
			}
		}
		return Range{}, false
	}
	r, _ := find(x.own)
	return r
}

// lacksImport reports whether some import statement, in d or below, led nowhere.
func (d *Document) lacksImport() bool {
	for _, o := range d.index().outlines {
		for _, s := range o.statements {
			if s.keyword == "import" && d.imported(o.Text, at(s.tokens, 1).name) == nil {
				return d.File.Err() != nil
			}
		}
	}
	return false
}
