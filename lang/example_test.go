package lang_test

import (
	"fmt"

	"github.com/abec/abec/lang"
)

func Example() {
	file, err := lang.Parse(lang.Source{Name: "archive.abe", Text: "attr Month: 1..12\nDoctor and Month in 2..5"})
	if err != nil {
		fmt.Println(err)
		return
	}
	attrs, err := lang.ParseAttrs(lang.Source{Text: "Doctor|Month=7"}, file.Schema)
	if err != nil {
		fmt.Println(err)
		return
	}
	policy := file.Policies[0].Expr
	fmt.Println(lang.Eval(policy, attrs), lang.Explain(policy, attrs))
	// Output: false [needs Month in 2..5; the list has Month=7]
}
