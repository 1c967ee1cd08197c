package compiler

import (
	"context"
	"math/bits"

	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/space"
	"github.com/abec/abec/lang"
)

// Confirm reports whether a stored circuit is proved to mean what the only policy
// of file does. The circuit's input i is the lowered name names[i].
//
// Both may come from a stranger. The work is bounded by steps, of which about 40
// million take a second. False proves nothing: the two may differ, the steps may
// have run out, or a name may be one that the policy gives no reason to use.
func Confirm(ctx context.Context, file *lang.File, encoding lang.Encoding, root *circuit.Node, names []string, steps int64) bool {
	const stepsPerLeaf = 128 // to lower it and name it
	policy, err := file.Policy("")
	if err != nil || file.Err() != nil || checkEncoding(encoding) != nil || steps < stepsPerLeaf {
		return false
	}
	leaves := int(min(steps/stepsPerLeaf, lower.MaxLeaves))
	if model.Size(policy.Expr) > leaves || root.Leaves() > leaves || model.FirstRelation(policy.Expr) != nil {
		return false
	}
	m := model.ForLowering()
	spec := m.Circuit(policy.Expr)
	if !lowersWithin(m, leaves) {
		return false
	}

	lowerer := lower.New(m, encoding)
	if offerAll(lowerer, m, spec) != nil {
		return false
	}
	// A lowered leaf is a test of a value too, so it can join the model's own.
	inputs := make(map[string]*circuit.Node, len(names))
	for _, name := range names {
		inputs[name] = nil
	}
	for i, leaf := range lowerer.Space.Leaves {
		name := lowerer.Attribute(i).Name
		if _, wanted := inputs[name]; !wanted {
			continue
		}
		if leaf.Test == space.InRange {
			inputs[name] = m.Range(leaf.Field, leaf.Lo, leaf.Hi)
		} else {
			inputs[name] = circuit.Leaf(len(m.Space.Leaves))
			m.Space.Leaves = append(m.Space.Leaves, leaf)
		}
	}
	for _, leaf := range inputs {
		if leaf == nil {
			return false
		}
	}

	stored := root.Substitute(func(input int) *circuit.Node { return inputs[names[input]] })
	counter, err := prove.New(m.Space, steps).Equivalent(ctx, spec, stored)
	return err == nil && counter == nil
}

// lowersWithin reports whether offerAll will make about that many leaves or fewer.
// A leaf counts for more where its name is costly to spell.
func lowersWithin(m *model.Model, leaves int) bool {
	const bytesPerLeaf = 256
	weights := make([]int, len(m.Fields))
	for i, f := range m.Fields {
		if weights[i] = 1; f.Attr != nil {
			weights[i] += (len(f.Attr.Name) + len(f.Attr.Type.String())) / bytesPerLeaf
		}
	}
	for _, leaf := range m.Space.Leaves {
		count := 1
		if f := m.Fields[leaf.Field]; f.Texts != nil {
			count += len(f.Texts[leaf.Lo]) / bytesPerLeaf
		} else if f.Attr != nil && f.Attr.Type.Kind == lang.Enum {
			count += int(leaf.Hi - leaf.Lo)
		} else {
			count += 4 * bits.Len64(m.Space.Fields[leaf.Field].Max)
		}
		if leaves -= count * weights[leaf.Field]; leaves < 0 {
			return false
		}
	}
	return true
}

// offerAll gives lowerer every leaf that a compile of spec may use. A search can
// join any two ends of the policy's ranges, so it lowers each end as a bound too,
// and the whole type.
func offerAll(lowerer *lower.Lowerer, m *model.Model, spec *circuit.Node) error {
	if _, err := lowerer.Encode(spec); err != nil {
		return err
	}
	if _, err := lowerer.EncodeMerged(lowerer.Merge(spec)); err != nil {
		return err
	}
	lowerer.Offer()
	var ends []*circuit.Node
	for _, leaf := range m.Space.Leaves {
		if attr := m.Fields[leaf.Field].Attr; attr != nil && attr.Type.IsOrdered() {
			f := m.Space.Fields[leaf.Field]
			ends = append(ends, m.Range(leaf.Field, leaf.Lo, f.Max), m.Range(leaf.Field, f.Min, leaf.Hi), m.Range(leaf.Field, f.Min, f.Max))
		}
	}
	_, err := lowerer.Encode(circuit.Or(ends...))
	lowerer.Offer()
	return err
}
