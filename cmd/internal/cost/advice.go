package cost

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// Advice is declarations that take fewer bytes, over one key and [Report.Files]
// headers, than the row in use.
type Advice struct {
	Mode native.Mode `json:"mode"`
	// Declare holds lines that add or replace a declaration, and Size what they give.
	Declare []string `json:"declare"`
	Size
	// Saved is in bytes. It is 0 if the row in use was refused.
	Saved int64 `json:"saved_bytes"`
}

// adviser searches for declarations, an attribute at a time.
type adviser struct {
	opts   Options
	draft  draft
	tests  []*lang.Test
	narrow changes
	list   lang.Attrs
	// results holds the policy under each encoding that compiles.
	results map[lang.Encoding]*compiler.Result
}

func newAdviser(ctx context.Context, file *lang.File, policy *lang.Definition, opts Options) *adviser {
	a := &adviser{opts: opts, draft: newDraft(policy)}
	var lists []lang.Attrs
	if opts.List != nil {
		lists = append(lists, *opts.List)
	}
	for _, test := range file.Tests {
		if lists = append(lists, test.Attrs); test.Policy == policy {
			a.tests = append(a.tests, test)
		}
	}
	a.narrow = a.draft.narrowed(ctx, lists)
	return a
}

// chooseList returns the list to measure with, given any compile of the policy.
func (a *adviser) chooseList(ctx context.Context, compiled *compiler.Result) (lang.Attrs, ListOrigin, error) {
	if list := a.opts.List; list != nil {
		if list.String() == "" {
			return *list, Given, errors.New("the attribute list is empty")
		}
		return *list, Given, list.Check()
	}
	for _, test := range a.tests {
		if test.Allows && test.Attrs.Check() == nil {
			return test.Attrs, Tested, nil
		}
	}
	// The example must suit the narrower types too, so it is made with them.
	ctx, original := context.WithoutCancel(ctx), changes{}
	if len(a.narrow) > 0 {
		narrow, err := a.draft.compile(ctx, a.narrow, compiler.Options{Encoding: compiled.Encoding, Heuristic: compiler.None})
		if err != nil {
			a.narrow = nil
		}
		compiled = cmp.Or(narrow, compiled)
		for _, attr := range a.draft.attrs {
			original[attr.Name] = attr
		}
	}
	list, ok := example(ctx, compiled)
	if !ok {
		return lang.Attrs{}, Example, errors.New("found no attribute list that the policy allows in good time; give one to measure with")
	}
	return original.apply(list), Example, nil
}

// example returns a list that policy allows. The fullest at its boundary shows
// the cost of the most attributes, but takes a search for each of them, so a
// policy that is large as written gets any small list.
func example(ctx context.Context, policy *compiler.Result) (lang.Attrs, bool) {
	const largeShares = 1000
	if policy.Before > largeShares {
		list, ok, _ := policy.Example(ctx)
		return list, ok && list.Len() > 0
	}
	allowed, _, err := policy.Boundary(ctx)
	if err != nil || len(allowed) == 0 {
		return lang.Attrs{}, false
	}
	return slices.MaxFunc(allowed, func(a, b lang.Attrs) int { return cmp.Compare(a.Len(), b.Len()) }), true
}

// weigh returns the bytes of one key and its files. A refusal weighs the most.
func (a *adviser) weigh(s *Size) int64 {
	if s == nil {
		return math.MaxInt64
	}
	return int64(s.Key) + int64(a.opts.Files)*int64(s.Header)
}

// worthwhile reports whether after saves a hundredth or more, which a person would notice.
func (a *adviser) worthwhile(before, after *Size) bool {
	return after != nil && a.weigh(after) <= a.weigh(before)-a.weigh(before)/100
}

// searchBudget bounds the shares, as written, that one search may compile.
const searchBudget = 10_000

// written estimates the shares that a trial of an encoding would have to compile.
func (a *adviser) written(encoding lang.Encoding) int {
	if _, digits := encoding.Split(); digits > 0 {
		encoding = lang.Prefix // a ladder in base 2, the costliest
	}
	if result := a.results[encoding]; result != nil {
		return result.Before
	}
	return math.MaxInt
}

// advise adds to r what to declare instead of the row in use, if anything.
func (a *adviser) advise(ctx context.Context, r *Report, inUse Row) {
	if !slices.ContainsFunc(a.draft.attrs, func(attr *lang.Attribute) bool { return attr.Type.IsOrdered() }) {
		return
	}
	full := a.opts.Compile
	full.Encoding = inUse.Encoding
	quick := full
	quick.Effort, quick.Progress = compiler.EffortFast, nil
	budget := searchBudget
	measure := func(c changes, opts compiler.Options) *Size {
		policy, err := a.draft.compile(ctx, c, opts)
		if err != nil {
			budget -= searchBudget / 10
			return nil
		}
		budget -= policy.Before
		size, _ := sizeOf(inUse.Mode, policy, c.apply(a.list), a.opts.Scheme) // nil if it is refused
		return size
	}

	// Narrower types come first, since the best encoding depends on them.
	var best changes
	size := inUse.Size
	if a.written(inUse.Encoding) <= budget {
		size = measure(nil, quick) // so that like is compared with like
	}
	if len(a.narrow) > 0 {
		if narrow := measure(a.narrow, quick); a.worthwhile(size, narrow) {
			best, size = a.narrow, narrow
		}
	}
	for _, attr := range a.draft.attrs {
		was := size
		for _, other := range reencoded(cmp.Or(best[attr.Name], attr)) {
			if a.written(cmp.Or(other.Encoding, inUse.Encoding)) > budget || ctx.Err() != nil {
				r.note("the search for declarations was cut short, so better ones may exist")
				continue
			}
			if tried := measure(best.with(other), quick); a.worthwhile(was, tried) && a.weigh(tried) < a.weigh(size) {
				best, size = best.with(other), tried
			}
		}
	}
	if len(best) == 0 {
		return
	}
	if size = measure(best, full); !a.worthwhile(inUse.Size, size) {
		return
	}

	advice := Advice{Mode: inUse.Mode, Size: *size}
	if inUse.Size != nil {
		advice.Saved = a.weigh(inUse.Size) - a.weigh(size)
	}
	for _, old := range a.draft.attrs {
		if attr := best[old.Name]; attr != nil {
			advice.Declare = append(advice.Declare, strings.TrimSpace((&lang.Schema{Attributes: []*lang.Attribute{attr}}).String()))
			if !attr.Type.Equal(old.Type) {
				r.note("a width is guessed from the values in sight: declare the range that the number can really have")
			}
		}
	}
	r.Advice = append(r.Advice, advice)
}

// reencoded returns attr with each other encoding that is worth a try.
func reencoded(attr *lang.Attribute) (others []*lang.Attribute) {
	if !attr.Type.IsOrdered() {
		return nil
	}
	encodings := append([]lang.Encoding{""}, lang.Encodings()...)
	least, most := attr.Type.LadderDigits()
	for _, bitsInDigit := range []int{1, 2, 3, 4, 6, 8} {
		encodings = append(encodings, lang.LadderOf(max(least, (most+bitsInDigit-1)/bitsInDigit)))
	}
	for _, encoding := range slices.Compact(encodings) {
		if other := *attr; encoding != attr.Encoding {
			other.Encoding, other.Declared = encoding, true
			others = append(others, &other)
		}
	}
	return others
}
