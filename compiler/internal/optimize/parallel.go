package optimize

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// parallel calls do for each i below n, unless the context ends first. It has
// one worker for each of o.searchers. A worker's panic is raised again on the
// caller's goroutine, where a host program can recover from it.
func (o *optimizer) parallel(n int, do func(worker, i int)) {
	var next atomic.Int64
	var failure atomic.Pointer[string]
	work := func(worker int) {
		defer func() {
			if r := recover(); r != nil {
				failure.Store(new(fmt.Sprintf("%v\n%s", r, debug.Stack())))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n && o.ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			do(worker, i)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(len(o.searchers), n); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	if message := failure.Load(); message != nil {
		panic(*message)
	}
}
