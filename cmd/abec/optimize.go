package main

import (
	"fmt"
	"strings"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/circuit"
)

type optimizeCmd struct {
	File   string      `arg:"" help:"File of formulas such as a*b+c, or - for standard input."`
	Search searchFlags `embed:""`
}

func (*optimizeCmd) Help() string {
	return `Each result is proved equivalent to its line and is never larger. --timeout applies to the whole file.

Example:

    echo 'a*b + b*c' | abec optimize -`
}

func (c *optimizeCmd) Run(a *app) error {
	formulas, err := a.readFormulas(c.File)
	if err != nil {
		return err
	}
	ctx, cancel := c.Search.context(a)
	defer cancel()
	status := a.newProgress()
	opts := c.Search.options()
	opts.Form = compiler.AndOr

	var before, after, bound, optimal int
	var reduction float64
	for i, formula := range formulas {
		opts.Progress = func(p compiler.Progress) {
			status.show(fmt.Sprintf("formula %d of %d: %3.0f%%, %d literals", i+1, len(formulas), 100*p.Done, p.Shares))
		}
		r, err := compiler.CompileFile(ctx, formula, opts)
		status.clear()
		if err != nil {
			return fmt.Errorf("formula %d: %w", i+1, err)
		}
		if _, err := fmt.Fprintln(a.stdout, formulaText(r)); err != nil {
			return err
		}
		for _, note := range r.Notes {
			a.note(fmt.Sprintf("formula %d: %s", i+1, note))
		}
		before, after, bound = before+r.Before, after+r.After, bound+r.LowerBound
		reduction += 100 * (1 - float64(r.After)/float64(r.Before)) / float64(len(formulas))
		if r.After == r.LowerBound {
			optimal++
		}
	}
	fmt.Fprintf(a.stderr, "literals: %d -> %d (lower bound %d), mean reduction %.1f%%, %d of %d optimal\n",
		before, after, bound, reduction, optimal, len(formulas))
	return nil
}

// formulaText writes a circuit of AND and OR gates as a*(b+c).
func formulaText(r *compiler.Result) string {
	return circuit.Fold(r.Circuit, func(n *circuit.Node, args []string) string {
		switch n.Kind() {
		case circuit.KindLeaf:
			return r.Attributes[n.Input()].Name
		case circuit.KindOr:
			return strings.Join(args, "+")
		case circuit.KindFalse, circuit.KindTrue, circuit.KindThreshold:
			panic("a formula has only variables, AND and OR")
		case circuit.KindAnd:
		}
		for i, arg := range n.Args() {
			if arg.Kind() == circuit.KindOr {
				args[i] = "(" + args[i] + ")"
			}
		}
		return strings.Join(args, "*")
	})
}
