package main

import (
	"encoding/json"
	"path/filepath"

	"github.com/abec/abec/cmd/abec/internal/changes"
	"github.com/abec/abec/compiler"
)

// diffVersion changes only if a field is removed or changes its meaning.
const diffVersion = 1

type diffJSON struct {
	Version   int          `json:"version"`
	Differs   bool         `json:"differs"`
	NewAccess bool         `json:"new_access"`
	Policies  []policyJSON `json:"policies"`
	Breaks    []breakJSON  `json:"breaks"`
	Files     []fileJSON   `json:"files,omitempty"`
	Errors    []string     `json:"errors,omitempty"`
}

type fileJSON struct {
	Path   string         `json:"path"`
	Status changes.Status `json:"status"`
}

type policyJSON struct {
	Name      string           `json:"name"`
	Path      string           `json:"path,omitempty"`
	MovedFrom string           `json:"moved_from,omitempty"`
	Verdict   compiler.Verdict `json:"verdict"`
	Gained    *witnessJSON     `json:"gained,omitempty"`
	Lost      *witnessJSON     `json:"lost,omitempty"`
}

type witnessJSON struct {
	Attrs    string `json:"attrs"`
	Smallest bool   `json:"smallest"`
	Refusal  string `json:"refusal,omitempty"`
	Caveat   string `json:"caveat,omitempty"`
}

type breakJSON struct {
	Name   string `json:"name"`
	Path   string `json:"path,omitempty"`
	Old    string `json:"old"`
	New    string `json:"new"`
	Reason string `json:"reason"`
}

func (c *diffCmd) printJSON(out *stream, r *changes.Report) error {
	witness := func(w *compiler.Witness) *witnessJSON {
		if w == nil {
			return nil
		}
		return &witnessJSON{c.spell(w.Attrs), w.Smallest, w.Refusal, w.Caveat}
	}
	// What was not compared must not read as unchanged to a script that sees only this.
	unknown := len(r.Errors) > 0
	doc := diffJSON{Version: diffVersion, Differs: r.Differs() || unknown, NewAccess: r.NewAccess() || unknown, Policies: []policyJSON{}, Breaks: []breakJSON{}}
	for _, p := range r.Policies {
		doc.Policies = append(doc.Policies, policyJSON{p.Name, p.Path, p.MovedFrom, p.Verdict, witness(p.Gained), witness(p.Lost)})
	}
	for _, b := range r.Breaks {
		var path string
		if r.Files != nil {
			path, _ = relative(c.New, b.At.File) // it was reached from there
		}
		doc.Breaks = append(doc.Breaks, breakJSON{b.Name, filepath.ToSlash(path), b.Old, b.New, b.Reason})
	}
	for _, f := range r.Files {
		doc.Files = append(doc.Files, fileJSON(f))
	}
	for _, err := range r.Errors {
		doc.Errors = append(doc.Errors, err.Error())
	}
	enc := json.NewEncoder(out)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(doc)
}
