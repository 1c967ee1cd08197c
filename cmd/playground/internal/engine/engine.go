// Package engine answers the playground's page. All that the page shows is worked
// out here, where it can be tested without a browser.
//
// Places in the source are indices of a JavaScript string.
package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/abec/abec/cmd/internal/editor"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Engine remembers its last compile, so that trying a list needs no other. The
// zero value is ready, and safe for concurrent use.
type Engine struct {
	// Pause, if set, is called now and then during long work. WebAssembly has one
	// thread and no pre-emption, so only then can a request to stop arrive.
	Pause func()

	mu sync.Mutex
	// last belongs to the compile that began last, even if another ends later.
	last  *circuits
	meter *editor.Meter
}

// request is one question. All but Op and State matter only to some.
type request struct {
	Op    string `json:"op"`
	State State  `json:"state"`
	// At is the cursor.
	At   int    `json:"at"`
	Link string `json:"link"`
	// Opened holds the boxes that the reader has opened or folded.
	Opened sides[map[string]bool] `json:"opened"`
}

// sides holds something for each of the two circuits.
type sides[T any] struct {
	Written  T `json:"written"`
	Compiled T `json:"compiled"`
}

// reply has either field.
type reply[T any] struct {
	Value   *T       `json:"value,omitempty"`
	Problem *problem `json:"problem,omitempty"`
}

// problem is a refusal or a warning, in words for the user.
type problem struct {
	Message string `json:"message"`
	Hint    string `json:"hint,omitempty"`
	// Code is a [lang.Diagnostic]'s, or codeEmpty.
	Code string `json:"code,omitempty"`
	// File names the source, an import or a list; Line and Column count from 1.
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

// codeEmpty marks a source that is not wrong, but has no policy yet.
const codeEmpty = "empty"

var errNoPolicy = errors.New("there is no policy yet")

func problemOf(err error) *problem {
	if ds, ok := errors.AsType[lang.Diagnostics](err); ok {
		return &problemsOf(ds)[0]
	}
	if errors.Is(err, errNoPolicy) {
		return &problem{Message: err.Error(), Code: codeEmpty}
	}
	return &problem{Message: err.Error()}
}

func problemsOf(ds lang.Diagnostics) []problem {
	var all []problem
	for _, d := range ds {
		hint := strings.Replace(d.Hint, "with --given", "under Given values", 1)
		all = append(all, problem{d.Message, hint, d.Code, d.File, d.Span.Start.Line, d.Span.Start.Column})
	}
	return all
}

// hoverTime bounds the search for what a condition costs.
const hoverTime = time.Second

// Answer takes a request and returns the reply, both in JSON. When ctx ends, a
// compile replies with the best circuit so far. progress may be nil.
func (e *Engine) Answer(ctx context.Context, question string, progress func(compiler.Progress)) (answer string) {
	defer func() {
		if fault := recover(); fault != nil {
			answer = refuse(fmt.Errorf("abec has a fault; please report it with this policy: %v", fault))
		}
	}()
	var r request
	if err := json.Unmarshal([]byte(question), &r); err != nil {
		return refuse(err)
	}
	if r.Op == "hover" {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, hoverTime)
		defer cancel()
	}
	if e.Pause != nil {
		ctx = &pausing{Context: ctx, pause: e.Pause, last: time.Now()}
	}

	switch s := r.State; r.Op {
	case "choices":
		return encode(allChoices())
	case "link":
		return encode(s.Link())
	case "restore":
		return encode(restore(r.Link))
	case "outline":
		return encode(s.outline(), nil)
	case "findings":
		return encode(s.findings(ctx))
	case "hover":
		return encode(s.hover(ctx, r.At, e.meterFor(s)), nil)
	case "complete":
		return encode(s.complete(r.At), nil)
	case "format":
		return encode(s.format())
	case "compile":
		return encode(e.compile(ctx, s, progress))
	case "try":
		return encode(e.try(s, r.Opened), nil)
	case "cost":
		return encode(s.cost(ctx, progress))
	}
	return refuse(fmt.Errorf("unknown request %q", r.Op))
}

func encode[T any](value T, err error) string {
	r := reply[T]{Value: &value}
	if err != nil {
		r = reply[T]{Problem: problemOf(err)}
	}
	text, err := json.Marshal(r)
	if err != nil {
		return refuse(err)
	}
	return string(text)
}

func refuse(err error) string { return encode(struct{}{}, err) }

// slice is how long work goes on between two pauses.
const slice = 50 * time.Millisecond

// pausing is a context that pauses when it is polled, as all long work does.
type pausing struct {
	context.Context
	pause func()

	// mu is held during a pause, so that all the request's goroutines join it.
	mu   sync.Mutex
	last time.Time
}

func (p *pausing) Err() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Since(p.last) >= slice {
		p.pause()
		p.last = time.Now()
	}
	return p.Context.Err()
}
