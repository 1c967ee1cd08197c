package native

import (
	"bytes"
	"errors"
	"fmt"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
)

// This file takes a circuit from the compiler to package lsss, and to and from
// its stored form.

// formulaOf returns a compiled circuit over its lowered names, if a key can
// hold it.
func formulaOf(r *compiler.Result) (*lsss.Policy, error) {
	switch {
	case r.Form == compiler.Comparisons:
		return nil, errors.New("the policy was compiled for OpenABE's own attribute lists, not for a native key")
	case r.Circuit.Kind() == circuit.KindTrue:
		return nil, errors.New("the policy is always true: its key would be the master key")
	case r.Circuit.Kind() == circuit.KindFalse:
		return nil, errors.New("the policy is never true: its key would open nothing")
	case r.Circuit.Leaves() > maxShares:
		return nil, fmt.Errorf("the policy needs %d shares; a key holds at most %d", r.Circuit.Leaves(), maxShares)
	}
	size := 0
	for _, a := range r.Attributes {
		if err := checkName(a.Name); err != nil {
			return nil, err
		}
		size += len(a.Name)
	}
	if size > maxNamesSize {
		return nil, fmt.Errorf("the policy's attribute names take %d bytes; a key holds at most %d", size, maxNamesSize)
	}
	return circuit.Fold(r.Circuit, func(n *circuit.Node, args []*lsss.Policy) *lsss.Policy {
		if n.Kind() == circuit.KindLeaf {
			return &lsss.Policy{Attribute: r.Attributes[n.Input()].Name}
		}
		return &lsss.Policy{Need: n.Need(), Args: args}
	}), nil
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
// writes for some formula.
func readFormula(s *cryptobyte.String) *lsss.Policy {
	start := *s
	var names []string
	if !readNames(s, &names) {
		return nil
	}
	// A gate of n arguments adds n-1 leaves, and each leaf has a point to come.
	// Counting them as gates are met bounds depth as well as size.
	spare := min(maxShares, len(*s)/group.G1Size) - 1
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
	if root == nil || !bytes.Equal(encodeFormula(root), start[:len(start)-len(*s)]) {
		return nil
	}
	return root
}
