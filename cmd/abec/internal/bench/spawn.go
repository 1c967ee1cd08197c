package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/abec/abec/compiler"
)

// spawn runs abec with the flags for opts, and returns its output and CPU time.
func spawn(ctx context.Context, program, stdin string, opts compiler.Options, args ...string) (stdout []byte, milliseconds float64, _ error) {
	t := opts.Tuning
	cmd := exec.CommandContext(ctx, program, slices.Concat(args[:1], []string{
		fmt.Sprint("--heuristic=", opts.Heuristic), fmt.Sprint("--effort=", opts.Effort), fmt.Sprint("--seed=", opts.Seed),
		fmt.Sprint("--restarts=", t.Restarts), fmt.Sprint("--steps=", t.Steps), fmt.Sprint("--round-steps=", t.RoundSteps),
		fmt.Sprint("--start-temperature=", t.StartTemperature), fmt.Sprint("--end-temperature=", t.EndTemperature),
		fmt.Sprint("--cooling=", t.Cooling), fmt.Sprint("--defactor=", t.Defactor),
	}, args[1:])...)
	var stderr strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return nil, 0, fmt.Errorf("abec %s: %w\n%s", args[0], err, strings.TrimSpace(stderr.String()))
	}
	return stdout, cpuMilliseconds(cmd), nil
}

// cpuMilliseconds returns the time, on all cores, of a process that has ended.
func cpuMilliseconds(cmd *exec.Cmd) float64 {
	return float64(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()) / float64(time.Millisecond)
}

// spawnOptimize gives all the formulas to one "abec optimize", and each an equal
// part of its time.
func spawnOptimize(ctx context.Context, program string, inputs []input, opts compiler.Options) ([]sample, error) {
	var text strings.Builder
	for _, in := range inputs {
		text.WriteString(in.source.Text + "\n")
	}
	stdout, milliseconds, err := spawn(ctx, program, text.String(), opts, "optimize", "-")
	if err != nil {
		return nil, err
	}
	var samples []sample
	for line := range strings.Lines(string(stdout)) {
		literals := 1 + strings.Count(line, "*") + strings.Count(line, "+")
		samples = append(samples, sample{literals: literals, milliseconds: milliseconds / float64(len(inputs))})
	}
	if len(samples) != len(inputs) {
		return nil, fmt.Errorf("abec optimize printed %d formulas for %d", len(samples), len(inputs))
	}
	return samples, nil
}

// spawnCompile gives one policy of a file to "abec compile".
func spawnCompile(ctx context.Context, program, path string, opts compiler.Options) (sample, error) {
	stdout, milliseconds, err := spawn(ctx, program, "", opts, "compile", "--target=json", "--policy="+opts.Policy, "--", path)
	if err != nil {
		return sample{}, err
	}
	var printed struct {
		Proved bool `json:"proved"`
		Shares struct {
			After int `json:"after"`
		} `json:"shares"`
	}
	err = json.Unmarshal(stdout, &printed)
	return sample{printed.Shares.After, milliseconds, !printed.Proved}, err
}
