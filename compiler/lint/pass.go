package lint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/internal/lower"
	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/source"
	"github.com/abec/abec/compiler/internal/suspect"
	"github.com/abec/abec/compiler/lint/internal/redundancy"
	"github.com/abec/abec/lang"
)

// pass is what a rule gets to examine one policy text: a whole .abe file, or
// one line of a file of policy strings.
type pass struct {
	ctx  context.Context
	src  lang.Source
	opts Options
	// file holds what could be checked, and errors says why the rest could not.
	file   *lang.File
	errors lang.Diagnostics
	// origin is where file.Text starts in the source.
	origin lang.Pos
	// definitions holds the text's own lets, then its policies.
	definitions []*lang.Definition
	// tooLarge holds the refusals of the policies that are too large to compile.
	tooLarge map[*lang.Definition]*lang.Diagnostic

	// rule is the one that is running.
	rule *rule
	// findings have spans in file.Text, except for their Related.
	findings []*Finding
	// inImports holds the findings in other files that only this text brings
	// about, and the errors there that keep it from compiling.
	inImports Findings
	// candidates holds the fixes that their rules expect to keep the meaning.
	candidates map[*Fix]bool
	// analysis and parents are computed on first use.
	analysis *redundancy.Result
	parents  map[lang.Expr]lang.Expr
	// undecided holds the expressions whose proofs ran out of budget.
	undecided []lang.Expr
	// err is the first failure that is not the source's fault.
	err error
}

func newPass(ctx context.Context, src lang.Source, file *lang.File, opts Options, origin lang.Pos) *pass {
	p := &pass{ctx: ctx, src: src, file: file, opts: opts, origin: origin, candidates: map[*Fix]bool{}, tooLarge: map[*lang.Definition]*lang.Diagnostic{}}
	p.errors, _ = errors.AsType[lang.Diagnostics](p.file.Err())
	for _, d := range p.errors {
		p.add(d)
	}
	p.definitions = slices.DeleteFunc(slices.Concat(p.file.Lets, p.file.Policies), func(d *lang.Definition) bool { return p.imported(d.Span) })
	for _, policy := range p.file.Policies {
		if refusal := p.checkSize(policy); refusal != nil {
			p.tooLarge[policy] = refusal
		}
	}
	return p
}

// checkSize returns the compiler's refusal of a policy that is too large to write
// out, unless optimising it makes it fit.
func (p *pass) checkSize(policy *lang.Definition) *lang.Diagnostic {
	if model.Size(policy.Expr) <= lower.MaxLeaves {
		return nil
	}
	opts := p.opts.Compile
	opts.Effort = compiler.EffortFast // which shrinks it as far as any other
	if _, refusal := p.shares(policy, opts); refusal != nil && refusal[0].Code == limitCode {
		return &refusal[0]
	}
	return nil
}

// imported reports whether a span lies in an import or in the schema.
func (p *pass) imported(span lang.Span) bool {
	imp, _ := p.file.Locate(span)
	return imp != nil
}

// report adds a finding of the running rule, which the caller may complete. One
// in an import is dropped: it is reported when that file is linted.
func (p *pass) report(span lang.Span, hint, format string, args ...any) *Finding {
	f := &Finding{Diagnostic: p.file.Diagnostic(span, p.rule.Severity, p.rule.Name, fmt.Sprintf(format, args...), hint)}
	if !p.imported(span) {
		p.findings = append(p.findings, f)
	}
	return f
}

func (p *pass) reportSuspect(found suspect.Finding) *Finding {
	return p.report(found.Span, found.Hint, "%s", found.Message)
}

// dropIgnored removes the findings that a comment silences.
func (p *pass) dropIgnored() {
	silenced := source.Silenced(p.file, func(name string) bool { return checkOptional(name) == nil })
	p.findings = slices.DeleteFunc(p.findings, func(f *Finding) bool { return silenced[source.Place{Rule: f.Code, Line: f.Span.Start.Line}] })
}

// add makes a finding of a diagnostic from the checker or the compiler,
// whichever file it is about.
func (p *pass) add(d lang.Diagnostic) {
	if d.File == p.file.Name {
		p.findings = append(p.findings, &Finding{Diagnostic: d})
	} else {
		p.inImports = append(p.inImports, Finding{Diagnostic: d})
	}
}

// related returns a note on a place in p's text or its imports, for a finding of any pass.
func (p *pass) related(span lang.Span, message string) Related {
	if imp, local := p.file.Locate(span); imp != nil {
		return Related{File: imp.Name, Span: local, Message: message}
	}
	return Related{Span: p.inSource(span), Message: message}
}

// equivalentFix returns a fix that becomes Safe if it is proved.
func (p *pass) equivalentFix(message string, edits ...Edit) *Fix {
	fix := &Fix{Message: message, Edits: edits}
	p.candidates[fix] = true
	return fix
}

func (p *pass) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *pass) inSource(span lang.Span) lang.Span {
	for _, pos := range [...]*lang.Pos{&span.Start, &span.End} {
		pos.Offset += p.origin.Offset
		pos.Line += p.origin.Line - 1
	}
	return span
}

// results returns the findings in order, with their spans in the source.
func (p *pass) results() Findings {
	findings := make(Findings, len(p.findings))
	for i, f := range p.findings {
		f.Span = p.inSource(f.Span)
		if f.Fix != nil {
			for j := range f.Fix.Edits {
				f.Fix.Edits[j].Span = p.inSource(f.Fix.Edits[j].Span)
			}
		}
		findings[i] = *f
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(a.Span.Start.Offset, b.Span.Start.Offset) })
	return append(findings, p.inImports...)
}

// each visits every expression of type T in p's definitions.
func each[T lang.Expr](p *pass, visit func(T)) {
	for _, def := range p.definitions {
		lang.Walk(def.Expr, func(e lang.Expr) bool {
			if e, ok := e.(T); ok {
				visit(e)
			}
			return true
		})
	}
}

// parent returns what directly holds a gate, or nil if it is a whole definition.
func (p *pass) parent(gate *lang.Gate) lang.Expr {
	if p.parents == nil {
		p.parents = map[lang.Expr]lang.Expr{}
		each(p, func(e lang.Expr) {
			for _, child := range source.Children(e) {
				p.parents[child] = e
			}
		})
	}
	return p.parents[gate]
}

// analyze returns the analysis that several rules share, running it only once.
func (p *pass) analyze() *redundancy.Result {
	if p.analysis == nil {
		result, err := redundancy.Analyze(p.ctx, p.file)
		p.fail(err)
		p.analysis = &result
		p.undecided = append(p.undecided, result.Undecided...)
	}
	return p.analysis
}

// forOpenABE reports whether the policies will meet OpenABE's own lists.
func (p *pass) forOpenABE() bool {
	return p.file.Dialect == lang.OpenABE || p.keepsComparisons()
}

// keepsComparisons reports whether the target leaves numbers to its library.
func (p *pass) keepsComparisons() bool {
	formed, ok := p.opts.Target.(interface{ Form() compiler.Form })
	return ok && formed.Form() == compiler.Comparisons
}

// shares compiles a policy for the target. It returns either its cost, or the
// reasons why it has none.
func (p *pass) shares(policy *lang.Definition, opts compiler.Options) (int, lang.Diagnostics) {
	file := *p.file
	if len(p.errors) > 0 {
		// The compiler would refuse the sound policies along with the rest.
		file = lang.File{Name: file.Name, Dialect: file.Dialect, Text: file.Text, Schema: file.Schema, Imports: file.Imports}
	}
	file.Policies = []*lang.Definition{policy}
	opts.Policy, opts.Progress = "", nil
	var (
		shares int
		err    error
	)
	if p.opts.Target != nil {
		shares, err = p.opts.Target.Shares(p.ctx, &file, opts)
	} else {
		var result *compiler.Result
		if result, err = compiler.CompileFile(p.ctx, &file, opts); err == nil {
			shares = result.After
		}
	}
	var refusal lang.Diagnostics
	if !errors.As(err, &refusal) {
		p.fail(err)
	}
	return shares, refusal
}

// unoptimized returns options for a quick compile that bounds the real cost.
func (p *pass) unoptimized() compiler.Options {
	opts := p.opts.Compile
	opts.Heuristic = compiler.None
	return opts
}
