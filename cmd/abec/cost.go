package main

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/cmd/internal/cost"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

type costCmd struct {
	Source  sourceFlags   `embed:""`
	Given   givenFlag     `embed:""`
	Attrs   *string       `help:"The list to measure with; @FILE or - reads it (default: one that the policy allows)." placeholder:"LIST"`
	Files   int           `help:"How many files there are for each key, which advice weighs by (default: ${default})." default:"100" placeholder:"N"`
	Scheme  native.Scheme `help:"Scheme of the keys in the mode kp: ${enum} (default: ${default})." enum:"fabeo,gpsw" default:"fabeo" placeholder:"S"`
	NoGates bool          `help:"Use only AND, OR and thresholds."`
	Format  string        `help:"Output: ${enum} (default: ${default})." enum:"text,json" default:"text" placeholder:"F"`
	Options compileFlags  `embed:""`
	Mode    modeFlags     `embed:""`
}

func (*costCmd) Help() string {
	return `For both modes and each encoding, prints the policy's shares and the exact bytes of a native key and of a file's header. Then says which declarations would take fewer bytes than the encoding in use, which is --encoding or else the mode's default. Run it before the first key or file: a declaration binds them all.

Examples:

    abec cost archive.abe
    abec cost -e 'Doctor and Age >= 18' --attrs 'Doctor|Age=44' --files 10000`
}

// Validate is called by kong.
func (c *costCmd) Validate() error {
	const most = 1_000_000_000
	if c.Files < 1 || c.Files > most {
		return fmt.Errorf("--files must be from 1 to %d", most)
	}
	return nil
}

func (c *costCmd) Run(a *app) error {
	config := c.Mode.config(&c.Options)
	env, chosen, err := c.Source.parse(a, config)
	if err == nil {
		chosen, err = c.Given.fold(a, env, chosen)
	}
	if err != nil {
		return err
	}
	policy, err := chosen.File.Policy(chosen.Name)
	if err != nil {
		return err
	}
	opts := cost.Options{Compile: config.Options, NoGates: c.NoGates, Scheme: c.Scheme, Files: c.Files}
	opts.Compile.Policy, opts.Compile.Encoding = chosen.Name, config.Encoding
	if c.Attrs != nil {
		src, err := a.listSource(env, *c.Attrs)
		if err != nil {
			return err
		}
		list, err := lang.ParseAttrs(src, chosen.File.Schema) // the source may declare more than --schema
		if err != nil {
			return err
		}
		a.warn(list.Warnings)
		opts.List = &list
	}
	ctx, end := c.Options.begin(a)
	report, err := cost.Measure(ctx, chosen.File, opts)
	end()
	if err != nil {
		return err
	}
	a.warn(compiler.Warnings(a.ctx, chosen.File, policy))
	if c.Format == "json" {
		enc := json.NewEncoder(a.stdout)
		enc.SetEscapeHTML(false)
		enc.SetIndent("", "  ")
		return enc.Encode(report)
	}
	if err := printCost(a.stdout, report); err != nil {
		return err
	}
	for _, note := range report.Notes {
		a.note(note)
	}
	return nil
}

func printCost(w io.Writer, r *cost.Report) error {
	origin := map[cost.ListOrigin]string{cost.Tested: " (from a test; --attrs gives another)", cost.Example: " (an example; --attrs gives another)"}
	fmt.Fprintf(w, "list: %s%s\n\n", r.List, origin[r.ListOrigin])

	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "mode\tencoding\tshares  attributes  key bytes  header bytes")
	figures := func(s *cost.Size) string {
		return fmt.Sprintf("%6d  %10d  %9d  %12d", s.Shares, s.Attributes, s.Key, s.Header)
	}
	for _, row := range r.Rows {
		cells := "refused: " + row.Refusal
		if row.Size != nil {
			cells = figures(row.Size)
		}
		if row.InUse {
			cells += "  (in use)"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", row.Mode, row.Encoding, cells)
	}
	for _, advice := range r.Advice {
		fmt.Fprintf(table, "%s\tas below\t%s\n", advice.Mode, figures(&advice.Size))
	}
	if err := table.Flush(); err != nil {
		return err
	}

	files := fmt.Sprintf("a key and %d files", r.Files)
	if r.Files == 1 {
		files = "a key and a file"
	}
	if len(r.Advice) == 0 {
		fmt.Fprintf(w, "\nNo other declarations were found that save 1%% over %s.\n", files)
	}
	for _, advice := range r.Advice {
		if advice.Saved > 0 {
			fmt.Fprintf(w, "\nIn the mode %s, to save %d bytes over %s, declare:\n", advice.Mode, advice.Saved, files)
		} else {
			fmt.Fprintf(w, "\nIn the mode %s, to fit at all, declare:\n", advice.Mode)
		}
		for _, line := range advice.Declare {
			fmt.Fprintln(w, "    "+line)
		}
	}
	return nil
}
