package editor

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Cost is the shares of a policy or a condition.
type Cost struct {
	Written, Compiled int
	// Optimal is set if Compiled meets its lower bound, and Partial if the search was cut short.
	Optimal, Partial bool
	// Refusal says why there are no figures, or is empty.
	Refusal string
}

// String returns the cost in a few words.
func (c Cost) String() string {
	figures := fmt.Sprintf("shares: %d as written, %d compiled", c.Written, c.Compiled)
	switch {
	case c.Refusal != "":
		return "no shares: " + c.Refusal
	case c.Optimal:
		return figures + " (optimal)"
	case c.Partial:
		return figures + " so far"
	}
	return figures
}

// Meter counts shares as abec compile does. It remembers them by what a condition
// says, so an edit elsewhere in a document causes no second compile. The zero
// value has the defaults. It is safe for concurrent use.
type Meter struct {
	Target  backend.Target
	Options compiler.Options

	mu    sync.Mutex
	known map[digest]Cost
}

// maxKnown bounds what a Meter remembers.
const maxKnown = 1 << 15

// Policies returns d's policies in order, with those that have an error, or use a
// let that has. Those have no Expr.
func (d *Document) Policies() []*lang.Definition {
	o, all := d.index().own, slices.Clone(d.File.Policies)
	for _, def := range d.File.Faulty {
		if imp, _ := d.File.Locate(def.Span); imp == nil && o.statementAt(def.Span.Start.Offset).keyword == "policy" {
			all = append(all, def)
		}
	}
	slices.SortFunc(all, func(a, b *lang.Definition) int { return cmp.Compare(a.Span.Start.Offset, b.Span.Start.Offset) })
	return all
}

// Known returns what [Meter.Cost] would, if that needs no compile.
func (m *Meter) Known(d *Document, def *lang.Definition) (Cost, bool) {
	if def.Expr == nil {
		return Cost{Refusal: "it has an error, or uses a let that has"}, true
	}
	key := d.digest(def.Expr)
	m.mu.Lock()
	defer m.mu.Unlock()
	cost, ok := m.known[key]
	return cost, ok
}

// Cost compiles a policy or a let of d, even if other parts of d have errors. When
// ctx ends, it returns the best so far.
func (m *Meter) Cost(ctx context.Context, d *Document, def *lang.Definition) Cost {
	cost, ok := m.Known(d, def)
	if ok {
		return cost
	}
	f, opts := d.File, m.Options
	alone := &lang.File{Name: f.Name, Dialect: f.Dialect, Text: f.Text, Schema: f.Schema, Imports: f.Imports, Policies: []*lang.Definition{def}}
	opts.Policy = ""
	out, err := backend.CompileFile(ctx, alone, cmp.Or(m.Target, backend.Text), opts)
	if lang.HasCode(err, lang.CodeUnresolved) {
		cost.Refusal = "it relates two attributes, so they depend on the values that are given"
	} else if refusal, ok := errors.AsType[lang.Diagnostics](err); ok {
		cost.Refusal = refusal[0].Message
	} else if err != nil {
		cost.Refusal, _, _ = strings.Cut(err.Error(), "\n")
	} else {
		cost = Cost{Written: out.Result.Before, Compiled: out.Result.After, Optimal: out.Result.OptimalAmong() != ""}
	}
	// A refusal is not kept, since it may name the policy.
	if cost.Partial = ctx.Err() != nil; !cost.Partial && err == nil {
		m.remember(d.digest(def.Expr), cost)
	}
	return cost
}

func (m *Meter) remember(key digest, cost Cost) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.known == nil || len(m.known) >= maxKnown {
		m.known = map[digest]Cost{}
	}
	m.known[key] = cost
}

type digest [sha256.Size]byte

func sum(text string) digest { return sha256.Sum256([]byte(text)) }

// digest sums up all that the cost of e depends on: the declarations, and the
// text of e and of the lets that it reaches.
func (d *Document) digest(e lang.Expr) digest {
	schema := d.schemaSum()
	lines, reached := []string{string(schema[:]), d.File.Excerpt(e.Extent())}, map[*lang.Definition]bool{}
	var visit func(lang.Expr) bool
	visit = func(e lang.Expr) bool {
		if ref, ok := e.(*lang.Ref); ok && !reached[ref.Def] {
			reached[ref.Def] = true
			lines = append(lines, ref.Def.Name+" = "+d.File.Excerpt(ref.Def.Expr.Extent()))
			lang.Walk(ref.Def.Expr, visit)
		}
		return true
	}
	lang.Walk(e, visit)
	return sum(strings.Join(lines, "\x00"))
}
