package api

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/compiler/lint"
	"github.com/abec/abec/compiler/span"
	"github.com/abec/abec/lang"
)

// Option is an abec_option.
type Option struct {
	Name  string
	Value *string
}

// settings is a list of options, read. The packages that use a value check it.
type settings struct {
	name    string
	dialect lang.Dialect
	target  backend.Target
	compile compiler.Options
	timeout time.Duration

	schema, folder string
	strict         bool
	given          *string

	maxShares int
	disable   string
	failOn    lang.Severity
}

// setters has an entry for each option in abec.h.
var setters = map[string]func(s *settings, value string) error{
	"name":      func(s *settings, v string) error { return word(&s.name, v) },
	"from":      func(s *settings, v string) error { return word(&s.dialect, v) },
	"target":    func(s *settings, v string) error { return word(&s.target, v) },
	"policy":    func(s *settings, v string) error { return word(&s.compile.Policy, v) },
	"encoding":  func(s *settings, v string) error { return word(&s.compile.Encoding, v) },
	"heuristic": func(s *settings, v string) error { return word(&s.compile.Heuristic, v) },
	"effort":    func(s *settings, v string) error { return word(&s.compile.Effort, v) },
	"seed":      (*settings).setSeed,
	"timeout":   (*settings).setTimeout,
	"modulus":   (*settings).setModulus,

	"schema":           func(s *settings, v string) error { s.schema = v; return nil }, // the parser judges its encoding
	"given":            func(s *settings, v string) error { s.given = &v; return nil },
	"folder":           func(s *settings, v string) error { return word(&s.folder, v) },
	"strict":           func(s *settings, v string) error { return flag(&s.strict, v) },
	"assume-one-value": func(s *settings, v string) error { return flag(&s.compile.AssumeOneValue, v) },

	"restarts":          func(s *settings, v string) error { return count(&s.compile.Tuning.Restarts, v) },
	"steps":             func(s *settings, v string) error { return count(&s.compile.Tuning.Steps, v) },
	"round-steps":       func(s *settings, v string) error { return count(&s.compile.Tuning.RoundSteps, v) },
	"start-temperature": func(s *settings, v string) error { return number(&s.compile.Tuning.StartTemperature, v) },
	"end-temperature":   func(s *settings, v string) error { return number(&s.compile.Tuning.EndTemperature, v) },
	"cooling":           func(s *settings, v string) error { return number(&s.compile.Tuning.Cooling, v) },
	"defactor":          func(s *settings, v string) error { return number(&s.compile.Tuning.Defactor, v) },

	"max-shares": func(s *settings, v string) error { return count(&s.maxShares, v) },
	"disable":    func(s *settings, v string) error { return word(&s.disable, v) },
	"fail-on":    (*settings).setFailOn,
}

func readOptions(options []Option) (*settings, error) {
	s := &settings{name: "<source>", failOn: lang.Warning}
	for _, o := range options {
		set, known := setters[o.Name]
		switch {
		case !known:
			return nil, fmt.Errorf("unknown option %q: choose from %s", o.Name, strings.Join(slices.Sorted(maps.Keys(setters)), ", "))
		case o.Value == nil:
			return nil, fmt.Errorf("option %s: the value is NULL", o.Name)
		}
		if err := set(s, *o.Value); err != nil {
			return nil, fmt.Errorf("option %s: %q %w", o.Name, *o.Value, err)
		}
	}
	return s, nil
}

func word[T ~string](to *T, v string) error {
	if !utf8.ValidString(v) {
		return errors.New("is not UTF-8")
	}
	*to = T(v)
	return nil
}

func flag(to *bool, v string) error {
	if *to = v == "true"; !*to && v != "false" {
		return errors.New("is neither true nor false")
	}
	return nil
}

func count(to *int, v string) (err error) {
	if *to, err = strconv.Atoi(v); err != nil || *to < 1 {
		return errors.New("is not a whole number from 1 up")
	}
	return nil
}

func number(to *float64, v string) (err error) {
	if *to, err = strconv.ParseFloat(v, 64); err != nil {
		return errors.New("is not a number such as 0.25")
	}
	return nil
}

func (s *settings) setSeed(v string) (err error) {
	if s.compile.Seed, err = strconv.ParseUint(v, 10, 64); err != nil {
		return errors.New("is not a whole number from 0 to 2^64-1")
	}
	return nil
}

func (s *settings) setModulus(v string) (err error) {
	s.compile.Modulus, err = span.ParseModulus(v)
	return err
}

func (s *settings) setTimeout(v string) (err error) {
	if s.timeout, err = time.ParseDuration(v); err != nil || s.timeout < 0 {
		return errors.New("is not a duration such as 500ms or 5s")
	}
	return nil
}

func (s *settings) setFailOn(v string) error {
	if s.failOn = lang.Severity(v); s.failOn != lang.Warning && s.failOn != lang.Error {
		return errors.New("is neither warning nor error")
	}
	return nil
}

// config returns the options as those of an Env.
func (s *settings) config() backend.Config {
	return backend.Config{
		Schema: s.schema, Dialect: s.dialect, Encoding: s.compile.Encoding, Options: s.compile, Lenient: !s.strict,
		// This differs from the command's default, since the library's callers
		// hand the result to OpenABE along with the lists that they have already.
		Target: cmp.Or(s.target, backend.OpenABE),
	}
}

func (s *settings) lintOptions() lint.Options {
	opts := lint.Options{Compile: s.compile, MaxShares: s.maxShares}
	opts.Disable = strings.FieldsFunc(s.disable, func(r rune) bool { return r == ',' || r == ' ' })
	if target := cmp.Or(s.target, backend.Target(s.dialect.Target())); target != "" {
		opts.Target = target
	}
	return opts
}
