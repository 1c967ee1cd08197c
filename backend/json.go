package backend

import (
	"encoding/json"
	"strings"

	"github.com/abec/abec/backend/internal/tknsyntax"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
)

// jsonVersion changes only if a field is removed or changes its meaning.
const jsonVersion = 1

type jsonResult struct {
	Version    int             `json:"version"`
	Policy     string          `json:"policy"`
	Encoding   lang.Encoding   `json:"encoding"`
	Shares     jsonShares      `json:"shares"`
	Proved     bool            `json:"proved"`
	Optimal    bool            `json:"optimal"`
	Notes      []string        `json:"notes,omitempty"`
	Attributes []jsonAttribute `json:"attributes"`
	Circuit    *jsonNode       `json:"circuit"`
}

type jsonShares struct {
	Before     int `json:"before"`
	After      int `json:"after"`
	LowerBound int `json:"lower_bound"`
}

type jsonAttribute struct {
	Name    string `json:"name"`
	Meaning string `json:"meaning"`
}

type jsonNode struct {
	Op        string      `json:"op"`
	Attribute string      `json:"attribute,omitempty"`
	Need      int         `json:"need,omitempty"`
	Args      []*jsonNode `json:"args,omitempty"`
}

type jsonAttributes struct {
	Version    int             `json:"version"`
	Attributes []jsonAttribute `json:"attributes"`
}

func jsonPolicy(r *compiler.Result) (string, error) {
	tree := circuit.Fold(r.Circuit, func(n *circuit.Node, args []*jsonNode) *jsonNode {
		switch n.Kind() {
		case circuit.KindLeaf:
			return &jsonNode{Op: "leaf", Attribute: r.Attributes[n.Input()].Name}
		case circuit.KindAnd:
			return &jsonNode{Op: "and", Args: args}
		case circuit.KindOr:
			return &jsonNode{Op: "or", Args: args}
		case circuit.KindThreshold:
			return &jsonNode{Op: "threshold", Need: n.Need(), Args: args}
		case circuit.KindFalse, circuit.KindTrue:
		}
		panic("a compiled policy has only leaves and gates")
	})
	return marshal(jsonResult{
		Version: jsonVersion, Policy: r.Policy.Name, Encoding: r.Encoding,
		Shares: jsonShares{r.Before, r.After, r.LowerBound},
		Proved: r.Proved, Optimal: r.After == r.LowerBound, Notes: r.Notes,
		Attributes: describe(r.Attributes), Circuit: tree,
	}, levels(r.Circuit) <= maxIndents)
}

// maxIndents bounds the [levels] of a circuit that is printed with indentation.
// Past it, the blanks alone would fill memory.
const maxIndents = 1 << 22

// levels adds up the depths of all the nodes of n, once it is written out.
func levels(n *circuit.Node) int {
	type count struct{ nodes, levels int }
	return circuit.Fold(n, func(_ *circuit.Node, args []count) count {
		sum := count{nodes: 1}
		for _, a := range args {
			sum = count{sum.nodes + a.nodes, min(sum.levels+a.levels+a.nodes, maxIndents+1)}
		}
		return sum
	}).levels
}

func jsonList(attrs []compiler.Attribute) (string, error) {
	return marshal(jsonAttributes{jsonVersion, describe(attrs)}, true)
}

func tknList(attrs []compiler.Attribute) (string, error) {
	labels, err := tknsyntax.Labels(attrs)
	if err != nil {
		return "", err
	}
	return marshal(labels, true)
}

func tknOwnList(list lang.Attrs, _ *lang.Schema, _ lang.Encoding) (string, error) {
	labels, err := tknsyntax.OwnLabels(list)
	if err != nil {
		return "", err
	}
	return marshal(labels, false)
}

func describe(attrs []compiler.Attribute) []jsonAttribute {
	out := make([]jsonAttribute, len(attrs))
	for i, a := range attrs {
		out[i] = jsonAttribute{a.Name, a.Meaning}
	}
	return out
}

func marshal[T jsonResult | jsonAttributes | map[string]string](v T, indent bool) (string, error) {
	var b strings.Builder
	enc := json.NewEncoder(&b)
	enc.SetEscapeHTML(false)
	if indent {
		enc.SetIndent("", "  ")
	}
	err := enc.Encode(v)
	return strings.TrimSuffix(b.String(), "\n"), err
}
