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

// DecodeAll decodes g2 into q and g1 into p, on all cores.
func DecodeAll(q []G2, g2 [][]byte, p []G1, g1 [][]byte) error {
	var failed atomic.Bool
	Each(len(q)+len(p), func(i int) {
		var err error
		switch {
		case failed.Load():
		case i < len(q):
			err = DecodeG2(&q[i], g2[i])
		default:
			err = DecodeG1(&p[i-len(q)], g1[i-len(q)])
		}
		if err != nil {
			failed.Store(true)
		}
	})
	if failed.Load() {
		return ErrElement
	}
	return nil
}
