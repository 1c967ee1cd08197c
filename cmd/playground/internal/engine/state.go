package engine

import (
	"cmp"
	"io/fs"
	"slices"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/inputs"
	"github.com/abec/abec/lang"
)

// State is all that the user has typed and chosen. An empty choice is the default.
// Links store its JSON, so a field keeps its name and its meaning.
type State struct {
	// Name is that of the example that Source began as, or ownName.
	Name    string       `json:"name"`
	Source  string       `json:"source"`
	Dialect lang.Dialect `json:"dialect"`
	// Policy is the first one if the source has none of this name.
	Policy   string          `json:"policy"`
	Target   backend.Target  `json:"target"`
	Encoding lang.Encoding   `json:"encoding"`
	Effort   compiler.Effort `json:"effort"`
	// Given is folded into the policy, and List is tried on the rest.
	Given string `json:"given"`
	List  string `json:"list"`
}

// The names that problems give to what the user typed.
const (
	ownName   = "policy.abe"
	givenName = "<given>"
	listName  = "<list>"
)

// choices is what the page's menus offer.
type choices struct {
	// Examples ends with an empty source.
	Examples  []State           `json:"examples"`
	Dialects  []lang.Dialect    `json:"dialects"`
	Targets   []backend.Target  `json:"targets"`
	Encodings []lang.Encoding   `json:"encodings"`
	Efforts   []compiler.Effort `json:"efforts"`
}

func allChoices() (choices, error) {
	c := choices{Dialects: lang.Dialects(), Targets: backend.Targets(), Encodings: lang.Encodings(), Efforts: compiler.Efforts()}
	for _, name := range exampleNames() {
		text, err := inputs.Examples.ReadFile(name)
		if err != nil {
			return c, err
		}
		s := State{Name: name, Source: string(text)}.withDefaults()
		s.Given = s.outline().Given
		if tests := s.outline().Tests; len(tests) > 0 {
			s.List = tests[0].List
		}
		c.Examples = append(c.Examples, s)
	}
	c.Examples = append(c.Examples, State{}.withDefaults())
	return c, nil
}

func exampleNames() []string {
	names, _ := fs.Glob(inputs.Examples, "*.abe") // only a bad pattern fails
	return names
}

// withDefaults leaves Encoding empty, since each mode has a default of its own.
func (s State) withDefaults() State {
	if !slices.Contains(exampleNames(), s.Name) {
		s.Name = ownName
	}
	s.Dialect = cmp.Or(s.Dialect, lang.Abec)
	s.Target = cmp.Or(s.Target, backend.Text)
	s.Effort = cmp.Or(s.Effort, compiler.EffortDefault)
	return s
}

// memo spares parsing the statements that a keystroke has left as they were.
var memo lang.Memo

// source may import the examples, and nothing else.
func (s State) source() lang.Source {
	return lang.Source{Name: cmp.Or(s.Name, ownName), Text: s.Source, Dialect: s.Dialect, FS: inputs.Examples, Memo: &memo}
}

func (s State) options() compiler.Options {
	return compiler.Options{Encoding: s.Encoding, Effort: s.Effort}
}

// pick returns the chosen one of some policies, or nil if there are none.
func (s State) pick(policies []*lang.Definition) *lang.Definition {
	if len(policies) == 0 {
		return nil
	}
	return policies[max(0, slices.IndexFunc(policies, func(p *lang.Definition) bool { return p.Name == s.Policy }))]
}

// subject is the chosen policy, with the given values folded in.
type subject struct {
	file   *lang.File
	policy *lang.Definition
	given  lang.Attrs
}

func (s State) subject() (subject, error) {
	if blank(s.Source) {
		return subject{}, errNoPolicy
	}
	return s.subjectOf(lang.Analyze(s.source()))
}

func (s State) subjectOf(file *lang.File) (subject, error) {
	if err := file.Err(); err != nil {
		return subject{}, err
	}
	policy := s.pick(file.Policies)
	if policy == nil {
		return subject{}, errNoPolicy
	}
	if blank(s.Given) {
		return subject{file: file, policy: policy}, nil
	}
	given, err := s.readList(file, givenName, s.Given)
	if err != nil {
		return subject{}, err
	}
	if file, err = compiler.Given(file, policy.Name, given); err != nil {
		return subject{}, err
	}
	return subject{file, file.Policies[0], given}, nil
}

func (s State) readList(file *lang.File, name, text string) (lang.Attrs, error) {
	return lang.ParseAttrs(lang.Source{Name: name, Text: text, Dialect: s.Dialect}, file.Schema)
}

func blank(text string) bool { return strings.TrimSpace(text) == "" }
