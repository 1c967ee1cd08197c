package changes

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

type texts = map[string]string

func folder(t *testing.T, sources texts) Folder {
	f := Folder{Files: map[string]*lang.File{}}
	for path, text := range sources {
		file, err := lang.Parse(lang.Source{Name: path, Text: text})
		if err != nil {
			t.Fatal(err)
		}
		f.Files[path] = file
	}
	return f
}

func TestOfFolders(t *testing.T) {
	const year, shortYear = "attr Year: 1900..2155; ", "attr Year: 1900..2099; "
	for _, tt := range []struct {
		name          string
		before, after texts
		want          string
	}{
		{"moved and narrowed", texts{"a": "policy p = x or y"}, texts{"b": "policy p = x"}, "b:p narrower <a"},
		{"moved and widened", texts{"a": "policy p = x"}, texts{"b": "policy p = x or y"}, "b:p wider <a"},
		{"renamed policy", texts{"a": "policy p = x"}, texts{"a": "policy q = x"}, "a:q added, a:p removed"},
		{"copied", texts{"a": "policy p = x"}, texts{"a": "policy p = x", "b": "policy p = x"}, "a:p equivalent, b:p added"},
		{"moved twice", texts{"a": "policy p = x"}, texts{"b": "policy p = x", "c": "policy p = x"}, "b:p equivalent <a, c:p added"},
		{
			"a common name is no identity", texts{"admin/k": "policy p = x or y", "c": "policy p = z"}, texts{"intern/k": "policy p = x", "c": "policy p = z"},
			"admin/k:p removed, c:p equivalent, intern/k:p added",
		},
		{"renamed files", texts{"a": "x", "b": "y and z"}, texts{"c": "z and y", "d": "x"}, "c: equivalent <b, d: equivalent <a"},
		{"another bare policy", texts{"admin": "x or y"}, texts{"intern": "x"}, "admin: removed, intern: added"},
		{
			"swapped on the way", texts{"hr/k": "x", "it/k": "x or y"}, texts{"d/hr/k": "x or y", "d/it/k": "x"},
			"d/hr/k: added, d/it/k: added, hr/k: removed, it/k: removed",
		},
		{"named", texts{"a": "x or y"}, texts{"a": "policy p = x"}, "a:p narrower"},
		{"named after a narrower one", texts{"a": "x or y", "b": "policy p = x"}, texts{"a": "policy p = x or y"}, "a:p wider <b, a: removed"},

		{"moved with a new range", texts{"a": year + "policy p = Year < 2000"}, texts{"b": shortYear + "policy p = Year < 2000"}, "b:p equivalent <a, Year breaks in b"},
		{
			"split", texts{"a": year + "attr n: 1..9; policy p = Year < 2000; policy q = n < 5"},
			texts{"a": "attr n: 1..9; policy q = n < 5", "b": year + "policy p = Year < 2000"}, "a:q equivalent, b:p equivalent <a",
		},
		{"renamed schema", texts{"a": year}, texts{"b": year}, ""},
		{"renamed and changed schema", texts{"a": year, "c": year}, texts{"b": shortYear, "c": year}, "Year breaks in b"},
		{"removed schema", texts{"a": year, "c": "tag x"}, texts{"c": "tag x"}, "Year breaks in a"},
		{"removed copy of a declaration", texts{"a": year, "c": year}, texts{"c": year}, ""},
		{"dropped declaration", texts{"a": year + "tag x", "c": year}, texts{"a": "tag x", "c": year}, "Year breaks in a"},
		{"two systems move", texts{"a": year, "b": shortYear}, texts{"d/a": year, "d/b": shortYear}, ""},
		{"tag left out", texts{"a": "policy p = x; policy q = y"}, texts{"a": "tag x; policy p = x"}, "a:p equivalent, a:q removed, y breaks in a"},
	} {
		r := OfFolders(t.Context(), folder(t, tt.before), folder(t, tt.after), compiler.DiffOptions{})
		var got []string
		for _, p := range r.Policies {
			got = append(got, strings.TrimSuffix(fmt.Sprintf("%s:%s %s <%s", p.Path, p.Name, p.Verdict, p.MovedFrom), " <"))
		}
		for _, b := range r.Breaks {
			got = append(got, b.Name+" breaks in "+b.At.File)
		}
		if got := strings.Join(got, ", "); got != tt.want || r.Errors != nil {
			t.Errorf("%s: got %q, %v; want %q", tt.name, got, r.Errors, tt.want)
		}
	}
}

// Whatever is paired, a folder without new access has for each policy an old one
// of its own that allows as much, and that is the one in its place if there was one.
func TestPairingHidesNothing(t *testing.T) {
	type key struct{ path, name string }
	bodies := []string{"x and y", "x", "x or y"} // each allows more than the one before
	rng := rand.New(rand.NewPCG(1, 2))
	random := func() (Folder, map[key]int) {
		sources, width := texts{}, map[key]int{}
		for _, path := range []string{"a", "b", "d/a"} {
			for _, name := range [][]string{nil, nil, {""}, {"p"}, {"q"}, {"p", "q"}}[rng.IntN(6)] {
				width[key{path, name}] = rng.IntN(len(bodies))
				if name != "" {
					sources[path] += "policy " + name + " = "
				}
				sources[path] += bodies[width[key{path, name}]] + "\n"
			}
		}
		return folder(t, sources), width
	}
	moves := 0
	for range 1000 {
		before, was := random()
		after, now := random()
		r := OfFolders(t.Context(), before, after, compiler.DiffOptions{})
		unaccounted := len(was)
		for _, p := range r.Policies {
			if p.Verdict != compiler.Added {
				unaccounted--
			}
			at := key{p.Path, p.Name}
			width, exists := now[at]
			if !exists || p.NewAccess() {
				continue
			}
			from := at
			if _, stayed := was[at]; !stayed && p.MovedFrom != "" {
				from.path = p.MovedFrom
				moves++
			} else if !stayed {
				from.name = before.Files[p.Path].Policies[0].Name
			}
			if old, ok := was[from]; !ok || old < width {
				t.Fatalf("%v passes as %s from %v to %v", at, p.Verdict, was, now)
			}
		}
		if unaccounted != 0 || r.Errors != nil {
			t.Fatalf("from %v to %v: %+v", was, now, r)
		}
	}
	if moves < 100 {
		t.Errorf("only %d moves were tried", moves)
	}
}
