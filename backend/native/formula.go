package native

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
)

// This file takes a circuit from the compiler to package lsss, and to and from
// its stored form.

// bounds are the most that a stored formula may have.
type bounds struct {
	shares    int
	depth     int // gates above a leaf
	slots     int // uses of one name
	threshold int // arguments of a gate that is neither AND nor OR
}

// formulaBounds are tight where anyone can write the formula: a slot costs a
// pairing, and a threshold the square of its width.
var formulaBounds = map[Mode]bounds{
	KeyPolicy:        {maxShares, maxShares, maxShares, maxShares},
	CiphertextPolicy: {shares: 1 << 14, depth: 1 << 10, slots: 1 << 10, threshold: 1 << 10},
}

// checkBounds is for a formula that has no more than its mode's shares.
func checkBounds(root *lsss.Policy, mode Mode) error {
	var got bounds
	var walk func(p *lsss.Policy, depth int)
	walk = func(p *lsss.Policy, depth int) {
		got.depth = max(got.depth, depth)
		if p.Need != 1 && p.Need != len(p.Args) {
			got.threshold = max(got.threshold, len(p.Args))
		}
		for _, arg := range p.Args {
			walk(arg, depth+1)
		}
	}
	walk(root, 0)
	_, got.slots = lsss.Slots(root.Leaves())

	switch most := formulaBounds[mode]; {
	case got.depth > most.depth:
		return overLimit("the compiled policy is %d gates deep; the most is %d", got.depth, most.depth)
	case got.slots > most.slots:
		return overLimit("the compiled policy uses one attribute %d times; the most is %d", got.slots, most.slots)
	case got.threshold > most.threshold:
		return overLimit("the compiled policy has a threshold of %d arguments; the most is %d", got.threshold, most.threshold)
	}
	return nil
}

// formulaOf returns a compiled circuit over its lowered names, if the mode can
// store it.
func formulaOf(r *compiler.Result, mode Mode) (*lsss.Policy, error) {
	holder, _ := mode.holders()
	switch most := formulaBounds[mode].shares; {
	case r.Form == compiler.Comparisons:
		return nil, fmt.Errorf("the policy was compiled for OpenABE's own attribute lists, not for a native %s", holder)
	case r.Circuit.Kind() == circuit.KindTrue:
		return nil, errors.New("the policy is always true, so it would protect nothing")
	case r.Circuit.Kind() == circuit.KindFalse:
		return nil, errors.New("the policy is never true, so nothing would open")
	case r.Circuit.Leaves() > most:
		return nil, overLimit("the policy needs %d shares; a %s holds at most %d", r.Circuit.Leaves(), holder, most)
	}
	size := 0
	for _, a := range r.Attributes {
		if err := checkName(a.Name); err != nil {
			return nil, err
		}
		size += len(a.Name)
	}
	if size > maxNamesSize {
		return nil, overLimit("the policy's attribute names take %d bytes; the most is %d", size, maxNamesSize)
	}
	root := circuit.Fold(r.Circuit, func(n *circuit.Node, args []*lsss.Policy) *lsss.Policy {
		if n.Kind() == circuit.KindLeaf {
			return &lsss.Policy{Attribute: r.Attributes[n.Input()].Name}
		}
		return &lsss.Policy{Need: n.Need(), Args: args}
	})
	return root, checkBounds(root, mode)
}

// circuitOf returns what a formula means. Its input i is names[i].
func circuitOf(formula *lsss.Policy) (root *circuit.Node, names []string) {
	leaves := map[string]*circuit.Node{}
	var walk func(*lsss.Policy) *circuit.Node
	walk = func(p *lsss.Policy) *circuit.Node {
		if len(p.Args) == 0 {
			if leaves[p.Attribute] == nil {
				leaves[p.Attribute] = circuit.Leaf(len(names))
				names = append(names, p.Attribute)
			}
			return leaves[p.Attribute]
		}
		args := make([]*circuit.Node, len(p.Args))
		for i, arg := range p.Args {
			args[i] = walk(arg)
		}
		return circuit.AtLeast(p.Need, args...)
	}
	root = walk(formula)
	return root, names
}

// formatFormula returns a formula on one line. Long names that recur would make
// that far larger than the file, so it is cut short.
func formatFormula(formula *lsss.Policy) string {
	const longest = 64 << 10
	root, names := circuitOf(formula)
	var out strings.Builder
	var write func(n *circuit.Node) (whole bool)
	write = func(n *circuit.Node) bool {
		if n.Kind() == circuit.KindLeaf {
			out.WriteString(strconv.Quote(names[n.Input()]))
			return out.Len() <= longest
		}
		separator := map[circuit.Kind]string{circuit.KindAnd: " and ", circuit.KindOr: " or "}[n.Kind()]
		if separator == "" {
			separator = ", "
			fmt.Fprintf(&out, "%d of ", n.Need())
		}
		out.WriteString("(")
		for i, arg := range n.Args() {
			if i > 0 {
				out.WriteString(separator)
			}
			if !write(arg) {
				return false
			}
		}
		out.WriteString(")")
		return true
	}
	if !write(root) {
		out.WriteString(" …")
	}
	return out.String()
}

// encodeFormula writes the names in order of first use, and then each node
// before its arguments: a gate as (arguments, need), a leaf as (0, name).
func encodeFormula(root *lsss.Policy) []byte {
	var (
		names []string
		index = map[string]int{}
		nodes cryptobyte.Builder
		walk  func(*lsss.Policy)
	)
	walk = func(p *lsss.Policy) {
		nodes.AddUint24(uint32(len(p.Args)))
		if len(p.Args) > 0 {
			nodes.AddUint24(uint32(p.Need))
			for _, arg := range p.Args {
				walk(arg)
			}
			return
		}
		if _, ok := index[p.Attribute]; !ok {
			index[p.Attribute] = len(names)
			names = append(names, p.Attribute)
		}
		nodes.AddUint24(uint32(index[p.Attribute]))
	}
	walk(root)

	var b cryptobyte.Builder
	addNames(&b, names)
	b.AddBytes(nodes.BytesOrPanic())
	return b.BytesOrPanic()
}

// readFormula returns nil unless s starts with exactly what encodeFormula
// writes for some formula within the mode's bounds.
func readFormula(s *cryptobyte.String, mode Mode) *lsss.Policy {
	start := *s
	var names []string
	if !readNames(s, &names) {
		return nil
	}
	// A gate of n arguments adds n-1 leaves, and each leaf has a point to come.
	// Counting them as gates are met bounds depth as well as size.
	spare := min(formulaBounds[mode].shares, len(*s)/group.G1Size) - 1
	var read func() *lsss.Policy
	read = func() *lsss.Policy {
		var args, n uint32
		if !s.ReadUint24(&args) || !s.ReadUint24(&n) {
			return nil
		}
		if args == 0 && int(n) < len(names) {
			return &lsss.Policy{Attribute: names[n]}
		}
		if spare -= int(args) - 1; args < 2 || n < 1 || n > args || spare < 0 {
			return nil
		}
		gate := &lsss.Policy{Need: int(n), Args: make([]*lsss.Policy, args)}
		for i := range gate.Args {
			if gate.Args[i] = read(); gate.Args[i] == nil {
				return nil
			}
		}
		return gate
	}
	root := read()
	if root == nil || checkBounds(root, mode) != nil || !bytes.Equal(encodeFormula(root), start[:len(start)-len(*s)]) {
		return nil
	}
	return root
}
