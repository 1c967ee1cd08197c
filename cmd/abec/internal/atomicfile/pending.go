package atomicfile

import (
	"io/fs"
	"os"
	"os/signal"
	"slices"
	"sync"
	"syscall"
	"time"
)

// pending is shared by all writes, since a signal ends them all.
var pending tempFiles

// tempFiles holds the unfinished files, and watches for signals while there
// are any.
type tempFiles struct {
	mu      sync.Mutex
	files   []*os.File
	signals chan os.Signal
}

func (t *tempFiles) create(name string, mode fs.FileMode) (*os.File, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.signals == nil {
		t.signals = make(chan os.Signal, 1)
		for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
			if !signal.Ignored(sig) { // as under nohup
				signal.Notify(t.signals, sig)
			}
		}
		go t.watch(t.signals)
	}
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		t.stopIfIdle()
		return nil, err
	}
	t.files = append(t.files, f)
	return f, nil
}

// discard removes f's temporary name, if it still has it.
func (t *tempFiles) discard(f *os.File) {
	t.mu.Lock()
	defer t.mu.Unlock()
	remove(f)
	t.files = slices.DeleteFunc(t.files, func(g *os.File) bool { return g == f })
	t.stopIfIdle()
}

// uninterrupted runs step wholly before a signal takes effect, or not at all.
func (t *tempFiles) uninterrupted(step func() error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return step()
}

func (t *tempFiles) stopIfIdle() {
	if len(t.files) == 0 {
		signal.Stop(t.signals)
		close(t.signals)
		t.signals = nil
	}
}

func (t *tempFiles) watch(signals <-chan os.Signal) {
	sig, ok := <-signals
	if !ok {
		return
	}
	t.mu.Lock() // never released: nothing may be installed from here on
	for _, f := range t.files {
		remove(f)
	}
	// Dying of the signal, rather than exiting, stops a calling shell's loop.
	signal.Reset(sig)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(sig) == nil {
		time.Sleep(time.Second)
	}
	const interrupted = 130
	os.Exit(interrupted)
}

// remove closes f first, because Windows cannot remove an open file. Both
// steps fail harmlessly on a file that has been installed.
func remove(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}
