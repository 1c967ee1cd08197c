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
	"github.com/abec/abec/compiler"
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

// warned returns r with warnings as its diagnostics, and before its message.
func (r Result) warned(warnings lang.Diagnostics) Result {
	r.Diagnostics, r.Message = warnings, strings.Trim(warnings.Error()+"\n"+r.Message, "\n")
	return r
}

// Compile is abec_compile.
func Compile(source *string, options []Option) Result {
	return call(options, func(ctx context.Context, s request) (Result, error) {
		policy, err := s.parse(source)
		if err != nil {
			return Result{}, err
		}
		var given lang.Attrs
		if s.given != nil {
			if given, err = lang.ParseAttrs(s.env.Source("<given>", *s.given), policy.File.Schema); err == nil {
				policy, err = policy.Given(given)
			}
			if err != nil {
				return Result{}, err
			}
		}
		out, err := s.env.Compile(ctx, policy)
		if err != nil {
			return Result{}, err
		}
		r := out.Result
		return Result{
			Text: out.Text, Message: strings.Join(r.Notes, "\n"),
			Before: r.Before, After: r.After, LowerBound: r.LowerBound, Proved: r.Proved,
		}.warned(slices.Concat(given.Warnings, r.Warnings)), nil
	})
}

// Attrs is abec_attrs. An empty schema leaves the option of that name in force.
func Attrs(list, schema *string, options []Option) Result {
	if schema == nil {
		return failure(errors.New("the schema is NULL but its size is not 0"))
	}
	if *schema != "" {
		options = append(slices.Clip(options), Option{"schema", schema})
	}
	return call(options, func(_ context.Context, s request) (Result, error) {
		if list == nil {
			return Result{}, errNullList
		}
		attrs, err := s.env.ParseAttrs(*list)
		if err != nil {
			return Result{}, err
		}
		text, err := s.env.Spell(attrs)
		return Result{Text: text}.warned(attrs.Warnings), err
	})
}

// Eval is abec_eval.
func Eval(source, list *string, options []Option) Result {
	return call(options, func(ctx context.Context, s request) (Result, error) {
		policy, err := s.parse(source)
		if err != nil {
			return Result{}, err
		}
		def, err := policy.File.Policy(policy.Name)
		if err != nil {
			return Result{}, err
		}
		if list == nil {
			return Result{}, errNullList
		}
		attrs, err := lang.ParseAttrs(s.env.Source("<attrs>", *list), policy.File.Schema) // the source may declare more than the schema
		if err != nil {
			return Result{}, err
		}
		allowed, reasons, err := s.env.Eval(policy, attrs)
		r := Result{Status: No, Text: strings.Join(reasons, "\n")}
		if allowed {
			r.Status = OK
		}
		return r.warned(append(compiler.Warnings(ctx, policy.File, def), attrs.Warnings...)), err
	})
}

// Lint is abec_lint.
func Lint(source *string, options []Option) Result {
	return call(options, func(ctx context.Context, s request) (Result, error) {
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
func call(options []Option, body func(context.Context, request) (Result, error)) (r Result) {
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
	req, done, err := s.open()
	defer done()
	if err != nil {
		return failure(err)
	}
	ctx := context.Background()
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.timeout)
		defer cancel()
	}
	if r, err = body(ctx, req); err != nil {
		return failure(err)
	}
	return r
}

func failure(err error) Result {
	diagnostics, _ := errors.AsType[lang.Diagnostics](err)
	return Result{Status: BadInput, Message: err.Error(), Diagnostics: diagnostics}
}
