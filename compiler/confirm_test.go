package compiler_test

import (
	"testing"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
	"github.com/abec/abec/lang"
	"github.com/abec/abec/lang/langtest"
)

func TestConfirm(t *testing.T) {
	const steps = 20_000_000
	refuted := 0
	for seed := range uint64(300) {
		c := langtest.Random(seed)
		encoding := encodings[int(seed)%len(encodings)]
		r, err := compiler.Compile(t.Context(), lang.Source{Text: c.Source}, compiler.Options{Encoding: encoding, Effort: compiler.EffortFast})
		if err != nil {
			continue // nothing satisfies it
		}
		var names []string
		for _, a := range r.Attributes {
			names = append(names, a.Name)
		}
		if !compiler.Confirm(t.Context(), r.File, encoding, r.Circuit, names, steps) {
			t.Errorf("%s: not confirmed as %s", c.Source, encoding)
		}
		if compiler.Confirm(t.Context(), r.File, encoding, r.Circuit, names, 1) {
			t.Errorf("%s: confirmed in one step", c.Source)
		}

		// Where the evaluator tells a changed circuit from the source, so must Confirm.
		changed := *r
		changed.Circuit = circuit.Or(r.Circuit, circuit.Leaf(int(seed)%len(names)))
		for i, text := range c.Lists {
			list, err := lang.ParseAttrs(lang.Source{Text: text}, r.File.Schema)
			if allows, _ := changed.Allows(list); err != nil || allows == c.Allows[i] {
				continue
			}
			if refuted++; compiler.Confirm(t.Context(), r.File, encoding, changed.Circuit, names, steps) {
				t.Errorf("%s: a circuit that allows %s was confirmed", c.Source, text)
			}
			break
		}
	}
	if refuted < 50 {
		t.Errorf("only %d changed circuits were tried", refuted)
	}
}
