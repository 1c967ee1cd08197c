package group

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls do(0) to do(n-1) on all cores, and waits for them. Calls start in
// order, so the longest should come first.
func Each(n int, do func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}
