package backend_test

import (
	"strings"
	"testing"
	"time"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

// TestFoldedPoliciesAgreeWithTheSource gives each side in turn. The verdicts are
// the generator's own, and the reference evaluator's on the unfolded policy.
func TestFoldedPoliciesAgreeWithTheSource(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(120) {
		r := langtest.RandomRules(seed)
		file := must(lang.Parse(lang.Source{Text: r.Source}))(t)
		read := func(text string) lang.Attrs { return must(lang.ParseAttrs(lang.Source{Text: text}, file.Schema))(t) }
		check := func(given string, others []string, allows func(int) bool) {
			rest, err := backend.Policy{File: file}.Given(read(given))
			code := codeOf(err)
			if seen[code]++; code == lang.CodeNotMonotone && strings.Contains(r.Source, "has all") {
				return
			} else if err != nil && code != lang.CodeNever && code != lang.CodeAlways {
				t.Fatalf("%s\ngiven %s: %v", r.Source, given, err)
			}
			for i, other := range others {
				got := code == lang.CodeAlways || err == nil && lang.Eval(rest.File.Policies[0].Expr, read(other))
				if got != allows(i) || lang.Eval(file.Policies[0].Expr, read(given+"|"+other)) != allows(i) {
					t.Fatalf("%s\ngiven %s, on %s: want %v (%v)", r.Source, given, other, allows(i), err)
				}
			}
			if err != nil {
				return
			}
			// What a key stores must read back as the same policy, and each target must emit that.
			stored := must(lang.Parse(lang.Source{Text: native.StoredSource(rest.File.Policies[0])}))(t)
			for i, other := range others {
				if lang.Eval(stored.Policies[0].Expr, read(other)) != allows(i) {
					t.Fatalf("%s\ngiven %s, stored as\n%s\non %s: want %v", r.Source, given, stored.Text, other, allows(i))
				}
			}
			target := []backend.Target{backend.Text, backend.OpenABE, backend.OpenABEBits, backend.JSON, backend.TKN20}[seen[""]%5]
			seen[string(target)] += checkEmittedFile(t, rest.File, others, target, lang.Encodings()[seen[""]%len(lang.Encodings())])
		}
		for u, user := range r.Users {
			check(user, r.Records, func(i int) bool { return r.Allows[u][i] })
		}
		for i, record := range r.Records {
			check(record, r.Users, func(u int) bool { return r.Allows[u][i] })
		}
	}
	for _, what := range []string{"", lang.CodeNever, lang.CodeAlways, lang.CodeNotMonotone, "text", "openabe", "openabe-bits", "json", "tkn20"} {
		if seen[what] < 10 {
			t.Errorf("only %d cases of %q", seen[what], what)
		}
	}
}

const clinic = `attr user.id: string; attr user.teams: set of string; attr user.until: time; attr user.born: date; attr user.grade: 0..9
attr user.skills: set of enum(onc, car); attr record.topics: set of enum(onc, car)
attr record.owner: string; attr record.team: string; attr record.written: time; attr record.grade: 0..9; attr Site: 1..9
tag user.admin, record.public`

func TestARestHoldsOnlyTheValuesThatItNeeds(t *testing.T) {
	env := must(backend.NewEnv(backend.Config{Schema: clinic}))(t)
	user := must(env.ParseAttrs(`user.id="A17\" or record.public"|user.teams=a|user.teams=b|user.teams=c|user.grade=5|user.skills=onc|user.skills=car`))(t)
	for policy, want := range map[string]string{
		`user.id == record.owner`:                                             `record.owner == "A17\" or record.public"`,
		`(user.admin and user.id == record.owner) or record.public`:           `record.public`,
		`record.public or (record.public and user.id == record.owner)`:        `record.public`,
		`record.team in user.teams and record.team in {"b", "z"}`:             `record.team == "b" and record.team in {"b", "z"}`,
		`record.grade <= user.grade and record.grade < 3`:                     `record.grade < 3`,
		`record.grade <= user.grade or record.grade > 3`:                      `record.grade >= 0 or record.grade > 3`,
		`2 of (user.grade > 1, record.public, Site == 3, user.admin)`:         `record.public or Site == 3`,
		`record.public or (user.admin and user.skills has all record.topics)`: `record.public`,

		`user.skills has all record.topics`:                    lang.CodeNotMonotone,
		`record.written <= user.until`:                         lang.CodeNever,
		`record.team in user.teams and record.team == "z"`:     lang.CodeNever,
		`user.grade == 5 or record.public`:                     lang.CodeAlways,
		`user.admin and record.owner == record.team or Site>1`: lang.CodeUnresolved,
	} {
		rest, err := must(env.Parse(policy))(t).Given(user)
		if err == nil && lang.FormatExpr(rest.File.Policies[0].Expr) != want {
			t.Errorf("%s: got %s, want %s", policy, lang.FormatExpr(rest.File.Policies[0].Expr), want)
		} else if err != nil && !lang.HasCode(err, want) {
			t.Errorf("%s: got %v, want %s", policy, err, want)
		}
	}
}

func TestGivenRefusesAListOfAnotherSchema(t *testing.T) {
	file := must(lang.Parse(lang.Source{Text: clinic + "\nrecord.grade <= user.grade"}))(t)
	for _, text := range []string{"user.grade=5", "user.grade", ""} {
		if _, err := compiler.Given(file, "", must(lang.ParseAttrs(lang.Source{Text: text}, nil))(t)); err == nil || codeOf(err) != "" {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestGoValuesBecomeLists(t *testing.T) {
	type teams struct {
		Teams []string `json:"teams"`
	}
	type user struct {
		teams
		ID     *string   `json:"id"`
		Skills []string  `json:"skills,omitzero"`
		Until  time.Time `json:"until,omitzero"`
		Born   time.Time `json:"born,omitzero"`
		Admin  bool      `json:"admin"`
	}
	type object = map[string]any
	east := time.FixedZone("", 9*3600)
	env := must(backend.NewEnv(backend.Config{Schema: clinic}))(t)
	for _, tc := range []struct {
		value any
		want  string
	}{
		{object{"user": user{}, "record": nil}, `user.teams={}`},
		{object{"user": &user{teams{[]string{"b", "a"}}, new("<0\u00A01>"), []string{}, time.Time{}, time.Time{}, true}}, `user.admin|user.id="<0\u00A01>"|user.skills={}|user.teams="a"|user.teams="b"`},
		{object{"user.teams": (*[]string)(nil), "user.skills": []string(nil)}, `user.skills={}`},
		{object{"user.until": time.Date(2026, 1, 1, 9, 0, 0, 999e6, east), "user.born": time.Date(1990, 5, 1, 0, 0, 0, 0, east)}, `user.born=1990-05-01|user.until=2026-01-01T00:00:00Z`},
		{object{"user.born": time.Date(1990, 5, 1, 3, 0, 0, 0, east)}, "depends on the time zone"},
		{object{"user.until": time.Time{}}, "omitzero"},
		{object{"user.id": 17}, "in quotes"},
		{object{"user.id": "a", "user": object{"id": "b"}}, "twice"},
	} {
		list, err := env.Attrs(tc.value)
		if err == nil && list.String() != tc.want || err != nil && !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%v: got %s, %v; want %s", tc.value, list, err, tc.want)
		}
	}
}

// Nothing keeps OpenABE's lists within a declared range, or to one value.
func TestGivenAssumesNothingOfOpenABEsLists(t *testing.T) {
	for _, tc := range []struct{ policy, given, want string }{
		{"r.l <= u.l", "u.l=9", "r.l <= 9"},
		{"r.l < u.l", "u.l=50", "r.l <= 9"},
		{"r.l != u.l", "u.l=50", "r.l <= 9"},
		{"r.l in 3..3 and r.l == u.l", "u.l=3", "r.l == 3"},
	} {
		env := must(backend.NewEnv(backend.Config{Schema: "attr u.l: 1..99\nattr r.l: 1..9", Target: backend.OpenABE}))(t)
		rest := must(must(env.Parse(tc.policy))(t).Given(must(env.ParseAttrs(tc.given))(t)))(t)
		if got := must(env.Compile(t.Context(), rest))(t).Text; got != tc.want {
			t.Errorf("%s given %s: got %s, want %s", tc.policy, tc.given, got, tc.want)
		}
	}
}

func TestOpenABEGetsNothingThatTheRestDoesNotNeed(t *testing.T) {
	env := must(backend.NewEnv(backend.Config{Schema: clinic, Target: backend.OpenABE}))(t)
	user := must(env.ParseAttrs(`user.id=A17|user.teams=a|user.teams=b|user.skills=onc`))(t)
	for policy, want := range map[string]string{
		`record.public or (record.public and user.skills has all record.topics)`: `record.public`,
		`record.public or (record.public and user.id == record.owner)`:           `record.public`,
		`record.team in user.teams and record.team in {"b", "z"}`:                `record.team:b`,
	} {
		rest := must(must(env.Parse(policy))(t).Given(user))(t)
		if out, err := env.Compile(t.Context(), rest); err != nil || out.Text != want {
			t.Errorf("%s: got %v, %v; want %s", policy, out, err, want)
		}
	}
}
