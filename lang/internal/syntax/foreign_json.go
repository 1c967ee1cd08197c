package syntax

import (
	"encoding/json"
	"strings"

	"github.com/abec/abec/lang/internal/text"
)

const markdownFence = "```"

// startsObject reports whether s starts as a JSON object does, with a key and a colon.
func startsObject(s string) bool {
	key, ok := strings.CutPrefix(s[:min(len(s), maxShown)], "{")
	if key = strings.TrimSpace(key); !ok || !isQuote(firstRune(key)) {
		return false
	}
	n, unclosed := stringLength(key)
	return unclosed == nil && strings.HasPrefix(strings.TrimSpace(key[n:]), ":")
}

// A jsonTree is a policy in JSON, as rabe writes one: either with a name and
// children, or under the keys AND, OR and ATT.
type jsonTree struct {
	Name     string     `json:"name"`
	Children []jsonTree `json:"children"`
	And      []jsonTree `json:"and"`
	Or       []jsonTree `json:"or"`
	Att      string     `json:"att"`
}

func (t jsonTree) rewrite() (rewritten, bool) {
	op, children, forms := lowerKeyword(t.Name), t.Children, 0
	for _, used := range []bool{t.Name != "", t.Att != "", t.And != nil, t.Or != nil} {
		if used {
			forms++
		}
	}
	switch {
	case forms != 1 || t.Name == "" && children != nil:
		return rewritten{}, false
	case t.And != nil:
		op, children = "and", t.And
	case t.Or != nil:
		op, children = "or", t.Or
	case children == nil:
		return rewritten{text: text.Clip(Name(t.Name+t.Att), maxShown)}, true
	}
	args := make([]rewritten, len(children))
	for i, child := range children {
		var ok bool
		if args[i], ok = child.rewrite(); !ok {
			return rewritten{}, false
		}
	}
	return rewrite(op, args), len(args) > 0 && (op == "and" || op == "or")
}

// foreignTree reports a policy in JSON. Nothing after it could be explained well.
func (s *scanner) foreignTree() {
	hint := "write the policy as text, as in a and (b or c); only an attribute list may be JSON"
	const maxTree = 1 << 16
	decoder := json.NewDecoder(strings.NewReader(s.rest()[:min(len(s.rest()), maxTree)]))
	decoder.DisallowUnknownFields()
	var tree jsonTree
	if decoder.Decode(&tree) == nil {
		if whole, ok := tree.rewrite(); ok {
			hint = "write " + whole.text
		}
	}
	s.fail(1, fault{"abec does not read a policy as a JSON tree", hint})
	s.stopped = true
}

// explainWrappedJSON replaces the errors of a list that failed to parse, if it
// is a JSON object with something before it.
func explainWrappedJSON(src string, problems *Problems) {
	for at, r := range src {
		if r != '{' || !startsObject(src[at:]) {
			continue
		}
		lead := strings.TrimSpace(src[:at])
		what := cite(lead[:lineLength(lead)])
		switch {
		case strings.HasPrefix(lead, markdownFence):
			what = "a Markdown fence"
		case strings.HasPrefix(lead, "//"), strings.HasPrefix(lead, "/*"), strings.HasPrefix(lead, "#"):
			what = "a comment"
		case lead == "" || lead == "[" || strings.Contains(lead, "|"):
			return // an odd space, an array or a list with bars, which the scanner has explained
		}
		problems.drop(Span{0, len(src)})
		start := strings.Index(src, lead)
		problems.Add(Span{start, start + len(lead)}, CodeSyntax, what+" stands before the JSON object", `a list in JSON is the object alone: delete all that is outside its "{" and "}"`)
		return
	}
}
