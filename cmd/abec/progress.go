package main

import (
	"fmt"
	"strings"
	"time"
)

// progress is a status line that overwrites itself. It shows only on a
// terminal, and only once the work has lasted long enough to wonder about.
type progress struct {
	out   *stream
	next  time.Time
	width int
}

// newProgress returns a status line on standard error. Call clear before
// printing anything else.
func (a *app) newProgress() *progress {
	return &progress{out: a.stderr, next: time.Now().Add(500 * time.Millisecond)}
}

// show replaces the line, at most ten times a second.
func (p *progress) show(line string) {
	if !p.out.terminal || time.Now().Before(p.next) {
		return
	}
	p.next = time.Now().Add(100 * time.Millisecond)
	p.width = max(p.width, len(line))
	fmt.Fprintf(p.out, "\r%-*s", p.width, line)
}

func (p *progress) clear() {
	if p.width > 0 {
		fmt.Fprint(p.out, "\r", strings.Repeat(" ", p.width), "\r")
		p.width = 0
	}
}
