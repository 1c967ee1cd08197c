// Package work meters the prover's engines in steps rather than in time, so
// that a query has the same outcome on every machine.
package work

import "context"

// pollEvery is the number of steps between looks at the context.
const pollEvery = 1 << 14

// Meter counts steps against a limit, and stops early when a context ends.
type Meter struct {
	ctx         context.Context //nolint:containedctx // A Meter lives for one query.
	used, limit int64
	// checkAt is the count at which Spend next has to do more than add.
	checkAt   int64
	cancelled bool
}

// Start begins a count that may reach limit.
func (m *Meter) Start(ctx context.Context, limit int64) { *m = Meter{ctx: ctx, limit: limit} }

// Spend counts n steps and reports whether work may go on.
func (m *Meter) Spend(n int) bool {
	m.used += int64(n)
	return m.used < m.checkAt || m.check()
}

func (m *Meter) check() bool {
	m.cancelled = m.cancelled || m.ctx.Err() != nil
	if m.cancelled || m.used > m.limit {
		m.checkAt = 0
		return false
	}
	m.checkAt = m.used + min(pollEvery, m.limit-m.used)
	return true
}

// Exhausted reports whether work has to stop.
func (m *Meter) Exhausted() bool { return !m.Spend(0) }

// Used returns the number of steps counted.
func (m *Meter) Used() int64 { return m.used }

// Within runs task with at most n more steps to spend.
func (m *Meter) Within(n int64, task func()) {
	outer := m.limit
	if n < outer-m.used {
		m.limit = m.used + n
		m.checkAt = min(m.checkAt, m.limit)
	}
	task()
	m.limit = outer
}
