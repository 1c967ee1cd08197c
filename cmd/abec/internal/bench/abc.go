package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/abec/abec/compiler/circuit"
)

// abcRow is the name of Berkeley ABC's row.
const abcRow = "abc"

// abcFlow collapses a formula to two levels and factors that.
const abcFlow = "read_eqn formula.eqn; strash; collapse; sop; print_stats -f"

const (
	// abcTimeout bounds a run, since two levels can take exponential space.
	abcTimeout   = time.Minute
	probeTimeout = 5 * time.Second
)

var errNoABC = errors.New("neither berkeley-abc nor abc is on PATH")

// ABC is an installed Berkeley ABC.
type ABC struct{ path string }

// FindABC looks on PATH for berkeley-abc, then abc. Other programs go by the
// second name, so a candidate has to give ABC's banner and shrink a formula.
func FindABC(ctx context.Context) (*ABC, error) {
	failure := errNoABC
	for _, name := range []string{"berkeley-abc", "abc"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		if abc := (&ABC{path}); abc.isGenuine(ctx) {
			return abc, nil
		}
		failure = fmt.Errorf("%s is not a working Berkeley ABC", path)
	}
	return nil, failure
}

func (a *ABC) isGenuine(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	banner, _, err := a.run(ctx, "version", "")
	if err != nil || !bytes.Contains(banner, []byte("UC Berkeley, ABC")) {
		return false
	}
	x, y, z := circuit.Leaf(0), circuit.Leaf(1), circuit.Leaf(2)
	got, err := a.minimise(ctx, circuit.Or(circuit.And(x, y), circuit.And(x, z)), 3)
	return err == nil && !got.failed && got.literals == 3
}

var factoredLiterals = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`lit\(fac\) *= *([1-9][0-9]*)`)
})

// minimise runs the flow on an AND/OR circuit. It reports ABC's factored form,
// or the input where that is smaller or ABC gives no answer.
func (a *ABC) minimise(ctx context.Context, root *circuit.Node, inputs int) (sample, error) {
	limited, cancel := context.WithTimeout(ctx, abcTimeout)
	defer cancel()
	output, milliseconds, err := a.run(limited, abcFlow, equations(root, inputs))
	if exit := new(exec.ExitError); err != nil && !errors.As(err, &exit) {
		return sample{}, fmt.Errorf("running %s: %w", a.path, err)
	}
	result := sample{literals: root.Leaves(), milliseconds: milliseconds, failed: true}
	// ABC exits with 0 after most errors, so only its output tells.
	if match := factoredLiterals().FindSubmatch(output); err == nil && match != nil {
		if n, err := strconv.Atoi(string(match[1])); err == nil {
			result.literals, result.failed = min(n, result.literals), false
		}
	}
	return result, nil
}

// run starts one process, in an empty folder but for formula.eqn, and times it.
func (a *ABC) run(ctx context.Context, commands, eqn string) (output []byte, milliseconds float64, err error) {
	dir, err := os.MkdirTemp("", "abec-bench-")
	if err != nil {
		return nil, 0, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := os.WriteFile(filepath.Join(dir, "formula.eqn"), []byte(eqn), 0o600); err != nil {
		return nil, 0, err
	}
	// -s skips the user's abc.rc, whose aliases could change the flow.
	cmd := exec.CommandContext(ctx, a.path, "-s", "-q", commands)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	start := time.Now()
	output, err = cmd.Output()
	return output, millisecondsSince(start), err
}

// equations returns root in ABC's eqn format.
func equations(root *circuit.Node, inputs int) string {
	var b strings.Builder
	b.WriteString("INORDER =")
	for i := range inputs {
		fmt.Fprintf(&b, " x%d", i)
	}
	formula := circuit.Fold(root, func(n *circuit.Node, args []string) string {
		switch n.Kind() {
		case circuit.KindLeaf:
			return "x" + strconv.Itoa(n.Input())
		case circuit.KindAnd:
			return "(" + strings.Join(args, "*") + ")"
		case circuit.KindOr:
			return "(" + strings.Join(args, "+") + ")"
		case circuit.KindFalse, circuit.KindTrue, circuit.KindThreshold:
		}
		panic("a formula has only variables, AND and OR")
	})
	fmt.Fprintf(&b, ";\nOUTORDER = f;\nf = %s;\n", formula)
	return b.String()
}
