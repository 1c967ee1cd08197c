// Package bench repeats the two experiments of Ioniță, Banu and Oleniuc (arXiv
// 2305.13008): how far each heuristic shrinks formulas, and what that does to
// key generation and decryption.
package bench

import (
	"context"
	"runtime"
	"time"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Config is what both experiments are told.
type Config struct {
	Methods []Method
	// Runs is how often each measurement is repeated. Run i has the seed Seed+i.
	Runs   int
	Seed   uint64
	Tuning compiler.Tuning
	// Progress is called with the part that is done, from 0 to 1.
	Progress func(done float64)
}

// Method is a heuristic, with an effort if it is auto.
type Method struct {
	Heuristic compiler.Heuristic
	Effort    compiler.Effort
}

// Methods returns each heuristic once, but auto once for each effort.
func Methods(heuristics []compiler.Heuristic, efforts []compiler.Effort) []Method {
	var methods []Method
	seen := map[Method]bool{}
	for _, h := range heuristics {
		for _, e := range efforts {
			if h != compiler.Auto {
				e = compiler.EffortDefault
			}
			if m := (Method{h, e}); !seen[m] {
				seen[m] = true
				methods = append(methods, m)
			}
		}
	}
	return methods
}

// String returns the name of the method's row: "ich", "auto", "auto-fast".
func (m Method) String() string {
	if m.Effort == compiler.EffortDefault {
		return string(m.Heuristic)
	}
	return string(m.Heuristic) + "-" + string(m.Effort)
}

func (c Config) options(m Method, run int) compiler.Options {
	return compiler.Options{Heuristic: m.Heuristic, Effort: m.Effort, Seed: c.Seed + uint64(run), Tuning: c.Tuning}
}

// formatVersion is raised when a field of the JSON output changes or goes.
const formatVersion = 1

// header starts the JSON output of both experiments.
type header struct {
	Version    int    `json:"version"`
	Experiment string `json:"experiment"`
	Runs       int    `json:"runs"`
	Seed       uint64 `json:"seed"`
	Cores      int    `json:"cores"`
}

func (c Config) header(experiment string) header {
	return header{formatVersion, experiment, c.Runs, c.Seed, runtime.GOMAXPROCS(0)}
}

// millisecondsSince returns the wall time from start.
func millisecondsSince(start time.Time) float64 {
	return float64(time.Since(start)) / float64(time.Millisecond)
}

// asWritten returns a formula's circuit before any optimisation.
func asWritten(ctx context.Context, formula lang.Source) (*compiler.Result, error) {
	return compiler.Compile(ctx, formula, compiler.Options{Heuristic: compiler.None})
}
