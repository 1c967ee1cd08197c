package backend_test

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// caseStudies returns the folder of .abac files, and their .acl files where there are any.
func caseStudies(tb testing.TB) string {
	folder := cmp.Or(os.Getenv("ABEC_CASE_STUDIES"), "../../shared/datasets/abac")
	if _, err := os.Stat(folder); err != nil {
		tb.Skip("the ABAC case studies are not in ../shared; ABEC_CASE_STUDIES names another folder")
	}
	return folder
}

// A study is a case study, parsed.
type study struct {
	*caseStudy
	env  *backend.Env
	file *lang.File
	// sides holds the users, then the resources, in the order of their IDs.
	sides [2][]entity
}

type entity struct {
	id   string
	list lang.Attrs
}

func loadStudy(tb testing.TB, path string) study {
	s := study{caseStudy: must(translateABAC(string(must(os.ReadFile(path))(tb))))(tb)}
	s.env = must(backend.NewEnv(backend.Config{Schema: s.source}))(tb)
	s.file = must(lang.Parse(lang.Source{Text: s.source}))(tb)
	for i, lists := range []map[string]string{s.users, s.resources} {
		for _, id := range slices.Sorted(maps.Keys(lists)) {
			s.sides[i] = append(s.sides[i], entity{id, must(s.env.ParseAttrs(lists[id]))(tb)})
		}
	}
	return s
}

type triple struct{ user, resource, action string }

func tripleOf(side int, given, other entity, action string) triple {
	ids := [2]string{given.id, other.id}
	return triple{ids[side], ids[1-side], action}
}

// evaluate returns what the reference evaluator allows, with both sides in one list.
func (s study) evaluate() map[triple]bool {
	allowed := map[triple]bool{}
	for _, user := range s.sides[0] {
		for _, resource := range s.sides[1] {
			both := lang.Attrs{Tags: slices.Concat(resource.list.Tags, user.list.Tags), Texts: slices.Concat(resource.list.Texts, user.list.Texts)}
			for _, policy := range s.file.Policies {
				if lang.Eval(policy.Expr, both) {
					allowed[triple{user.id, resource.id, policy.Name}] = true
				}
			}
		}
	}
	return allowed
}

// recordedTriples returns the triples of the .acl file beside path, or nil if there is none.
func recordedTriples(t *testing.T, path string) map[triple]bool {
	text, err := os.ReadFile(strings.TrimSuffix(path, ".abac") + ".acl")
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	allowed := map[triple]bool{}
	for line := range strings.Lines(string(must(text, err)(t))) {
		if f := strings.Fields(strings.ReplaceAll(line, ",", " ")); len(f) == 3 && f[0][0] != '#' {
			allowed[triple{f[0], f[1], f[2]}] = true
		}
	}
	return allowed
}

func TestCaseStudies(t *testing.T) {
	counts := map[string]int{"healthcare.abac": 43, "university.abac": 168, "edocument.abac": 32961}
	for _, path := range must(filepath.Glob(filepath.Join(caseStudies(t), "*.abac")))(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s := loadStudy(t, path)
			allowed := s.evaluate()
			if acl := recordedTriples(t, path); acl != nil && !maps.Equal(acl, allowed) {
				t.Fatalf("the evaluator allows %d triples, which are not the %d recorded ones", len(allowed), len(acl))
			}
			if want, known := counts[filepath.Base(path)]; known && len(allowed) != want {
				t.Fatalf("%d triples are allowed, want %d", len(allowed), want)
			}
			s.checkFolded(t, 0, allowed)
			s.checkFolded(t, 1, allowed)
		})
	}
}

// checkFolded gives each entity of one side to each policy, and tries the compiled
// rest on the lowered list of each entity of the other.
func (s study) checkFolded(t *testing.T, side int, allowed map[triple]bool) {
	lowered := map[string]map[string]bool{}
	for _, other := range s.sides[1-side] {
		lowered[other.id] = map[string]bool{}
		for _, a := range must(compiler.Lower(other.list, ""))(t) {
			lowered[other.id][a.Name] = true
		}
	}
	outcomes, count := map[string]int{}, 0
	for _, action := range s.actions {
		for _, given := range s.sides[side] {
			rest, err := backend.Policy{File: s.file, Name: action}.Given(given.list)
			code := codeOf(err)
			if outcomes[cmp.Or(code, "compiled")]++; code == lang.CodeNotMonotone {
				continue
			}
			var r *compiler.Result
			if code != lang.CodeNever && code != lang.CodeAlways {
				if r = must(s.env.Compile(t.Context(), must(rest, err)(t)))(t).Result; !r.Proved {
					t.Errorf("%s given %s was not proved", action, given.id)
				}
			}
			for _, other := range s.sides[1-side] {
				has := lowered[other.id]
				got := code == lang.CodeAlways || r != nil && r.Circuit.Eval(func(i int) bool { return has[r.Attributes[i].Name] })
				if got != allowed[tripleOf(side, given, other, action)] {
					t.Fatalf("%s given %s, on %s: got %v", action, given.id, other.id, got)
				} else if got {
					count++
				}
			}
		}
	}
	t.Logf("given each %s: %d of %d triples allowed; rests: %v", []string{"user", "resource"}[side], count, len(allowed), outcomes)
}

// TestHealthcareWithRealKeys gives the users in key-policy mode, and the resources
// in ciphertext-policy mode.
func TestHealthcareWithRealKeys(t *testing.T) {
	path := filepath.Join(caseStudies(t), "healthcare.abac")
	if _, err := os.Stat(path); err != nil {
		t.Skip("there is no healthcare.abac")
	}
	s, allowed := loadStudy(t, path), recordedTriples(t, path)
	for side, mode := range []native.Mode{native.KeyPolicy, native.CiphertextPolicy} {
		master := must(native.SetupMode(mode))(t)
		keys, files, opened := map[string]*native.Key{}, map[string][]byte{}, 0
		for _, other := range s.sides[1-side] {
			if mode == native.KeyPolicy {
				files[other.id] = must(s.env.Encrypt(master.PublicKey(), other.list, []byte(other.id)))(t)
			} else {
				keys[other.id] = must(s.env.AttributeKey(master, other.list))(t)
			}
		}
		for _, action := range s.actions {
			for _, given := range s.sides[side] {
				rest, err := backend.Policy{File: s.file, Name: action}.Given(given.list)
				if lang.HasCode(err, lang.CodeNever) || lang.HasCode(err, lang.CodeNotMonotone) && mode == native.KeyPolicy {
					continue
				} else if rest = must(rest, err)(t); mode == native.KeyPolicy {
					key, _, err := s.env.KeyGen(t.Context(), master, rest)
					keys[given.id] = must(native.ReadKey(bytes.NewReader(must(key, err)(t).Bytes())))(t)
				} else {
					to, _, err := s.env.PolicyRecipient(t.Context(), master.PublicKey(), rest)
					files[given.id] = must(s.env.EncryptTo([]byte(given.id), must(to, err)(t)))(t)
				}
				for _, other := range s.sides[1-side] {
					access := tripleOf(side, given, other, action)
					plaintext, err := s.env.Decrypt(keys[access.user], files[access.resource])
					denial, denied := errors.AsType[*native.DeniedError](err)
					if allowed[access] && string(plaintext) != access.resource || !allowed[access] && (!denied || !strings.Contains(denial.Error(), "needs")) {
						t.Fatalf("%s: %v: got %q, %v", mode, access, plaintext, err)
					} else if err == nil {
						opened++
					}
				}
			}
		}
		if t.Logf("%s: %d of %d files opened", mode, opened, len(allowed)); opened == 0 || mode == native.CiphertextPolicy && opened != len(allowed) {
			t.Fail()
		}
	}
}

// TestCaseStudyOfOurOwn has what the format allows and the three case studies lack.
func TestCaseStudyOfOurOwn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "own.abac")
	text := `# A comment
userAttrib(007, skills={a b}, site=1)
userAttrib(kim, skills={}, site = 01) # another
userAttrib(lee)
resourceAttrib(job, needs={a}, sites={1 2})
resourceAttrib(chore, needs={})
rule(; ; {in}; )
rule(skills ] b; ; {read and}; )
rule(; needs ] a, unheard [ {x}; {read}; )
rule(; ; {take}; skills > needs;)
rule(site [ {1 01}; ; visit; site [ sites)
`
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(text, "\n", "\r\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	want := map[triple]bool{{"007", "job", "take"}: true, {"007", "chore", "take"}: true, {"kim", "chore", "take"}: true, {"007", "job", "visit"}: true}
	for _, resource := range []string{"job", "chore"} {
		for _, access := range []triple{{"007", resource, "read"}, {"007", resource, "and"}, {"007", resource, "in"}, {"kim", resource, "in"}, {"lee", resource, "in"}} {
			want[access] = true
		}
	}
	s := loadStudy(t, path)
	if got := s.evaluate(); !maps.Equal(got, want) {
		t.Fatalf("%s\nallows %v", s.source, got)
	}
	s.checkFolded(t, 0, want)
	s.checkFolded(t, 1, want)
}
