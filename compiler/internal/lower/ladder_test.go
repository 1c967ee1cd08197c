package lower

import (
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/abec/abec/compiler/internal/interval"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/lang"
)

func TestEveryEncodingHasARow(t *testing.T) {
	if got, want := slices.Sorted(maps.Keys(encodings)), slices.Sorted(slices.Values(lang.Encodings())); !slices.Equal(got, want) {
		t.Errorf("the table has %v, and the language %v", got, want)
	}
}

// declare returns a Lowerer whose one field is an attribute so declared.
func declare(t *testing.T, declaration string) (*Lowerer, *lang.Attribute) {
	t.Helper()
	file, err := lang.Parse(lang.Source{Text: "attr x: " + declaration})
	if err != nil {
		t.Fatal(err)
	}
	m, attr := model.New(), file.Schema.Attributes[0]
	m.Circuit(&lang.Compare{Attr: attr, Op: lang.Equal, Value: lang.Constant{Value: attr.Type.Min}})
	return New(m, lang.Ladder), attr
}

// holders returns, for each name in the list of any value of attr, the values
// that have it, as a mask whose lowest bit is the least value.
func holders(t *testing.T, attr *lang.Attribute) map[string]uint64 {
	t.Helper()
	masks := map[string]uint64{}
	for v, bit := attr.Type.Min.Int64(), uint64(1); v <= attr.Type.Max.Int64(); v, bit = v+1, bit<<1 {
		list, err := List(lang.Attrs{Values: []lang.Value{{Attr: attr, N: big.NewInt(v)}}}, lang.Ladder)
		if err != nil {
			t.Fatal(err)
		}
		for _, a := range list {
			if masks[a.Name]&bit != 0 {
				t.Errorf("%d has %s twice", v, a.Name)
			}
			masks[a.Name] |= bit
		}
	}
	return masks
}

// fewestLeaves returns the size of the least AND/OR formula for each set, by
// building all formulas in order of size.
func fewestLeaves(leaves []uint64, all uint64) []int {
	size, bySize := make([]int, all+1), [][]uint64{nil, leaves}
	for _, leaf := range leaves {
		size[leaf] = 1
	}
	for n := 2; slices.Contains(size[1:], 0); n++ {
		var found []uint64
		for left := 1; left <= n/2; left++ {
			for _, a := range bySize[left] {
				for _, b := range bySize[n-left] {
					for _, set := range [...]uint64{a & b, a | b} {
						if size[set] == 0 {
							size[set], found = n, append(found, set)
						}
					}
				}
			}
		}
		bySize = append(bySize, found)
	}
	return size
}

func TestLadderUsesTheFewestLeavesForEverySet(t *testing.T) {
	for _, declaration := range []string{
		"0..0", "7..7", "0..1", "1..10", "-3..4 as ladder(1)", "0..7 as ladder(3)", "0..8 as ladder(2)",
		"0..9 as ladder(3)", "1..11 as ladder(2)", "3..12 as ladder(3)", "3..12 as ladder(4)", "0..11 as ladder(2)",
	} {
		l, attr := declare(t, declaration)
		masks, field := holders(t, attr), l.Space.Fields[0]
		all := uint64(1)<<(field.Max-field.Min+1) - 1
		fewest := fewestLeaves(slices.Collect(maps.Values(masks)), all)
		for set := uint64(1); set <= all; set++ {
			var members []interval.Set
			for v := field.Min; v <= field.Max; v++ {
				if set>>(v-field.Min)&1 == 1 {
					members = append(members, interval.Set{{Lo: v, Hi: v}})
				}
			}
			n := l.set(0, interval.Union(members...))
			if n.Leaves() != fewest[set] {
				t.Fatalf("%s: the set %b takes %d leaves, and the least is %d", declaration, set, n.Leaves(), fewest[set])
			}
			for bit := uint64(1); bit <= all; bit <<= 1 {
				if got := n.Eval(func(i int) bool { return masks[l.Attribute(i).Name]&bit != 0 }); got != (set&bit != 0) {
					t.Fatalf("%s: the set %b says %v of the value %b", declaration, set, got, bit)
				}
			}
		}
	}
}

// The prover trusts that a leaf's range is the values whose lists have its name.
func TestLadderLeavesAreWhatTheirNamesSay(t *testing.T) {
	var declarations []string
	for _, typ := range []string{"0..16", "1..33", "15..47", "-20..43"} {
		declarations = append(declarations, typ)
		for digits := 1; digits <= 5; digits++ {
			declarations = append(declarations, typ+" as "+string(lang.LadderOf(digits)))
		}
	}
	meanings := map[string]uint64{}
	for _, declaration := range declarations {
		l, attr := declare(t, declaration)
		masks, field := holders(t, attr), l.Space.Fields[0]
		for lo := field.Min; lo <= field.Max; lo++ {
			for hi := lo; hi <= field.Max; hi++ {
				l.set(0, interval.Set{{Lo: lo, Hi: hi}})
			}
		}
		l.Offer()
		// Leaves are distinct ranges, so a list has no name that is a duplicate or useless.
		if len(l.Space.Leaves) != len(masks) {
			t.Errorf("%s: policies use %d attributes, and lists have %d", declaration, len(l.Space.Leaves), len(masks))
		}
		for i, leaf := range l.Space.Leaves {
			name, want := l.Attribute(i).Name, (uint64(1)<<(leaf.Hi-leaf.Lo+1)-1)<<(leaf.Lo-field.Min)
			if masks[name] != want || leaf.Lo == field.Min && leaf.Hi == field.Max {
				t.Errorf("%s: %s is the values %d..%d, and in the lists of %b", declaration, name, leaf.Lo, leaf.Hi, masks[name])
			}
			if other, seen := meanings[name]; seen && other != want {
				t.Errorf("%s: %s means something else in another layout", declaration, name)
			}
			meanings[name] = want
		}
	}
}

func TestLadderListsAreShort(t *testing.T) {
	for declaration, most := range map[string]int{"1..12": 12, "1900..2155": 32, "uint32": 128, "uint64": 256, "uint64 as ladder(64)": 64, "uint32 as ladder(4)": 1024} {
		_, attr := declare(t, declaration)
		longest := 0
		for _, v := range []*big.Int{attr.Type.Min, new(big.Int).Add(attr.Type.Min, new(big.Int).Div(new(big.Int).Sub(attr.Type.Max, attr.Type.Min), big.NewInt(3))), attr.Type.Max} {
			list, err := List(lang.Attrs{Values: []lang.Value{{Attr: attr, N: v}}}, lang.Ladder)
			if err != nil {
				t.Fatal(err)
			}
			longest = max(longest, len(list))
		}
		if longest != most {
			t.Errorf("%s: the longest list has %d attributes, want %d", declaration, longest, most)
		}
	}
}
