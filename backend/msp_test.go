package backend_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// spanProgram is the output of the target msp, under a modulus below 2^31.
type spanProgram struct {
	Modulus int64 `json:",string"`
	Rows    []struct {
		Attribute string
		Vector    []json.Number
	}
}

// allows reports whether the rows of the given attributes span (1, 0, …).
func (m spanProgram) allows(held []string) bool {
	var rows [][]int64
	for _, row := range m.Rows {
		if slices.Contains(held, row.Attribute) {
			vector := make([]int64, len(row.Vector))
			for j, x := range row.Vector {
				vector[j], _ = x.Int64()
			}
			rows = append(rows, vector)
		}
	}
	for j := len(m.Rows[0].Vector) - 1; j > 0; j-- {
		if at := slices.IndexFunc(rows, func(row []int64) bool { return row[j] != 0 }); at >= 0 {
			pivot := slices.Clone(rows[at])
			for _, row := range rows {
				for c := range j + 1 {
					row[c] = (row[c]*pivot[j] - pivot[c]*row[j]) % m.Modulus
				}
			}
		}
	}
	return slices.ContainsFunc(rows, func(row []int64) bool { return row[0] != 0 })
}

// Under the smaller primes some gates fail their check, and must stay formulas.
func TestSpanProgramsMeanThePolicy(t *testing.T) {
	const declarations = "attr n: 0..3\nattr m: 0..3\n"
	for _, tc := range []struct {
		policy string
		rows   int
	}{
		{"a and (b or c) and 2 of (a, d, n >= 1)", 6},
		{"2 of (a, b, n >= 1) or 3 of (a, b, n >= 1, c, d, m == 2)", 8},
		{"(a or b or n < 3) and 3 of (a, b, n < 3, c, d, m >= 2)", 7},
		{"(a or n >= 2) and (c or d) and (b or m == 1) and 4 of (a, b, c, d, n >= 2, m == 1)", 7},
		{"a and n >= 1 or c and d or a and m < 3 and d or c and m < 3 and n >= 1", 7},
	} {
		file, err := lang.Parse(lang.Source{Text: declarations + tc.policy})
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range []int64{7, 11, 23, 1<<31 - 1} {
			out, err := backend.CompileFile(t.Context(), file, backend.MSP, compiler.Options{Modulus: big.NewInt(p)})
			var program spanProgram
			if err != nil || json.Unmarshal([]byte(out.Text), &program) != nil {
				t.Fatalf("%s modulo %d: %v", tc.policy, p, err)
			}
			if len(program.Rows) != out.Result.After || p > 23 && len(program.Rows) > tc.rows {
				t.Errorf("%s modulo %d: %d rows for %d shares, want %d", tc.policy, p, len(program.Rows), out.Result.After, tc.rows)
			}
			for i := range 16 * 5 * 5 {
				items := []string{"other"}
				for bit, tag := range []string{"a", "b", "c", "d"} {
					if i>>bit&1 == 1 {
						items = append(items, tag)
					}
				}
				for k, value := range []int{i / 16 % 5, i / 80} {
					if value < 4 {
						items = append(items, fmt.Sprintf("%c=%d", "nm"[k], value))
					}
				}
				list, err := lang.ParseAttrs(lang.Source{Text: strings.Join(items, "|")}, file.Schema)
				if err != nil {
					t.Fatal(err)
				}
				lowered, _ := compiler.Lower(list, "")
				var held []string
				for _, a := range lowered {
					held = append(held, a.Name)
				}
				if want := lang.Eval(file.Policies[0].Expr, list); program.allows(held) != want {
					t.Fatalf("%s modulo %d: not %v for %v", tc.policy, p, want, items)
				}
			}
		}
	}
}

func TestOnlyTheTargetMSPHasGates(t *testing.T) {
	src := lang.Source{Text: "2 of (a, b, c) or 3 of (a, b, c, d, e, f, g)"}
	for target, want := range map[backend.Target]int{backend.MSP: 7, backend.JSON: 10, backend.Text: 10, backend.DOT: 10} {
		out, err := backend.Compile(t.Context(), src, target, compiler.Options{Gates: target != backend.MSP})
		if err != nil || out.Result.After != want || out.Result.Circuit.Leaves() != 10 || (out.Result.Sharing != nil) != (want == 7) {
			t.Errorf("%s: got %+v, %v", target, out, err)
		}
	}
}

func TestSpanProgramsAreBounded(t *testing.T) {
	tags := make([]string, 2100)
	for i := range tags {
		tags[i] = fmt.Sprint("t", i)
	}
	_, err := backend.Compile(t.Context(), lang.Source{Text: strings.Join(tags, " and ")}, backend.MSP, compiler.Options{})
	if err == nil || !strings.Contains(err.Error(), "2100 rows of 2100 numbers") {
		t.Errorf("got %v", err)
	}
	// This gate has too many sets to check, so it stays two thresholds.
	wide := fmt.Sprintf("8 of (%s) or 15 of (%s)", strings.Join(tags[:15], ", "), strings.Join(tags[:40], ", "))
	out, err := backend.Compile(t.Context(), lang.Source{Text: wide}, backend.MSP, compiler.Options{})
	if err != nil || out.Result.After != 55 || !strings.Contains(fmt.Sprint(out.Result.Notes), "too many sets") {
		t.Errorf("got %v, %v", out.Result.Notes, err)
	}
}
