package native

import (
	"bytes"
	"errors"
	"fmt"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/span"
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
	tree, shares := r.Sharing, r.Circuit.Leaves()
	if tree != nil {
		shares = tree.Rows()
	}
	switch most := formulaBounds[mode].shares; {
	case tree != nil && r.Modulus.Cmp(span.DefaultModulus()) != 0:
		return nil, fmt.Errorf("the policy's gates were checked under another modulus than that of a native %s", holder)
	case r.Form == compiler.Comparisons:
		return nil, fmt.Errorf("the policy was compiled for OpenABE's own attribute lists, not for a native %s", holder)
	case r.Form == compiler.Labels:
		return nil, fmt.Errorf("the policy was compiled for tkn20's own labels, not for a native %s", holder)
	case r.Circuit.Kind() == circuit.KindTrue:
		return nil, errors.New("the policy is always true, so it would protect nothing")
	case r.Circuit.Kind() == circuit.KindFalse:
		return nil, errors.New("the policy is never true, so nothing would open")
	case shares > most:
		return nil, overLimit("the policy needs %d shares; a %s holds at most %d", shares, holder, most)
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
	if tree == nil {
		tree = span.FromCircuit(r.Circuit)
	}
	root := span.Fold(tree, func(n *span.Node, args []*lsss.Policy) *lsss.Policy {
		if len(args) == 0 {
			return &lsss.Policy{Attribute: r.Attributes[n.Input].Name}
		}
		return &lsss.Policy{Need: n.Need, Gate: n.Gate, Args: args}
	})
	return root, checkBounds(root, mode)
}

// encodeFormula writes the names in order of first use, and then each node
// before its arguments: a gate as (arguments, need), a leaf as (0, name). A gate
// of package span needs 0, and its description follows.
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
			if p.Gate != nil {
				nodes.AddUint8LengthPrefixed(func(b *cryptobyte.Builder) { b.AddBytes(p.Gate.Bytes()) })
			}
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
	// A gate of n arguments adds n-1 leaves, and each leaf has a node to come.
	// Counting them as gates are met bounds depth as well as size.
	spare := min(formulaBounds[mode].shares, len(*s)/(2*lengthSize)) - 1
	var read func() *lsss.Policy
	read = func() *lsss.Policy {
		var args, n uint32
		if !s.ReadUint24(&args) || !s.ReadUint24(&n) {
			return nil
		}
		if args == 0 && int(n) < len(names) {
			return &lsss.Policy{Attribute: names[n]}
		}
		if spare -= int(args) - 1; args < 2 || n > args || spare < 0 {
			return nil
		}
		gate := &lsss.Policy{Need: int(n), Args: make([]*lsss.Policy, args)}
		if n == 0 {
			if gate.Gate = readGate(s); gate.Gate == nil || gate.Gate.Width() != int(args) {
				return nil
			}
		}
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

func readGate(s *cryptobyte.String) *span.Gate {
	var description cryptobyte.String
	if !s.ReadUint8LengthPrefixed(&description) {
		return nil
	}
	g, _ := span.ParseGate(description) // nil unless it is valid
	return g
}
