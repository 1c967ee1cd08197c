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
	"github.com/abec/abec/compiler/lint/internal/redundancy"
	"github.com/abec/abec/lang"
)

// pass is what a rule gets to examine one policy text: a whole .abe file, or
// one line of a file of policy strings.
type pass struct {
	ctx  context.Context
	opts Options
	// file holds what could be checked, and errors says why the rest could not.
	file   *lang.File
	errors lang.Diagnostics
	// origin is where file.Text starts in the source.
	origin lang.Pos
	// definitions holds the lets, then the policies.
	definitions []*lang.Definition
	// tooLarge holds the policies that are too large to write out.
	tooLarge map[*lang.Definition]bool

	// rule is the one that is running.
	rule *rule
	// findings have spans in file.Text, except for their Related.
	findings []*Finding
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

func newPass(ctx context.Context, src lang.Source, opts Options, origin lang.Pos) *pass {
	p := &pass{ctx: ctx, opts: opts, origin: origin, candidates: map[*Fix]bool{}, tooLarge: map[*lang.Definition]bool{}}
	p.file, p.errors = lang.ParsePartial(src)
	for _, d := range p.errors {
		p.findings = append(p.findings, &Finding{Diagnostic: d})
	}
	p.definitions = slices.Concat(p.file.Lets, p.file.Policies)
	for _, policy := range p.file.Policies {
		if model.Size(policy.Expr) > lower.MaxLeaves {
			p.tooLarge[policy] = true
		}
	}
	return p
}

// report adds a finding of the running rule, which the caller may complete.
func (p *pass) report(span lang.Span, hint, format string, args ...any) *Finding {
	f := &Finding{Diagnostic: p.file.Diagnostic(span, p.rule.Severity, p.rule.Name, fmt.Sprintf(format, args...), hint)}
	p.findings = append(p.findings, f)
	return f
}

// related returns a note on a place in p's text, for a finding of any pass.
func (p *pass) related(span lang.Span, message string) Related {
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
	return findings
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
			for _, child := range children(e) {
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
	return p.file.Dialect == lang.OpenABE || p.opts.Target != nil && p.opts.Target.String() == "openabe"
}

// shares compiles a policy for the target. It returns either its cost, or the
// reasons why it has none.
func (p *pass) shares(policy *lang.Definition, opts compiler.Options) (int, lang.Diagnostics) {
	file := *p.file
	if len(p.errors) > 0 {
		// The compiler would refuse the sound policies along with the rest.
		file = lang.File{Name: file.Name, Dialect: file.Dialect, Text: file.Text, Schema: file.Schema}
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
