package main

import (
	"errors"
	"path/filepath"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cmd/internal/lsp"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

type lspCmd struct {
	Schema    string          `help:"Any .abe file, whose declarations and lets then apply as if imported." placeholder:"FILE"`
	Target    *backend.Target `short:"t" help:"Count shares for this target, and check for it: ${enum}." enum:"${targets}" placeholder:"T"`
	Encoding  encodingFlag    `embed:""`
	Effort    compiler.Effort `help:"Work that the optimiser may do to count shares: ${enum} (default: ${default})." enum:"${efforts}" default:"default" placeholder:"E"`
	MaxShares *int            `help:"Report a policy that costs more shares than this." placeholder:"N"`
	Disable   []string        `help:"Lint rules to leave out." placeholder:"RULE"`
	// Some editors add --stdio to any server's command.
	Stdio bool `hidden:""`
}

func (*lspCmd) Help() string {
	return `An editor starts this command, and speaks the Language Server Protocol to it on standard input and output. Give it the flags that your build gives 'abec lint'.

Example, as the command in an editor's settings:

    abec lsp --encoding ladder --max-shares 64`
}

// asLint returns the lint command that gives the same findings.
func (c *lspCmd) asLint() *lintCmd {
	return &lintCmd{Expr: new(""), Target: c.Target, Encoding: c.Encoding, Effort: c.Effort, MaxShares: c.MaxShares, Disable: c.Disable}
}

// Validate is called by kong.
func (c *lspCmd) Validate() error { return c.asLint().Validate() }

func (c *lspCmd) Run(a *app) error {
	opts := lsp.Options{FS: hostFS{}, Lint: c.asLint().options(), Log: a.stderr}
	if c.Target != nil {
		opts.Target = *c.Target
	}
	if c.Schema == "-" {
		return errors.New("standard input is the editor's, so --schema needs a file")
	} else if c.Schema != "" {
		// It may have errors, which the editor is there to mend.
		if _, err := a.readSource(c.Schema, lang.Abec); err != nil {
			return err
		}
		path, err := filepath.Abs(c.Schema)
		if err != nil {
			return err
		}
		opts.Schema = filepath.ToSlash(path)
	}
	if a.stdout.terminal {
		a.note("this command is for an editor to start; it now waits for the Language Server Protocol on standard input")
	}
	err := lsp.Serve(a.ctx, a.stdin, a.stdout, opts)
	if errors.Is(err, lsp.ErrNoShutdown) {
		return no(err) // the protocol asks for exit code 1
	}
	return err
}
