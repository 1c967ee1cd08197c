package lint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/abec/abec/compiler/internal/model"
	"github.com/abec/abec/compiler/internal/prove"
	"github.com/abec/abec/compiler/internal/stock"
	"github.com/abec/abec/lang"
)

// Fixed is a source after [Apply].
type Fixed struct {
	// Text is the new content, in the encoding of the old.
	Text string
	// Applied is the number of fixes made, and 0 if Text is the old content.
	Applied int
	// Findings are those that Text still has.
	Findings Findings
}

// maxFixRounds bounds the rounds in which fixes that overlap take turns.
const maxFixRounds = 32

// Apply makes the safe fixes to a source, again and again until none is left.
// It keeps the comments, the encoding and the line ends. It fails where [Run]
// does, and if the encoding cannot be kept.
func Apply(ctx context.Context, src lang.Source, opts Options) (Fixed, error) {
	opts.SkipFixProofs = false
	var (
		applied int
		edited  string // what the last round made, as UTF-8
	)
	for round := 0; ; round++ {
		findings, text, err := run(ctx, src, lang.Analyze(src), opts)
		if err != nil {
			return Fixed{}, err
		}
		if round > 0 && text != edited {
			return Fixed{}, encodingError(src) // UTF-16 without a byte-order mark is a guess
		}
		var safe []*Fix
		for _, f := range findings {
			if f.Fix != nil && f.Fix.Safe {
				safe = append(safe, f.Fix)
			}
		}
		if len(safe) == 0 || round == maxFixRounds {
			return Fixed{Text: src.Text, Applied: applied, Findings: findings}, nil
		}
		edited = edit(text, safe)
		if src.Text, err = encodeLike(src, text, edited); err != nil {
			return Fixed{}, err
		}
		applied += len(safe)
	}
}

// edit returns text after some fixes whose edits do not overlap.
func edit(text string, fixes []*Fix) string {
	var edits []Edit
	for _, fix := range fixes {
		edits = append(edits, fix.Edits...)
	}
	slices.SortStableFunc(edits, func(a, b Edit) int {
		return cmp.Or(a.Span.Start.Offset-b.Span.Start.Offset, a.Span.End.Offset-b.Span.End.Offset)
	})
	var b strings.Builder
	done := 0
	for _, e := range edits {
		b.WriteString(text[done:e.Span.Start.Offset])
		b.WriteString(e.Text)
		done = e.Span.End.Offset
	}
	return b.String() + text[done:]
}

// encodeLike encodes text in the way that turns decoded into src.Text.
func encodeLike(src lang.Source, decoded, text string) (string, error) {
	for _, e := range [...]encoding.Encoding{
		encoding.Nop, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		if again, err := e.NewEncoder().String(decoded); err == nil && again == src.Text {
			return e.NewEncoder().String(text)
		}
	}
	return "", encodingError(src)
}

func encodingError(src lang.Source) error {
	return fmt.Errorf("cannot fix %s without changing its encoding; save it as UTF-8", src.Name)
}

// proveFixes marks as safe as many of the candidate fixes as it can prove
// together. It tries them all at once, and halves a batch that fails.
func (p *pass) proveFixes() {
	// For OpenABE a proof that fails changes the finding too.
	if len(p.errors) > 0 || len(p.tooLarge) > 0 || p.opts.SkipFixProofs && !p.forOpenABE() {
		return
	}
	var safe []*Fix
	tries := max(8, (1<<20)/(1+len(p.file.Text))) // each costs a parse
	var try func(batch []*Fix)
	try = func(batch []*Fix) {
		if tries--; tries < 0 {
			return
		}
		together := slices.Concat(safe, batch)
		same, err := p.meansTheSame(edit(p.file.Text, together))
		switch {
		case errors.Is(err, prove.ErrBudget):
			tries = 0
		case err != nil:
			p.fail(err)
		case same:
			safe = together
		case len(batch) > 1:
			try(batch[:len(batch)/2])
			try(batch[len(batch)/2:])
		case p.forOpenABE():
			p.withdraw(batch[0])
		}
	}
	// Fixes that fail make way for those that they overlap.
	for len(safe) == 0 && len(p.candidates) > 0 && tries > 0 {
		batch := p.takeCandidates()
		if len(batch) == 0 {
			break // the rest were ignored
		}
		try(batch)
	}
	for _, fix := range safe {
		fix.Safe = true
	}
}

// withdraw takes back a fix that some list of OpenABE's may contradict.
func (p *pass) withdraw(fix *Fix) {
	for _, f := range p.findings {
		if f.Fix == fix {
			f.Fix, f.Hint = nil, "in OpenABE it can still matter, since a list may give a number several values, or one outside its range"
		}
	}
}

// takeCandidates removes and returns the candidates, but for each that spans
// text which an earlier one replaces.
func (p *pass) takeCandidates() []*Fix {
	var taken []*Fix
	replaced := make([]bool, len(p.file.Text))
	for _, f := range p.findings {
		if !p.candidates[f.Fix] {
			continue
		}
		edits := f.Fix.Edits
		if slices.Contains(replaced[edits[0].Span.Start.Offset:edits[len(edits)-1].Span.End.Offset], true) {
			continue
		}
		delete(p.candidates, f.Fix)
		taken = append(taken, f.Fix)
		for _, e := range edits {
			for i := e.Span.Start.Offset; i < e.Span.End.Offset; i++ {
				replaced[i] = true
			}
		}
	}
	return taken
}

// meansTheSame parses text afresh and proves each policy equal to p's, and each
// let too, since another file may import it.
//
// It does so over the declared values, and again over OpenABE's own lists. The
// openabe target enforces no declaration, so there "Year >= 1900" matters even
// if Year is declared as 1900..2155, and a number can have several values.
// Nor does the target tkn20-labels, where an enum can hold an undeclared value.
func (p *pass) meansTheSame(text string) (bool, error) {
	src := p.src
	src.Text = byteOrderMark + text
	fixed := lang.Analyze(src)
	if fixed.Err() != nil || !sameOutline(p.file, fixed) {
		return false, nil //nolint:nilerr // the fix is at fault
	}
	declared, unchecked := model.New(), stock.New(false, 0)
	labels := model.ForLabels()
	onDeclared, onLabels := prove.New(declared.Space, 0), prove.New(labels.Space, 0)
	hasEnum := slices.ContainsFunc(p.file.Schema.Attributes, func(a *lang.Attribute) bool { return a.Type.Named() })
	now := slices.Concat(fixed.Lets, fixed.Policies)
	for i, def := range slices.Concat(p.file.Lets, p.file.Policies) {
		before, after := def.Expr, now[i].Expr
		if i < len(fixed.Lets) && p.file.Excerpt(def.Span) == fixed.Excerpt(now[i].Span) {
			continue
		} else if !model.Fits(before) {
			return false, nil
		}
		counter, err := onDeclared.Equivalent(p.ctx, declared.Circuit(before), declared.Circuit(after))
		if counter == nil && err == nil && hasEnum {
			counter, err = onLabels.Equivalent(p.ctx, labels.Circuit(before), labels.Circuit(after))
		}
		if counter == nil && err == nil && len(p.file.Schema.Attributes) > 0 && p.file.Dialect != lang.TKN20 {
			a, errBefore := unchecked.Circuit(before)
			b, errAfter := unchecked.Circuit(after)
			if errors.Is(errBefore, stock.ErrUnfit) {
				continue // no key for OpenABE has been made from it
			} else if errBefore != nil || errAfter != nil {
				return false, prove.ErrBudget
			}
			counter, err = unchecked.Equivalent(p.ctx, a, b)
		}
		if counter != nil || err != nil {
			return false, err
		}
	}
	return true, nil
}

// sameOutline reports whether fixed has the comments, tests and policy names of
// old, and lowers each attribute as old does. That can change with the last
// literal that gives an undeclared number its width.
func sameOutline(old, fixed *lang.File) bool {
	was := map[string]*lang.Attribute{}
	for _, a := range old.Schema.Attributes {
		was[a.Name] = a
	}
	for _, a := range fixed.Schema.Attributes {
		if b := was[a.Name]; b == nil || !a.Type.Equal(b.Type) || a.Encoding != b.Encoding {
			return false
		}
	}
	comment := func(f *lang.File, c lang.Span) string { return strings.TrimSpace(f.Text[c.Start.Offset:c.End.Offset]) }
	return len(old.Tests) == len(fixed.Tests) && len(old.Lets) == len(fixed.Lets) &&
		slices.EqualFunc(old.Comments, fixed.Comments, func(a, b lang.Span) bool { return comment(old, a) == comment(fixed, b) }) &&
		slices.EqualFunc(old.Policies, fixed.Policies, func(a, b *lang.Definition) bool { return a.Name == b.Name })
}
