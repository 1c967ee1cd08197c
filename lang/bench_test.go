package lang_test

import (
	"fmt"
	"testing"

	"github.com/abec/abec/lang"
)

// shapes gives sources with n leaves.
var shapes = []struct {
	name    string
	dialect lang.Dialect
	source  func(n int) string
}{
	{"formula", lang.Formula, func(n int) string { return repeat(n/4, "(a%[1]d*b%[2]d*(c+d))", "+") }},
	{"openabe", lang.OpenABE, func(n int) string { return repeat(n/2, "Dept:d%[2]d and x > %[1]d", " or ") }},
	{"abec", lang.Abec, func(n int) string { return repeat(n/2, "(é%[1]d and x%[2]d in 1..5)", " or ") }},
	{"statements", lang.Abec, func(n int) string {
		return repeat(n/2, "attr x%[1]d: 1..9\ntag t%[2]d // note\npolicy p%[1]d = t%[2]d and x%[1]d > 2\ntest p%[1]d denies \"x%[1]d=3\"", "\n")
	}},
}

// perLeaf times work at three sizes. Growth is linear where ns/leaf stays level.
func perLeaf(b *testing.B, name string, source func(int) lang.Source, work func(lang.Source) error) {
	b.Helper()
	for _, n := range []int{200, 2000, 20000} {
		b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
			src := source(n)
			b.ReportAllocs()
			for b.Loop() {
				if err := work(src); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/leaf")
		})
	}
}

func perShape[T any](b *testing.B, work func(lang.Source) (T, error)) {
	b.Helper()
	for _, s := range shapes {
		perLeaf(b, s.name, func(n int) lang.Source { return lang.Source{Text: s.source(n), Dialect: s.dialect} }, func(src lang.Source) error {
			_, err := work(src)
			return err
		})
	}
}

func BenchmarkParse(b *testing.B) { perShape(b, lang.Parse) }

func BenchmarkFormat(b *testing.B) { perShape(b, lang.Format) }

func BenchmarkParseAttrs(b *testing.B) {
	perLeaf(b, "list", func(n int) lang.Source { return lang.Source{Text: repeat(n/2, "t%[1]d|x%[1]d=%[2]d", "|")} }, func(src lang.Source) error {
		_, err := lang.ParseAttrs(src, nil)
		return err
	})
}

func BenchmarkSmallFile(b *testing.B) {
	const source = `attr Year:  1900..2155
attr Month: 1..12
policy archive = ((Year <= 2022 and Year >= 2020) or (Year <= 1990)) and (Month >= 2 and Month <= 5)
test archive allows "Year=2021|Month=3"
test archive denies "Year=2019|Month=3"
`
	b.ReportAllocs()
	for b.Loop() {
		parse(b, lang.Abec, source)
	}
}
