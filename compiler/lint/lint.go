// Package lint finds mistakes in policies before they become keys.
//
// Findings about meaning are proved, and are worded in the source's terms. A
// proof that runs out of budget is itself a finding. The same source and
// options always give the same findings. docs/lint.md describes each rule.
package lint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/lang"
)

// Target is what the policies will be compiled for. A backend.Target is one.
//
// If it also has a method Form that returns [compiler.Comparisons], the rules for
// OpenABE's own lists apply.
type Target interface {
	// String returns the target's name, such as "openabe".
	String() string
	// Shares returns what a policy costs, or as [lang.Diagnostics] why the
	// target cannot express it.
	Shares(context.Context, *lang.File, compiler.Options) (int, error)
}

// Options configures the linter. The zero value runs every rule that needs no
// target or budget.
type Options struct {
	// Target turns on the rules for that target, and counts shares as it does.
	// If it is nil, shares are those of a native key.
	Target Target
	// Compile is used wherever shares are counted. Its Policy is ignored.
	Compile compiler.Options
	// Policy, if set, leaves out the findings that concern only other policies.
	// Errors that keep the source from compiling always stay.
	Policy string
	// MaxShares is the most that one policy may cost, or 0 for no limit.
	MaxShares int
	// Disable names rules to leave out.
	Disable []string
	// SkipFixProofs lets Run leave fixes unproved, and so not Safe, which takes
	// less time. The findings are otherwise the same.
	SkipFixProofs bool
}

// Validate reports a rule that is unknown or cannot be disabled, or a negative
// MaxShares.
func (o Options) Validate() error {
	if o.MaxShares < 0 {
		return errors.New("the share budget cannot be negative")
	}
	for _, name := range o.Disable {
		if err := checkOptional(name); err != nil {
			return fmt.Errorf("cannot disable %q: %w", name, err)
		}
	}
	return nil
}

// Finding is one problem. Its Code is the name of its rule.
type Finding struct {
	lang.Diagnostic
	// Related holds the other places that Message mentions.
	Related []Related
	// Fix is nil if there is none to offer.
	Fix *Fix
}

// Related is a place that helps to explain a finding.
type Related struct {
	Span    lang.Span
	Message string
	// File names the import that Span lies in, and is empty for the finding's own file.
	File string
}

// Fix is a change that would answer a finding.
type Fix struct {
	Message string
	// Edits are in source order and do not overlap.
	Edits []Edit
	// Safe marks the fixes that [Apply] starts with. Those of one source do not
	// overlap, and were together proved to keep the meaning and the lowered names
	// of every policy and let. Any other fix is a suggestion for a person to judge.
	Safe bool
}

// Edit replaces a span, which may be empty, by a text.
type Edit struct {
	Span lang.Span
	Text string
}

// Findings is the outcome of linting one or more sources.
type Findings []Finding

// Run lints a source and returns its findings in source order. Where
// [lang.Dialect.OnePerLine] holds, each line that is not blank is one policy.
//
// An import's own findings are left to a run on that file. Only its errors, and
// what this source brings about in it, follow the source's findings.
//
// What is wrong with the source, even its syntax, is a finding. An error means
// bad options, a Policy that the source lacks, or the end of ctx. Run may be
// called from many goroutines at once.
func Run(ctx context.Context, src lang.Source, opts Options) (Findings, error) {
	return RunFile(ctx, src, lang.Analyze(src), opts)
}

// RunFile is [Run] for a caller that has the result of [lang.Analyze] for src.
func RunFile(ctx context.Context, src lang.Source, file *lang.File, opts Options) (Findings, error) {
	findings, _, err := run(ctx, src, file, opts)
	return findings, err
}

// run also returns the decoded text that the findings' spans index.
func run(ctx context.Context, src lang.Source, file *lang.File, opts Options) (Findings, string, error) {
	if err := opts.Validate(); err != nil {
		return nil, "", err
	}
	passes, text := parse(ctx, src, file, opts)
	names := collectNames(passes)
	for _, r := range rules {
		switch {
		case slices.Contains(opts.Disable, r.Name), ctx.Err() != nil:
		case r.runOnNames != nil:
			for _, p := range passes {
				p.rule = r
			}
			r.runOnNames(names)
		case r.run != nil:
			for _, p := range passes {
				p.rule = r
				r.run(p)
			}
		}
	}
	var findings Findings
	for _, p := range passes {
		p.dropIgnored()
		p.focus(names)
		p.proveFixes()
		if err := cmp.Or(ctx.Err(), p.err); err != nil {
			return nil, "", err
		}
		findings = append(findings, p.results()...)
	}
	return findings.Distinct(), text, nil
}

// Distinct returns fs without the findings that repeat an earlier one, as those
// about a file that several sources import do.
func (fs Findings) Distinct() Findings {
	seen := map[lang.Diagnostic]bool{}
	return slices.DeleteFunc(slices.Clone(fs), func(f Finding) bool {
		f.File = filepath.Clean(f.File)
		repeated := seen[f.Diagnostic]
		seen[f.Diagnostic] = true
		return repeated
	})
}

// byteOrderMark goes before a text that is parsed again. The parser drops it,
// and so takes the rest exactly as it is.
const byteOrderMark = "\uFEFF"

// parse returns a pass for each policy text in src, and all of src as UTF-8.
func parse(ctx context.Context, src lang.Source, file *lang.File, opts Options) (passes []*pass, text string) {
	whole := newPass(ctx, src, file, opts, lang.Pos{Line: 1})
	text = whole.file.Text
	if !src.Dialect.OnePerLine() || slices.ContainsFunc(whole.errors, isEncodingError) || strings.TrimSpace(text) == "" {
		return []*pass{whole}, text
	}
	origin := lang.Pos{Line: 1}
	for line := range source.Lines(text) {
		if strings.TrimSpace(line) != "" {
			src.Text = byteOrderMark + strings.TrimRight(line, "\r\n")
			passes = append(passes, newPass(ctx, src, lang.Analyze(src), opts, origin))
		}
		origin.Offset += len(line)
		origin.Line++
	}
	return passes, text
}
