// Package testline judges the test lines of a source, for commands and editors alike.
package testline

import (
	"fmt"
	"strings"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Judge says how a test fails and why, or returns "" if it passes. It
// checks the source alone if compiled is nil.
func Judge(test *lang.Test, compiled *compiler.Result) (message string, reasons []string) {
	verb := map[bool]string{true: "allows", false: "denies"}
	policy := "the policy"
	if test.Policy.Name != "" {
		policy = "policy " + lang.Quote(test.Policy.Name)
	}
	if got := lang.Eval(test.Policy.Expr, test.Attrs); got != test.Allows {
		return fmt.Sprintf("%s %s this list", policy, verb[got]), lang.Explain(test.Policy.Expr, test.Attrs)
	}
	if compiled == nil {
		return "", nil
	}
	got, err := compiled.Allows(test.Attrs)
	switch {
	case err != nil:
		return "the compiled circuit cannot take this list", strings.Split(err.Error(), "\n")
	case got != test.Allows:
		return fmt.Sprintf("%s %s this list, but its compiled circuit %s it", policy, verb[test.Allows], verb[got]),
			[]string{"this is a fault in abec: make no key from this policy, and please report it"}
	}
	return "", nil
}
