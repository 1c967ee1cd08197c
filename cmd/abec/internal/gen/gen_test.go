package gen

import (
	"context"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func generate(t *testing.T, opts Options) string {
	t.Helper()
	var out strings.Builder
	if err := Write(t.Context(), &out, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCommittedDatasetsRegenerate(t *testing.T) {
	for name := range families {
		committed, err := os.ReadFile("../../../../inputs/datasets/" + name + ".txt")
		if err != nil {
			t.Fatal(err)
		}
		if generate(t, Options{Family: name}) != strings.ReplaceAll(string(committed), "\r\n", "\n") {
			t.Errorf("abec gen %s no longer gives inputs/datasets/%[1]s.txt", name)
		}
	}
}

func TestSizes(t *testing.T) {
	literal := regexp.MustCompile(`[a-z][0-9]*`)
	for _, tc := range []struct {
		opts                Options
		variables, literals Range
	}{
		{Options{Family: "small"}, Range{20, 25}, Range{20, 40}},
		{Options{Family: "medium"}, Range{20, 20}, Range{60, 90}},
		{Options{Family: "large"}, Range{25, 35}, Range{160, 200}},
		{Options{Family: "comparisons"}, Range{14, 24}, Range{40, 120}},
		{Options{Family: "small", Variables: Range{2, 2}, Literals: Range{1, 9}}, Range{2, 2}, Range{2, 9}},
		{Options{Family: "large", Variables: Range{300, 300}, Literals: Range{2000, 2000}}, Range{300, 300}, Range{2000, 2000}},
		{Options{Family: "comparisons", Literals: Range{250, 250}, Variables: Range{20, 30}}, Range{25, 25}, Range{250, 250}},
	} {
		tc.opts.Count, tc.opts.Seed = 30, 7
		lines := strings.Fields(generate(t, tc.opts))
		if len(lines) != tc.opts.Count {
			t.Errorf("%+v gave %d lines", tc.opts, len(lines))
		}
		for _, line := range lines {
			names := literal.FindAllString(line, -1)
			slices.Sort(names)
			if !tc.literals.contains(len(names)) || !tc.variables.contains(len(slices.Compact(names))) {
				t.Errorf("%+v gave %s", tc.opts, line)
			}
		}
	}
}

func TestSeedAndCount(t *testing.T) {
	few := generate(t, Options{Family: "medium", Seed: 1, Count: 2})
	if !strings.HasPrefix(generate(t, Options{Family: "medium", Seed: 1, Count: 5}), few) {
		t.Error("a greater count changed the first lines")
	}
	if generate(t, Options{Family: "medium", Seed: 2, Count: 2}) == few {
		t.Error("two seeds gave the same formulas")
	}
}

func TestJoinTrims(t *testing.T) {
	a, b, c := variable("a"), variable("b"), variable("c")
	got := join(and, join(or, b, a), join(and, c, join(or, a, b)), join(or, c, c))
	if got.text != "(a+b)*c" || got.literals != 3 {
		t.Errorf("got %s with %d literals, want (a+b)*c with 3", got.text, got.literals)
	}
}

// holds evaluates a chain over the bits of value.
func holds(f *formula, value uint64) bool {
	switch f.op {
	case and:
		return !slices.ContainsFunc(f.args, func(a *formula) bool { return !holds(a, value) })
	case or:
		return slices.ContainsFunc(f.args, func(a *formula) bool { return holds(a, value) })
	}
	return value>>(f.text[1]-'0')&1 == 1
}

func TestAtLeastIsTheComparison(t *testing.T) {
	const bits = 6
	for bound := uint64(1); bound < 1<<bits; bound += 2 {
		chain := atLeast("a", bits, bound)
		for value := range uint64(1 << bits) {
			if holds(chain, value) != (value >= bound) {
				t.Fatalf("%s is not a >= %d at %d", chain.text, bound, value)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, opts := range map[string]Options{
		"no family":        {Family: "huge"},
		"-1 formulas":      {Family: "small", Count: -1},
		"2..128 variables": {Family: "comparisons", Variables: Range{200, 200}},
		"not 1":            {Family: "small", Variables: Range{1, 1}},
		"at most 100000":   {Family: "small", Literals: Range{1, maxLiterals + 1}},
		"do not fit":       {Family: "small", Literals: Range{5, 10}},
		"widen a range":    {Family: "comparisons", Variables: Range{2, 2}, Literals: Range{9999, 9999}},
	} {
		var out strings.Builder
		if err := Write(t.Context(), &out, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want an error with %q", opts, err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, new(strings.Builder), Options{Family: "small"}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: got %v", err)
	}
}

func TestRangeText(t *testing.T) {
	for text, ok := range map[string]bool{
		"7": true, "20..40": true, "": false, "0": false, "-3..4": false, "20-40": false, "40..20": false, "20..": false,
	} {
		var r Range
		if err := r.UnmarshalText([]byte(text)); (err == nil) != ok || ok && r.String() != text {
			t.Errorf("%q read as %s, error %v", text, r, err)
		}
	}
}
