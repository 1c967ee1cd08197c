package bench

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/abec/abec/cmd/abec/internal/gen"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// ABE is the paper's second experiment: key generation, optimiser included, and
// decryption, for policies of growing size. Each run has a policy of its own.
type ABE struct {
	Config

	Literals []int // the sizes
	Schemes  []Scheme
}

// termLiterals is the size of each term of a policy, which is an OR of
// comparisons on a 13-bit and a 12-bit number. The random families would flatter
// the optimisers: whatever their size, they shrink to about one literal a variable.
const termLiterals = 25

// message is what every run encrypts.
var message = []byte("a message as long as a file key.")

// trial is a policy and an attribute list that satisfies it.
type trial struct {
	policy lang.Source
	list   string
}

// Run measures. Schemes and methods take turns on each policy, so that a change
// in the machine's load falls on them all alike.
func (e ABE) Run(ctx context.Context) (Report, error) {
	report := e.newReport()
	trials := make([][]trial, len(report.Literals))
	for size, literals := range report.Literals {
		var err error
		if trials[size], err = e.trials(ctx, literals); err != nil {
			return nil, err
		}
	}
	// Fill the schemes' caches, or the first row would pay for them.
	for _, scheme := range e.Schemes {
		if _, err := measure(ctx, scheme, trials[len(trials)-1][0], compiler.Options{Heuristic: compiler.None}); err != nil {
			return nil, err
		}
	}

	for run := range e.Runs {
		for size := range trials {
			for i, row := range report.Rows {
				scheme, method := e.Schemes[i/len(e.Methods)], e.Methods[i%len(e.Methods)]
				got, err := measure(ctx, scheme, trials[size][run], e.options(method, run))
				if err := cmp.Or(ctx.Err(), err); err != nil {
					return nil, err
				}
				row.Costs[size].add(got, e.Runs)
			}
			e.Progress(float64(run*len(trials)+size+1) / float64(e.Runs*len(trials)))
		}
	}
	return report, nil
}

// newReport returns a report with a row of zeros for each scheme and method.
func (e ABE) newReport() *abeReport {
	report := &abeReport{header: e.header("abe"), Literals: slices.Compact(slices.Sorted(slices.Values(e.Literals)))}
	for _, scheme := range e.Schemes {
		for _, m := range e.Methods {
			report.Rows = append(report.Rows, abeRow{scheme.name(), m.String(), make([]abeCost, len(report.Literals))})
		}
	}
	return report
}

// trials returns a trial of the given size for each run.
func (e ABE) trials(ctx context.Context, literals int) ([]trial, error) {
	if literals < termLiterals || literals%termLiterals != 0 {
		return nil, fmt.Errorf("a policy's literals must be a positive multiple of %d, not %d", termLiterals, literals)
	}
	var formulas strings.Builder
	err := gen.Write(ctx, &formulas, gen.Options{
		Family: "comparisons", Seed: e.Seed, Count: e.Runs,
		Variables: gen.Range{Min: termLiterals, Max: termLiterals}, Literals: gen.Range{Min: literals, Max: literals},
	})
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(e.Seed, 1))
	var trials []trial
	for text := range strings.FieldsSeq(formulas.String()) {
		policy := lang.Source{Name: "generated policy", Text: text, Dialect: lang.Formula}
		written, err := asWritten(ctx, policy)
		if err != nil {
			return nil, err
		}
		trials = append(trials, trial{policy, minimalList(written, random)})
	}
	return trials, nil
}

// minimalList returns a random list that satisfies a policy over tags and has no
// tag to spare.
func minimalList(policy *compiler.Result, random *rand.Rand) string {
	dropped := make([]bool, len(policy.Attributes))
	var kept []string
	for _, i := range random.Perm(len(dropped)) {
		dropped[i] = true
		if !policy.Circuit.Eval(func(input int) bool { return !dropped[input] }) {
			dropped[i] = false
			kept = append(kept, lang.FormatExpr(policy.Attributes[i].Whole))
		}
	}
	return strings.Join(kept, "|")
}

// measure makes a key, and opens a real ciphertext with it.
func measure(ctx context.Context, scheme Scheme, t trial, opts compiler.Options) (abeCost, error) {
	ciphertext, err := scheme.encrypt(t.list, message)
	if err != nil {
		return abeCost{}, err
	}
	key, err := scheme.keygen(ctx, t.policy, opts)
	if err != nil {
		return abeCost{}, err
	}
	defer key.close()

	start := time.Now()
	plaintext, err := key.decrypt(ciphertext)
	cost := abeCost{float64(key.shares), float64(key.bytes), key.milliseconds, millisecondsSince(start)}
	if err == nil && !bytes.Equal(plaintext, message) {
		err = errors.New("the plaintext is wrong")
	}
	if err != nil {
		return abeCost{}, fmt.Errorf("%s: decrypting %s with a key for %s: %w", scheme.name(), t.list, t.policy.Text, err)
	}
	return cost, nil
}
