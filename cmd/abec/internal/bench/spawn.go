package bench

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// spawn times one "abec optimize" process, from its start to its exit.
func spawn(ctx context.Context, program string, formula lang.Source, opts compiler.Options) (sample, error) {
	t := opts.Tuning
	cmd := exec.CommandContext(ctx, program, "optimize", "-",
		fmt.Sprint("--heuristic=", opts.Heuristic), fmt.Sprint("--effort=", opts.Effort), fmt.Sprint("--seed=", opts.Seed),
		fmt.Sprint("--restarts=", t.Restarts), fmt.Sprint("--steps=", t.Steps), fmt.Sprint("--round-steps=", t.RoundSteps),
		fmt.Sprint("--start-temperature=", t.StartTemperature), fmt.Sprint("--end-temperature=", t.EndTemperature),
		fmt.Sprint("--cooling=", t.Cooling), fmt.Sprint("--defactor=", t.Defactor))
	var stdout, stderr strings.Builder
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(formula.Text), &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return sample{}, fmt.Errorf("abec optimize: %w\n%s", err, strings.TrimSpace(stderr.String()))
	}
	milliseconds := millisecondsSince(start)

	printed, err := asWritten(ctx, lang.Source{Name: "the output of abec optimize", Text: stdout.String(), Dialect: lang.Formula})
	if err != nil {
		return sample{}, err
	}
	return sample{literals: printed.Before, milliseconds: milliseconds}, nil
}
