// Package api is what the functions of abec.h do, in plain Go. A nil *string
// stands for NULL.
package api

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/lang"
)

// Status is the outcome of a call.
type Status int

// The statuses.
const (
	OK Status = iota
	No
	BadInput
	InternalError
)

// Result is an abec_result.
type Result struct {
	Status                    Status
	Text, Message             string
	Diagnostics               lang.Diagnostics
	Before, After, LowerBound int
	Proved                    bool
}

// Compile is abec_compile.
func Compile(source *string, options []Option) Result {
	return call(options, func(ctx context.Context, s *settings) (Result, error) {
		file, err := s.parse(source)
		if err != nil {
			return Result{}, err
		}
		out, err := backend.CompileFile(ctx, file, s.outputTarget(), s.compile)
		if err != nil {
			return Result{}, err
		}
		r := out.Result
		return Result{
			Text: out.Text, Message: strings.Join(r.Notes, "\n"),
			Before: r.Before, After: r.After, LowerBound: r.LowerBound, Proved: r.Proved,
		}, nil
	})
}

// Attrs is abec_attrs. An empty schema declares nothing.
func Attrs(list, schema *string, options []Option) Result {
	return call(options, func(_ context.Context, s *settings) (Result, error) {
		declared, err := parseSchema(schema)
		if err != nil {
			return Result{}, err
		}
		attrs, err := s.parseList(list, declared)
		if err != nil {
			return Result{}, err
		}
		text, err := backend.Attrs(attrs, declared, s.outputTarget(), s.compile.Encoding)
		return Result{Text: text}, err
	})
}

// Eval is abec_eval.
func Eval(source, list *string, options []Option) Result {
	return call(options, func(_ context.Context, s *settings) (Result, error) {
		file, err := s.parse(source)
		if err != nil {
			return Result{}, err
		}
		policy, err := file.Policy(s.compile.Policy)
		if err != nil {
			return Result{}, err
		}
		attrs, err := s.parseList(list, file.Schema)
		if err != nil {
			return Result{}, err
		}
		r := Result{Status: No, Text: strings.Join(lang.Explain(policy.Expr, attrs), "\n")}
		if lang.Eval(policy.Expr, attrs) {
			r.Status = OK
		}
		return r, nil
	})
}

// Lint is abec_lint.
func Lint(source *string, options []Option) Result {
	return call(options, func(ctx context.Context, s *settings) (Result, error) {
		src, err := s.source(source)
		if err != nil {
			return Result{}, err
		}
		findings, err := lint.Run(ctx, src, s.lintOptions())
		if err != nil {
			return Result{}, err
		}
		report, err := findings.MarshalJSON()
		r := Result{Text: string(report)}
		for _, f := range findings {
			r.Diagnostics = append(r.Diagnostics, f.Diagnostic)
		}
		r.Message = r.Diagnostics.Error()
		if slices.ContainsFunc(findings, func(f lint.Finding) bool { return f.Severity == lang.Error || f.Severity == s.failOn }) {
			r.Status = No
		}
		return r, err
	})
}

// call reads the options and runs body. An error or a panic becomes a Result
// with no text, so that a caller who ignores the status gets no policy.
func call(options []Option, body func(context.Context, *settings) (Result, error)) (r Result) {
	defer func() {
		if p := recover(); p != nil {
			r = Result{Status: InternalError, Message: fmt.Sprintf("internal error in abec %s: %v\n%s", backend.Version(), p, debug.Stack())}
		}
		r.Message = strings.ToValidUTF8(r.Message, "\uFFFD")
	}()
	s, err := readOptions(options)
	if err != nil {
		return failure(err)
	}
	ctx := context.Background()
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.timeout)
		defer cancel()
	}
	if r, err = body(ctx, s); err != nil {
		return failure(err)
	}
	return r
}

func failure(err error) Result {
	diagnostics, _ := errors.AsType[lang.Diagnostics](err)
	return Result{Status: BadInput, Message: err.Error(), Diagnostics: diagnostics}
}
