package compiler

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/abec/abec/compiler/internal/optimize"
	"github.com/abec/abec/lang"
)

// Options configures a compile. The zero value gives the defaults.
type Options struct {
	// Policy names the policy to compile, where the source has several.
	Policy string
	// Encoding applies to attributes whose declaration does not fix one. The
	// default is [lang.Bits].
	Encoding lang.Encoding
	// Heuristic is [Auto] by default.
	Heuristic Heuristic
	// Effort sets how much work Auto may do.
	Effort Effort
	// Seed varies the search. It has no part in any secret.
	Seed uint64
	// Tuning adjusts the published heuristics.
	Tuning Tuning
	// Form is set by package backend to suit its target.
	Form Form
	// AssumeOneValue lets the form [Comparisons] be wrong on a list that gives a
	// number several values, and in a time zone where two days count as one. That
	// can save shares, but nothing enforces it. The other forms ignore it.
	AssumeOneValue bool
	// Gates lets the heuristic Auto, in the form [Thresholds], look for a
	// [Result.Sharing]. A native key or ciphertext that uses one is smaller, and is
	// of version 2. Package backend sets it to suit its target.
	Gates bool
	// Modulus is the prime under which a gate's matrix must be right. Nil means
	// [span.DefaultModulus], which is the only one that package native takes.
	Modulus *big.Int
	// Progress, if not nil, is called now and then during a long search, by one
	// goroutine at a time.
	Progress func(Progress)
}

// Heuristic names a way of making a circuit smaller.
type Heuristic string

// The heuristics. HC to ICH are those of Ioniță, Banu and Oleniuc (arXiv
// 2305.13008), for comparison; Auto does better.
const (
	Auto Heuristic = "auto" // search on meaning
	None Heuristic = "none" // lower the policy as it is written
	HC   Heuristic = "hc"   // hill climbing
	IHC  Heuristic = "ihc"  // the best of repeated HC
	SA   Heuristic = "sa"   // simulated annealing
	ISA  Heuristic = "isa"  // the best of repeated SA
	CH   Heuristic = "ch"   // the paper's custom heuristic
	ICH  Heuristic = "ich"  // the best of repeated CH
)

// Heuristics lists every heuristic, the default first.
func Heuristics() []Heuristic { return []Heuristic{Auto, None, HC, IHC, SA, ISA, CH, ICH} }

// Effort is an amount of work, never of time.
type Effort string

// The efforts.
const (
	EffortFast    Effort = "fast"
	EffortDefault Effort = "default"
	EffortMax     Effort = "max"
)

// Efforts lists every effort, the least first.
func Efforts() []Effort { return []Effort{EffortFast, EffortDefault, EffortMax} }

var efforts = map[Effort]optimize.Effort{EffortFast: optimize.Fast, EffortDefault: optimize.Default, EffortMax: optimize.Max}

// Form says what a circuit may be made of.
type Form uint8

// The forms.
const (
	// Thresholds allows AND, OR and threshold gates over lowered attributes.
	Thresholds Form = iota
	// AndOr expands thresholds.
	AndOr
	// Comparisons is AndOr over tags and whole comparisons, each costing what
	// OpenABE spends on it. It is exact on OpenABE's own attribute lists, even
	// for several values of a number, or one outside its declared range. Encoding does not apply.
	Comparisons
	// Labels is AndOr over strings and enums alone. A leaf asks that one has a given
	// value, or any value but that. It is exact on lists that nothing has checked: an
	// undeclared value of an enum is unequal to every constant, and satisfies no
	// other comparison. Encoding does not apply.
	Labels
)

// Progress is the state of a search.
type Progress struct {
	// Done is the part of the work budget spent, from 0 to 1.
	Done float64
	// Shares is the cost of the best circuit so far.
	Shares int
}

// resolve fills in the defaults and checks the rest.
func (o Options) resolve() (Options, error) {
	o.Encoding = cmp.Or(o.Encoding, lang.Bits)
	o.Heuristic = cmp.Or(o.Heuristic, Auto)
	o.Effort = cmp.Or(o.Effort, EffortDefault)
	if o.Form > Labels {
		return o, fmt.Errorf("unknown form %d", o.Form)
	}
	return o, cmp.Or(
		checkEncoding(o.Encoding),
		oneOf("heuristic", o.Heuristic, Heuristics()...),
		oneOf("effort", o.Effort, Efforts()...),
		o.Tuning.validate(),
		checkModulus(o.Modulus),
	)
}

func checkEncoding(e lang.Encoding) error { return oneOf("encoding", e, lang.Encodings()...) }

func oneOf[T ~string](what string, got T, known ...T) error {
	if slices.Contains(known, got) {
		return nil
	}
	names := make([]string, len(known))
	for i, k := range known {
		names[i] = string(k)
	}
	return fmt.Errorf("unknown %s %q: choose from %s", what, got, strings.Join(names, ", "))
}
