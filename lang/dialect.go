package lang

import (
	"cmp"
	"fmt"

	"github.com/abec/abec/lang/internal/syntax"
)

// Dialect names a syntax. The zero value means [Abec].
type Dialect string

// The dialects. All give the same kind of [File].
const (
	Abec    Dialect = "abec"    // the language of .abe files
	OpenABE Dialect = "openabe" // exactly OpenABE's policy syntax
	Formula Dialect = "formula" // a*b+c
	TKN20   Dialect = "tkn20"   // the policies of circl's tkn20: country: US and not tier: free
)

// A dialect is all that abec knows of one syntax. The methods of [Dialect] say
// what its properties mean.
type dialect struct {
	name      Dialect
	extension string
	parse     func(string, *syntax.Problems) *syntax.File
	// parseList reads an attribute list that is not JSON.
	parseList     func(string, *syntax.Problems) []syntax.Item
	onePerLine    bool
	typesFromText bool
	target        string
	// labels is set where every name is a label: see labels.go.
	labels bool
}

var dialects = []dialect{
	{name: Abec, extension: ".abe", parse: syntax.ParseAbec, parseList: syntax.ParseList},
	{
		name: OpenABE, extension: ".openabe", parse: syntax.ParseOpenABE, parseList: syntax.ParseOpenABEList,
		onePerLine: true, typesFromText: true, target: "openabe",
	},
	{name: Formula, extension: ".formula", parse: syntax.ParseFormula, parseList: syntax.ParseList, onePerLine: true},
	{
		name: TKN20, extension: ".tkn20", parse: syntax.ParseTKN20, parseList: syntax.ParseLabelList,
		onePerLine: true, target: "tkn20-labels", labels: true,
	},
}

// Dialects lists every dialect, the default first.
func Dialects() []Dialect {
	names := make([]Dialect, len(dialects))
	for i, d := range dialects {
		names[i] = d.name
	}
	return names
}

// Extension returns the ending, with its dot, of the files that are read in
// this dialect when a folder is searched.
func (d Dialect) Extension() string { return d.row().extension }

// OnePerLine reports whether a source is a bare policy string, without
// declarations or comments, so that a file holds one on each line.
func (d Dialect) OnePerLine() bool { return d.row().onePerLine }

// TypesFromText reports whether each constant, in a policy or in a list that is
// not JSON, has the type that its own text gives, whatever the schema says: 5
// is then 32 bits wide even beside 5#4.
func (d Dialect) TypesFromText() bool { return d.row().typesFromText }

// Target returns the name of the target whose library reads this syntax, and so
// will meet these policies and lists. It is "" if there is none.
func (d Dialect) Target() string { return d.row().target }

// row returns the zero value for an unknown dialect, which [open] refuses.
func (d Dialect) row() dialect {
	for _, row := range dialects {
		if row.name == cmp.Or(d, Abec) {
			return row
		}
	}
	return dialect{}
}

// check reports whether d is in the table, and adds a problem if it is not.
func (d Dialect) check(problems *syntax.Problems) bool {
	if d.row().name != "" {
		return true
	}
	last := len(dialects) - 1
	others := join(dialects[:last], ", ", func(d dialect) string { return string(d.name) })
	problems.Add(syntax.Span{}, syntax.CodeSyntax, fmt.Sprintf("unknown dialect %q", d), fmt.Sprintf("the dialects are %s and %s", others, dialects[last].name))
	return false
}
