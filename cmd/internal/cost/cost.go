// Package cost says what a policy takes in native keys and files, under each
// encoding and in both modes, and which declarations would take less. It makes no
// key and reads no file.
package cost

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/abec/abec/backend/native"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

// version changes only if a field of the JSON is removed or changes its meaning.
const version = 1

// DefaultFiles is the default of [Options.Files].
const DefaultFiles = 100

// Options says what to measure. The zero value has the commands' defaults.
type Options struct {
	// Compile picks the policy and steers the optimiser. Its Encoding, by default
	// each mode's own, is the one in use. Its Form, Gates and Modulus are ignored.
	Compile compiler.Options
	NoGates bool
	Scheme  native.Scheme
	// List is what the other side holds. If it is nil, one is chosen: see [ListOrigin].
	List *lang.Attrs
	// Files is the number of headers that advice weighs against one key.
	Files int
}

// ListOrigin says where a report's attribute list came from.
type ListOrigin string

// The origins, in order of preference.
const (
	Given   ListOrigin = "given"   // [Options.List]
	Tested  ListOrigin = "test"    // the policy's first "test … allows" line
	Example ListOrigin = "example" // a small list that the policy allows
)

// Report is the cost of one policy. Its JSON is that of "abec cost --format json".
type Report struct {
	Version    int        `json:"version"`
	Policy     string     `json:"policy"`
	List       string     `json:"list"`
	ListOrigin ListOrigin `json:"list_origin"`
	Files      int        `json:"files"`
	// Rows has one for each mode and encoding.
	Rows []Row `json:"rows"`
	// Advice has one for each mode in which other declarations would take less.
	Advice []Advice `json:"advice"`
	Notes  []string `json:"notes"`
}

// Size is the exact cost in one mode. See [native.Mode.PolicySize] for a header.
type Size struct {
	// Shares are the policy's, and Attributes the list's once it is lowered.
	Shares     int `json:"shares"`
	Attributes int `json:"attributes"`
	Key        int `json:"key_bytes"`
	Header     int `json:"header_bytes"`
}

// Row is the cost where Encoding applies to all attributes that declare none.
type Row struct {
	Mode     native.Mode   `json:"mode"`
	Encoding lang.Encoding `json:"encoding"`
	// InUse marks the row of its mode that advice is compared with.
	InUse bool `json:"in_use"`
	// Size is nil if the key or the file cannot be made, and Refusal then says why.
	*Size
	Refusal string `json:"refusal,omitempty"`
}

// Measure reports on one policy of file. It fails if no encoding can compile it.
// When ctx ends, the figures are those of the best circuits so far.
func Measure(ctx context.Context, file *lang.File, opts Options) (*Report, error) {
	policy, err := file.Policy(opts.Compile.Policy)
	if err != nil {
		return nil, err
	}
	inUse := opts.Compile.Encoding
	opts.Files = cmp.Or(opts.Files, DefaultFiles)
	opts.Compile.Form, opts.Compile.Gates, opts.Compile.Modulus = compiler.Thresholds, !opts.NoGates, nil
	if _, err := compiler.Lower(lang.Attrs{}, inUse); err != nil {
		return nil, err
	}

	r := &Report{Version: version, Policy: policy.Name, Files: opts.Files, Advice: []Advice{}, Notes: []string{}}
	results, refusals := map[lang.Encoding]*compiler.Result{}, map[lang.Encoding]error{}
	var compiled *compiler.Result
	for _, encoding := range lang.Encodings() {
		opts.Compile.Encoding = encoding
		if results[encoding], refusals[encoding] = compiler.CompileFile(ctx, file, opts.Compile); refusals[encoding] == nil {
			compiled = results[encoding]
			r.note(compiled.Notes...)
		}
	}
	if compiled == nil {
		return nil, refusals[cmp.Or(inUse, lang.Bits)]
	}

	a := newAdviser(ctx, file, policy, opts)
	a.results = results
	if a.list, r.ListOrigin, err = a.chooseList(ctx, compiled); err != nil {
		return nil, err
	}
	r.List = a.list.String()
	for _, mode := range []native.Mode{native.KeyPolicy, native.CiphertextPolicy} {
		for _, encoding := range lang.Encodings() {
			row, err := Row{Mode: mode, Encoding: encoding, InUse: encoding == cmp.Or(inUse, mode.DefaultEncoding())}, refusals[encoding]
			if err == nil {
				row.Size, err = sizeOf(mode, results[encoding], a.list, opts.Scheme)
			}
			if err != nil {
				row.Refusal = brief(err)
			}
			if r.Rows = append(r.Rows, row); row.InUse {
				a.advise(ctx, r, row)
			}
		}
	}
	return r, nil
}

// note adds each text that r lacks.
func (r *Report) note(texts ...string) {
	for _, text := range texts {
		if !slices.Contains(r.Notes, text) {
			r.Notes = append(r.Notes, text)
		}
	}
}

func sizeOf(mode native.Mode, policy *compiler.Result, list lang.Attrs, scheme native.Scheme) (*Size, error) {
	withPolicy, policyErr := mode.PolicySize(policy, scheme)
	withList, listErr := mode.ListSize(list, policy.Encoding)
	if err := cmp.Or(policyErr, listErr); err != nil {
		return nil, err
	}
	lowered, err := compiler.Lower(list, policy.Encoding)
	if mode == native.CiphertextPolicy {
		return &Size{policy.After, len(lowered), withList, withPolicy}, err
	}
	return &Size{policy.After, len(lowered), withPolicy, withList}, err
}

// brief returns an error on one line.
func brief(err error) string {
	if refusal, ok := errors.AsType[lang.Diagnostics](err); ok {
		return refusal[0].Message
	}
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
