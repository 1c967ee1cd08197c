package main

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

type diffCmd struct {
	Old         string       `arg:"" help:"The earlier file, or - for standard input."`
	New         string       `arg:"" help:"The later file, or - for standard input."`
	Policy      string       `help:"Compare only this policy." placeholder:"NAME"`
	NoNewAccess bool         `help:"Exit 1 only if a policy is wider, incomparable or added."`
	Format      string       `help:"Output: ${enum} (default: ${default})." enum:"text,json" default:"text" placeholder:"F"`
	Env         envFlags     `embed:""`
	Encoding    encodingFlag `embed:""`
}

func (*diffCmd) Help() string {
	return `Each policy is equivalent, narrower, wider, incomparable, added or removed, with a smallest attribute list that shows it. Declaration changes that cut old keys off from new ciphertexts are listed too.

Exit codes: 0 no difference; 1 a difference; 2 bad input, or no proof within the budget.

Example:

    git show HEAD:archive.abe | abec diff - archive.abe --no-new-access`
}

func (c *diffCmd) Run(a *app) error {
	env, err := c.Env.env(a, backend.Config{})
	if err != nil {
		return err
	}
	var files [2]*lang.File
	var failed error
	for i, path := range []string{c.Old, c.New} {
		src, err := a.readIn(env, path)
		if err == nil {
			files[i], err = lang.Parse(src)
		}
		if err != nil {
			a.report(err)
			failed = errReported
		}
	}
	if failed != nil {
		return failed
	}
	for i, path := range []string{c.Old, c.New} {
		if path == "-" && len(files[i].Imports) > 0 {
			a.note("the imports of standard input are the files as they are now; to see changes in them, compare two folders' copies")
		}
	}
	report, err := compiler.Diff(a.ctx, files[0], files[1], compiler.DiffOptions{Policy: c.Policy, Encoding: c.Encoding.Encoding})
	if err != nil {
		return err
	}
	if c.Format == "json" {
		err = c.printJSON(a.stdout, report)
	} else {
		c.printText(a.stdout, report)
	}
	if err == nil && (report.NewAccess() || report.Differs() && !c.NoNewAccess) {
		return errNo
	}
	return err
}

func (c *diffCmd) printText(out *stream, report *compiler.DiffReport) {
	for _, p := range report.Policies {
		if p.Name != "" {
			fmt.Fprint(out, lang.Quote(p.Name), ": ")
		}
		shade := yellow
		if p.Verdict == compiler.Equivalent {
			shade = green
		} else if p.Gained != nil {
			shade = red
		}
		fmt.Fprintln(out, out.paint(shade, string(p.Verdict)))
		c.printWitness(out, p.Gained, "new", "old")
		c.printWitness(out, p.Lost, "old", "new")
	}
	for _, b := range report.Breaks {
		fmt.Fprintf(out, "%s: %s\n  was: %s\n  now: %s\n  %s\n",
			lang.Quote(b.Name), out.paint(red, "cuts old keys off from new ciphertexts"), b.Old, cmp.Or(b.New, "not declared"), b.Reason)
	}
}

func (c *diffCmd) printWitness(out *stream, w *compiler.Witness, allower, other string) {
	if w == nil {
		return
	}
	fmt.Fprintf(out, "  only %s allows: %s\n", allower, c.spell(w.Attrs))
	if w.Refusal != "" {
		fmt.Fprintf(out, "    %s cannot read this list: %s\n", other, w.Refusal)
	}
	if w.Caveat != "" {
		fmt.Fprintln(out, "    "+w.Caveat)
	}
	if !w.Smallest {
		fmt.Fprintln(out, "    a shorter list may exist")
	}
}

// spell returns a list as "abec eval" reads it with the same --from.
func (c *diffCmd) spell(list lang.Attrs) string {
	own := backend.Target(c.Env.From.Target())
	if own == "" {
		return list.String()
	}
	if env, err := backend.NewEnv(backend.Config{Target: own, Lenient: true}); err == nil {
		if text, err := env.Spell(list); err == nil {
			return text
		}
	}
	// The dialect's library cannot spell it, but keys for other targets can meet it.
	object := map[string]json.RawMessage{}
	for _, tag := range list.Tags {
		object[tag] = json.RawMessage("true")
	}
	for _, v := range list.Values {
		value := v.Attr.Type.Format(v.N)
		if v.Attr.Type.Kind == lang.Date {
			value = `"` + value + `"`
		}
		object[v.Attr.Name] = json.RawMessage(value)
	}
	text, _ := json.Marshal(object) // numbers, dates and true are all valid JSON
	return string(text)
}

// diffVersion changes only if a field is removed or changes its meaning.
const diffVersion = 1

type diffJSON struct {
	Version   int          `json:"version"`
	Differs   bool         `json:"differs"`
	NewAccess bool         `json:"new_access"`
	Policies  []policyJSON `json:"policies"`
	Breaks    []breakJSON  `json:"breaks"`
}

type policyJSON struct {
	Name    string           `json:"name"`
	Verdict compiler.Verdict `json:"verdict"`
	Gained  *witnessJSON     `json:"gained,omitempty"`
	Lost    *witnessJSON     `json:"lost,omitempty"`
}

type witnessJSON struct {
	Attrs    string `json:"attrs"`
	Smallest bool   `json:"smallest"`
	Refusal  string `json:"refusal,omitempty"`
	Caveat   string `json:"caveat,omitempty"`
}

type breakJSON struct {
	Name   string `json:"name"`
	Old    string `json:"old"`
	New    string `json:"new"`
	Reason string `json:"reason"`
}

func (c *diffCmd) printJSON(out *stream, report *compiler.DiffReport) error {
	witness := func(w *compiler.Witness) *witnessJSON {
		if w == nil {
			return nil
		}
		return &witnessJSON{c.spell(w.Attrs), w.Smallest, w.Refusal, w.Caveat}
	}
	doc := diffJSON{diffVersion, report.Differs(), report.NewAccess(), []policyJSON{}, []breakJSON{}}
	for _, p := range report.Policies {
		doc.Policies = append(doc.Policies, policyJSON{p.Name, p.Verdict, witness(p.Gained), witness(p.Lost)})
	}
	for _, b := range report.Breaks {
		doc.Breaks = append(doc.Breaks, breakJSON(b))
	}
	enc := json.NewEncoder(out)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(doc)
}
