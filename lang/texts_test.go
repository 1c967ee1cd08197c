package lang_test

import (
	"strings"
	"testing"

	"github.com/abec/abec/lang"
)

const hospital = `attr u.id: string; attr u.teams: set of string; attr u.skills: set of enum(onc, car); attr u.level: ordered(lo, hi)
attr u.until: time; attr u.age: 0..120; attr u.dept: enum(onc, car, other)
attr r.owner: string; attr r.teams: set of string; attr r.topics: set of enum(car, onc); attr r.level: ordered(lo, hi)
attr r.at: time; attr r.age: uint8; attr r.dept: enum(car, onc); attr r.day: date
`

func TestStringsSetsAndTimes(t *testing.T) {
	for _, tc := range []struct{ policy, allowed, denied string }{
		{`u.id == "0010023"`, `u.id=0010023`, `u.id=10023`},
		{`"A17" == u.id`, `{"u": {"id": "A17"}}`, `u.id=a17`},
		{`u.id == ""`, `{"u.id": ""}`, ``},
		{`u.id == "r.owner"`, `u.id=r.owner`, `u.id=a|r.owner=a`},
		{`u.id == "é"`, `u.id="e\u0301"`, `u.id=e`},
		{`u.id == "a\u00A0b"`, "{\"u.id\": \"a\u00A0b\"}", `{"u.id": "a b"}`},
		{`u.id in {"a b", "2024-01-31"}`, `u.id=a b`, `u.id=2024-1-31`},
		{`"a" in u.teams`, `u.teams=b|u.teams=a|u.teams=b`, `u.teams={}`},
		{`"{}" in u.teams`, `u.teams="{}"`, `u.teams={}`},
		{`u.teams has all {}`, `{"u": {"teams": []}}`, `{"u": {}}`},
		{`u.skills HAS ALL {onc, "car",}`, `{"u.skills": ["car", "onc"]}`, `u.skills=onc`},
		{`u.teams has all {"a", "b", "c"}`, `u.teams=a|u.teams=b|u.teams=c`, `u.teams=b|u.teams=c`},
		{`u.teams has any {"a", "b", "c"}`, `u.teams=a`, `u.teams=d`},
		{`u.skills has any {onc, car}`, `u.skills=car`, `u.skills={}`},
		{`u.id == r.owner`, `u.id=a|r.owner=a`, ``},
		{`r.owner in u.teams`, `u.teams=a|u.teams=b|r.owner=b`, `u.teams=a|r.owner=b`},
		{`u.teams has any r.teams`, `u.teams=a|u.teams=b|r.teams=b|r.teams=c`, `u.teams=a|r.teams={}`},
		{`u.skills has all r.topics`, `u.skills={}|r.topics={}`, `r.topics={}`},
		{`u.skills has all r.topics`, `u.skills=car|u.skills=onc|r.topics=onc`, `u.skills=car|r.topics=car|r.topics=onc`},
		{`u.dept in r.topics`, `u.dept=onc|r.topics=onc`, `u.dept=onc|r.topics=car`},
		{`u.dept != r.dept`, `u.dept=other|r.dept=car`, `u.dept=onc|r.dept=onc`},
		{`u.level >= r.level`, `u.level=lo|r.level=lo`, `u.level=lo|r.level=hi`},
		{`u.age < r.age`, `u.age=120|r.age=121`, `u.age=3|r.age=3`},
		{`not (u.age < r.age)`, `u.age=3|r.age=3`, `u.age=3|r.age=4`},
		{`not u.age <= r.age`, `u.age=4|r.age=3`, `u.age=3|r.age=3`},
		{`not ((u.level > r.level))`, `u.level=lo|r.level=lo`, `u.level=lo`},
		{`not not not u.level >= r.level`, `u.level=lo|r.level=hi`, `u.level=hi|r.level=hi`},
		{`not u.dept == r.dept`, `u.dept=other|r.dept=car`, `r.dept=car`},
		{`not u.dept != r.dept`, `u.dept=car|r.dept=car`, `u.dept=onc|r.dept=car`},
		{`attr u.id.kind: uint4; u.id.kind == 1`, `{"u": {"id": {"kind": 1}}}`, `u.id=a`},
		{`tag Admin; u.id == "a Admin"`, `u.id="a Admin"`, `u.id=Admin a`},
		{`r.at <= u.until`, `r.at=2026-01-01T01:00:00.999+01:00|u.until=2026-01-01T00:00:00Z`, `r.at=2026-01-01T00:00:00-00:01|u.until=2026-01-01T00:00:59Z`},
		{`r.at in 1969-12-31T23:59:59z..1969-12-31t23:59:59Z`, `{"r.at": "1969-12-31T23:59:59.5Z"}`, `r.at=1970-01-01T00:00:00Z`},
		{`attr tag: set of string; tag has any {"x"}`, `tag=x`, `tag=y`},
		{"let set = has\nlet any = string and time\nset and any and all", `has|string|time|all`, `has|any|all`},
		{"let x = has\nany", `any`, `has`},
	} {
		formatted, err := lang.Format(lang.Source{Text: hospital + tc.policy})
		if err != nil {
			t.Fatal(err)
		}
		for _, source := range []string{hospital + tc.policy, formatted} {
			f, err := lang.Parse(lang.Source{Text: source})
			if err != nil {
				t.Fatal(err)
			}
			for text, want := range map[string]bool{tc.allowed: true, tc.denied: false} {
				list, err := lang.ParseAttrs(lang.Source{Text: text}, f.Schema)
				if err != nil || list.Check() != nil {
					t.Fatal(err, list.Check())
				}
				again, err := lang.ParseAttrs(lang.Source{Text: list.String()}, f.Schema)
				if e := f.Policies[0].Expr; err != nil || lang.Eval(e, list) != want || lang.Eval(e, again) != want {
					t.Errorf("%s on %s, also as %s: want %v (%v)", tc.policy, text, list, want, err)
				}
			}
		}
	}
}

func TestSlipsWithStringsSetsAndTimes(t *testing.T) {
	for policy, want := range map[string]string{
		`u.id != "a"`: "as an enum", `not u.id == "a"`: "as an enum", `u.id not in {"a"}`: "as an enum", `u.id != r.owner`: "as an enum",
		"let a = u.id == \"a\"\nnot a": "as an enum", `u.id < "a"`: "no order", `u.id in "a".."b"`: "no order",
		`u.id == A17`: `in quotes: "A17"`, `u.id == 17`: "in quotes", `u.id == r.ownr`: "did you mean r.owner?", `u.id in {r.owner}`: "only a constant",
		`"a" not in u.teams`: "be absent", `not "a" in u.teams`: "be absent", `not u.teams has all r.teams`: "be absent",
		`u.teams == "a"`: "is a set", `u.teams in {"a"}`: "is a set", `u.teams == r.teams`: "is a set", `u.id == r.teams`: "write u.id in r.teams", `u.teams`: "has any",
		`u.teams in r.teams`: "has all u.teams", `u.id in r.owner`: "not a set", `u.teams has any r.owner`: "write r.owner in u.teams", `u.teams has "a"`: "S has any",
		`neuro in u.skills`: "not a value", `u.id in r.topics`: "cannot be compared", `u.until < r.day`: "cannot be compared", `u.dept < r.dept`: "no order",
		`not (u.age < r.age and u.age > 1)`: "one attribute", `not u.id == r.owner`: "as an enum", `not u.dept in r.topics`: "be absent",
		`u.level >= r.levl`: "did you mean r.level?", `u.until > file.written`: "attr file.written: time", `u.dept == ward.north`: "not a value",
		`u.age < u.age`: "with itself", `u.age < x and x > 1`: "both are declared", `1 < u.age < r.age`: "only a constant",
		`r.at > 2026-01-01`: "RFC 3339", `r.at > 2026-01-01T00:00:00`: "no offset", `r.at > 2026-01-01T00:00Z`: "not how a time", `r.at > 2026-01-01T00:00:00+0100`: "not how a time",
		`r.at > 2026-01-01T00:00:00.5Z`: "no fraction", `r.at > 2026-02-30T00:00:00Z`: "calendar", `r.at > 9999-12-31T23:59:59-01:00`: "times run", `r.day > 2026-01-01T00:00:00Z`: "not a time",
		`"" == 5`: "cannot be empty", `attr s: set of uint8`: "cannot hold", `attr s: string as bits`: "no encoding", `attr s: set`: "not a type",
	} {
		if _, err := lang.Parse(lang.Source{Text: hospital + policy}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", policy, err, want)
		}
	}
	schema := lang.Analyze(lang.Source{Text: hospital + "tag u.admin"}).Schema
	for list, want := range map[string]string{
		`u.id=a|u.id=b`: "two values", `{"u.id": ["a"]}`: "not an array", `{"u.id": 17}`: "not a number", `u.id=a u.age=3`: "one value or several", `u.id={}`: "one value or several",
		`u.id=a u.admin`: "the tag u.admin", `{"u": {"teams": {"a": true}}}`: "a set, not an object", `{"u.id": {"String": "a", "Valid": true}}`: "a string, not an object",
		`u.teams=a,b`: "repeat the name", `u.teams={a b}`: "repeat the name", `{"u.teams": [1,000]}`: "members are strings", `{"u.teams": [["a"]]}`: "which are strings",
		`{"u.teams": {}}`: "as []", `{"u.teams": null}`: "null", `{"u.teams": ["a"}`: `"," or "]"`, `{"u.tems": []}`: "did you mean u.teams?", `u.skills=neuro`: "not a value",
		`{"u": {"id": "a"}, "u.id": "a"}`: "twice", `{"u": {}, "u": {}}`: "twice", `r.at=2026-01-01T00:00:00`: "no offset", `r.at=2026-01-01`: "not a date",
		`r.at=2026-01-01 10:00:00Z`: "RFC 3339", `{"id": "A17"}`: "did you mean u.id?", `{"teams": []}`: "r.teams or u.teams",
		"u.id=" + strings.Repeat("a", 4097): "limit", strings.Repeat(`{"a":`, 2000): "limit",
	} {
		if _, err := lang.ParseAttrs(lang.Source{Text: list}, schema); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %q", list, err, want)
		}
	}
}

func TestCheckRefusesHandMadeTexts(t *testing.T) {
	schema := lang.Analyze(lang.Source{Text: hospital}).Schema
	value := func(name string, texts ...string) lang.TextValue {
		return lang.TextValue{Attr: schema.Attribute(name), Values: texts}
	}
	for _, texts := range [][]lang.TextValue{
		{value("u.id")}, {value("u.id", "a", "b")}, {value("u.id", "a"), value("u.id", "b")}, {value("u.id", "e\u0301")}, {value("u.id", "\xff")},
		{value("u.teams", "b", "a")}, {value("u.skills", "neuro")}, {value("u.age", "3")}, {value("nothing", "a")},
	} {
		if (lang.Attrs{Texts: texts}).Check() == nil {
			t.Errorf("%v passed", texts)
		}
	}
}
