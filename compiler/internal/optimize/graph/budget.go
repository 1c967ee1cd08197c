package graph

import "context"

// budget counts the work of one search, over all of its graphs.
type budget struct {
	ctx         context.Context
	work, limit int64
	polled      int64 // the work at the last look at ctx
	cancelled   bool
}

// spent reports whether work has to stop. Every rewrite then returns its input.
func (g *graph) spent() bool {
	const pollEvery = 1 << 18
	if g.work >= g.polled {
		g.polled, g.cancelled = g.work+pollEvery, g.ctx.Err() != nil
	}
	return g.work > g.limit || g.cancelled || g.bytes() > maxBytes
}

// bytes returns about how much memory the nodes take.
func (g *graph) bytes() int { return 48*len(g.nodes) + 4*len(g.args) + 8*len(g.sets) }
