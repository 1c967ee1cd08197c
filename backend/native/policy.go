package native

import (
	"context"
	"unicode"

	"golang.org/x/crypto/cryptobyte"

	"github.com/abec/abec/backend/native/internal/lsss"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// storedPolicy is a policy as a policy key or a ciphertext-policy file holds it.
// The formula alone decides; the source is for people.
type storedPolicy struct {
	encoding lang.Encoding
	source   string
	formula  *lsss.Policy
}

func newStoredPolicy(r *compiler.Result, mode Mode) (*storedPolicy, error) {
	formula, err := formulaOf(r, mode)
	if err != nil {
		return nil, err
	}
	p := &storedPolicy{r.Encoding, excerpt(r.Policy), formula}
	if len(p.source) > maxSourceSize {
		return nil, overLimit("the policy's source takes %d bytes; the most is %d", len(p.source), maxSourceSize)
	}
	return p, nil
}

// version returns that of a key or a stanza that holds p, which may be nil.
func (p *storedPolicy) version() int {
	if p != nil && p.formula.HasGate() {
		return gatesVersion
	}
	return version
}

func (p *storedPolicy) add(b *cryptobyte.Builder) {
	addString(b, string(p.encoding))
	addString(b, p.source)
	b.AddBytes(encodeFormula(p.formula))
}

func (p *storedPolicy) read(s *cryptobyte.String, mode Mode) bool {
	if readEncoding(s, &p.encoding) && readString(s, &p.source) {
		p.formula = readFormula(s, mode)
	}
	return p.formula != nil
}

// parse returns p's source, or nil unless that is one policy.
func (p *storedPolicy) parse() *lang.File {
	file, err := lang.Parse(lang.Source{Text: p.source})
	if err != nil || len(file.Policies) != 1 {
		return nil
	}
	return file
}

// proofSteps is the prover's budget for one header: about half a second.
const proofSteps = 20_000_000

// proved is parse for a source that a stranger wrote. It returns nil unless the
// prover shows, within steps, that the source means what the formula does.
func (p *storedPolicy) proved(steps int64) *lang.File {
	if !worthParsing(p.source) {
		return nil
	}
	file := p.parse()
	if file == nil {
		return nil
	}
	root, names := circuitOf(p.formula, steps)
	if root == nil || !compiler.Confirm(context.Background(), file, p.encoding, root, names, steps) {
		return nil
	}
	return file
}

// worthParsing bounds the memory that a stranger's text can cost. That goes by
// its tokens, and it has at most two for each character that is not in a word.
func worthParsing(text string) bool {
	const maxBreaks = 20_000 // room for the most tags that a header holds
	breaks := 0
	for _, c := range text {
		if !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			breaks++
		}
	}
	return breaks <= maxBreaks
}
