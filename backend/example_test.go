package backend_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Compile a policy for new OpenABE data, and spell a list to encrypt with.
func Example() {
	src := lang.Source{Name: "example.abe", Text: `
		attr Month: 1..12
		Doctor and Month >= 4 and Month <= 7`}
	out, err := backend.Compile(context.Background(), src, backend.OpenABEBits, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(out.Text)
	fmt.Println(out.Result.After, "shares, not", out.Result.Stock)

	schema := out.Result.File.Schema
	list, err := lang.ParseAttrs(lang.Source{Text: "Doctor|Month=5"}, schema)
	if err != nil {
		log.Fatal(err)
	}
	attrs, err := backend.Attrs(list, schema, backend.OpenABEBits, lang.Bits)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(attrs)
	// Output:
	// Doctor and $1/Month/1to12/b3/0 and $1/Month/1to12/b2/1
	// 3 shares, not 60
	// Doctor|$1/Month/1to12/b3/0|$1/Month/1to12/b2/1|$1/Month/1to12/b1/0|$1/Month/1to12/b0/1
}

// A fault in the source comes as diagnostics, each with a place and a stable code.
func ExampleCompile_diagnostics() {
	src := lang.Source{Name: "example.abe", Text: "Year < 2000 and Year > 2010"}
	_, err := backend.Compile(context.Background(), src, backend.OpenABE, compiler.Options{})
	if diagnostics, ok := errors.AsType[lang.Diagnostics](err); ok {
		fmt.Println(diagnostics[0].Span.Start.Line, diagnostics[0].Code)
	}
	// Output: 1 never-satisfiable
}
