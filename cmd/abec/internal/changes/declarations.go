package changes

import (
	"path/filepath"
	"slices"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// compareDeclarations follows each old declaration, used or not, to its new home:
// its own file, else one that a policy of that file moved to, else an added file.
// That of a removed file also lives on in any other that has it unchanged.
func (c *comparison) compareDeclarations(pairs []pair) {
	movedTo := map[string][]*lang.File{}
	for _, p := range pairs {
		if p.before != nil && p.after != nil {
			movedTo[p.before.path] = append(movedTo[p.before.path], p.after.file)
		}
	}
	var added, all []*lang.File
	for _, path := range c.paths {
		if file := c.after.Files[path]; file != nil {
			if all = append(all, file); c.before.Files[path] == nil {
				added = append(added, file)
			}
		}
	}
	for _, path := range c.paths {
		old, own := c.before.Files[path], c.after.Files[path]
		if old == nil {
			continue
		}
		var others []*lang.File
		if own == nil {
			own, others = &lang.File{Name: c.newName(path), Dialect: old.Dialect, Schema: &lang.Schema{}}, all
		}
		err := c.followDeclarations(old, func(name string) []*lang.File {
			for _, files := range [][]*lang.File{{own}, movedTo[path], added} {
				if homes := declaring(files, name); len(homes) > 0 {
					return homes
				}
			}
			return append([]*lang.File{own}, declaring(others, name)...)
		})
		if err != nil {
			c.fail(path, err)
		}
	}
}

func declaring(files []*lang.File, name string) []*lang.File {
	return slices.DeleteFunc(slices.Clone(files), func(file *lang.File) bool {
		_, ok := declaration(file, name)
		return !ok
	})
}

// followDeclarations reports each declaration of old that is broken in all of its
// homes, at the first of them.
func (c *comparison) followDeclarations(old *lang.File, homesOf func(name string) []*lang.File) error {
	var names []string
	for _, attr := range old.Schema.Attributes {
		names = append(names, attr.Name)
	}
	for _, tag := range old.Schema.Tags {
		names = append(names, tag.Name)
	}
	broken := map[*lang.File]map[string]compiler.DeclarationBreak{}
	for _, name := range names {
		homes, lost := homesOf(name), true
		for i := 0; lost && i < len(homes); i++ {
			home := homes[i]
			if broken[home] == nil {
				diff, err := compiler.Diff(c.ctx, withPolicies(old), withPolicies(home), c.opts)
				if err != nil {
					return err
				}
				broken[home] = map[string]compiler.DeclarationBreak{}
				for _, b := range diff.Breaks {
					broken[home][b.Name] = b
				}
			}
			_, lost = broken[home][name]
		}
		if lost {
			c.addBreak(homes[0], broken[homes[0]][name])
		}
	}
	return nil
}

func (c *comparison) addBreak(file *lang.File, declared compiler.DeclarationBreak) {
	b := breakIn(file, declared)
	b.At.File = filepath.Clean(b.At.File)
	if !c.reported[b] {
		c.reported[b] = true
		c.report.Breaks = append(c.report.Breaks, b)
	}
}
