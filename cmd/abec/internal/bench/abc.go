package bench

import (
	"cmp"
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
)

// The names of Berkeley ABC's rows: the best of its flows on each formula, and
// the flow that is best alone.
const (
	abcRow = "abc"
	mfsRow = "abc-mfs"
)

// A flow is the commands that ABC runs on a structurally hashed input.
type flow string

const (
	// collapse goes to two levels and factors that. Its result is a count of literals.
	collapse flow = "collapse; sop; print_stats -f; sop -d; print_stats -f; sop -n; print_stats -f"
	dc2      flow = "dc2; dc2"
	mfs      flow = mfsOnce + "; " + mfsOnce
	dch      flow = "dc2; logic; mfs; strash; dc2; dch; balance; dc2"

	mfsOnce = "logic; mfs; strash; renode -K 8; mfs; strash; dc2"
)

// flowsFor returns the flows that do best on a kind of dataset. Two levels are out
// of reach for a large circuit.
func flowsFor(d Dataset) []flow {
	if d.Path != "" {
		return []flow{dc2, mfs, dch}
	}
	return []flow{collapse, dc2, mfs}
}

const (
	// abcTimeout bounds a process, with a second more for each job, since
	// two levels can take exponential space.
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
	jobs := []*job{{eqn: "INORDER = x y z;\nOUTORDER = f;\nf = x*y+x*z;\n", flow: collapse}}
	output, _, err := a.run(ctx, "version", jobs)
	return err == nil && strings.Contains(output, "UC Berkeley, ABC") && jobs[0].literals == 3
}

var factoredLiterals = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`lit\(fac\) *= *([1-9][0-9]*)`)
})

// job is one flow on one input, and its outcome.
type job struct {
	eqn      string
	flow     flow
	answered bool
	literals int // 0 if the answer is of no use
}

// minimise runs the flows on all the inputs, in one process. It reports each
// input's smallest result, or its own size if that is smaller, with an equal part
// of the CPU time.
func (a *ABC) minimise(ctx context.Context, inputs []input, flows ...flow) ([]sample, error) {
	var jobs []*job
	for _, in := range inputs {
		for _, f := range flows {
			jobs = append(jobs, &job{eqn: in.eqn, flow: f})
		}
	}
	_, total, err := a.run(ctx, "", jobs)
	// One job's crash takes the later ones with it, so each gets another chance.
	for _, j := range jobs {
		if !j.answered && err == nil && len(jobs) > 1 {
			var milliseconds float64
			_, milliseconds, err = a.run(ctx, "", []*job{j})
			total += milliseconds
		}
	}
	if err != nil {
		return nil, fmt.Errorf("running %s: %w", a.path, err)
	}
	samples := make([]sample, len(inputs))
	for i, in := range inputs {
		s := sample{literals: in.size, milliseconds: total / float64(len(inputs)), failed: true}
		for _, j := range jobs[i*len(flows):][:len(flows)] {
			if s.failed = s.failed && !j.answered; j.literals > 0 {
				s.literals = min(s.literals, j.literals)
			}
		}
		samples[i] = s
	}
	return samples, nil
}

// run starts one process, in a folder of its own, for some commands and then the
// jobs. It returns the output and the CPU time. A failure of ABC's is no error.
func (a *ABC) run(ctx context.Context, commands string, jobs []*job) (output string, milliseconds float64, err error) {
	dir, err := os.MkdirTemp("", "abec-bench-")
	if err != nil {
		return "", 0, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	script := []string{commands}
	for i, j := range jobs {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint("in", i, ".eqn")), []byte(j.eqn), 0o600); err != nil {
			return "", 0, err
		}
		script = append(script, fmt.Sprintf("read_eqn in%d.eqn; strash; %s", i, j.flow))
		if j.flow != collapse {
			script = append(script, fmt.Sprintf("write_eqn out%d.eqn", i))
		}
		script = append(script, "echo "+jobEnd)
	}
	if err := os.WriteFile(filepath.Join(dir, "script"), []byte(strings.Join(script, "\n")+"\n"), 0o600); err != nil {
		return "", 0, err
	}

	limited, cancel := context.WithTimeout(ctx, abcTimeout+time.Duration(len(jobs))*time.Second)
	defer cancel()
	// -s skips the user's abc.rc, whose aliases could change a flow.
	cmd := exec.CommandContext(limited, a.path, "-s", "-f", "script")
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	printed, err := cmd.Output()
	if exit := new(exec.ExitError); ctx.Err() != nil || err != nil && !errors.As(err, &exit) {
		return "", 0, cmp.Or(ctx.Err(), err)
	}
	// ABC exits with 0 after most errors, so only its output tells.
	outputs := strings.Split(string(printed), jobEnd)
	for i, j := range jobs[:min(len(jobs), len(outputs)-1)] {
		written, _ := os.ReadFile(filepath.Join(dir, fmt.Sprint("out", i, ".eqn"))) // collapse writes none
		j.read(outputs[i], string(written))
	}
	return string(printed), cpuMilliseconds(cmd), nil
}

const jobEnd = "end-of-job"

// read takes a job's outcome from what it printed and wrote.
func (j *job) read(printed, written string) {
	j.answered, j.literals = written != "", monotonePaths(written)
	for _, match := range factoredLiterals().FindAllStringSubmatch(printed, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil && (!j.answered || n < j.literals) {
			j.answered, j.literals = true, n
		}
	}
}
