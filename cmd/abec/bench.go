package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/abec/abec/cgo/openabe"
	"github.com/abec/abec/cmd/abec/internal/atomicfile"
	"github.com/abec/abec/cmd/abec/internal/bench"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

type benchCmd struct {
	Files     []string             `arg:"" optional:"" name:"file" help:"Datasets of one a*b+c formula a line, or .abe files of policies; - is standard input."`
	Heuristic []compiler.Heuristic `help:"Which to measure, of ${enum} (default: all but none; with --abe: none,hc,ch,isa,auto)." enum:"${heuristics}" placeholder:"H"`
	Effort    []compiler.Effort    `help:"Efforts to measure auto at, of ${enum} (default: default)." enum:"${efforts}" default:"default" placeholder:"E"`
	Runs      *int                 `help:"Runs on each formula (default: 16); with --abe, policies of each size (default: 30)." placeholder:"N"`
	Seed      uint64               `help:"Seed of the first run. Each further run adds 1." placeholder:"N"`
	Format    bench.Format         `help:"Output: ${enum} (default: ${default})." enum:"table,markdown,csv,json" default:"table" placeholder:"F"`
	Chart     string               `help:"Also draw the results in this SVG file." placeholder:"FILE"`
	NoABC     bool                 `name:"no-abc" help:"Leave out Berkeley ABC even if it is on PATH."`
	Processes bool                 `help:"Run each file in a process of its own and give CPU times, to compare with ABC's."`
	ABE       bool                 `name:"abe" help:"Measure key generation and decryption on generated policies, instead of files."`
	Literals  []int                `help:"With --abe, the sizes of the policies, in multiples of 25 (default: 50,100,150,200,250)." placeholder:"N"`
	Tuning    tuningFlags          `embed:""`
}

func (*benchCmd) Help() string {
	return `For each dataset and heuristic, prints the mean reduction in literals (MO), the mean of each formula's best run (BOI) and the mean time of a run (ART), which includes parsing and the proof. For an .abe file it prints shares. If berkeley-abc or abc is on PATH, Berkeley ABC gets two rows: its best flow, and the best of three on each formula.

With --abe, times key generation (optimiser included) and decryption for the schemes fabeo and gpsw, and for OpenABE in a build that links it.

Examples:

    abec bench inputs/datasets/*.txt --runs 4 --chart reduction.svg
    abec bench formulas.txt --heuristic auto --effort fast,default --processes
    abec bench inputs/archive.abe inputs/mail.abe --heuristic auto --runs 1
    abec bench --abe --runs 5 --format csv`
}

const maxRuns = 10_000

// Validate is called by kong.
func (c *benchCmd) Validate() error {
	switch {
	case c.Runs != nil && (*c.Runs < 1 || *c.Runs > maxRuns):
		return fmt.Errorf("--runs must be from 1 to %d", maxRuns)
	case len(c.Effort) == 0:
		return errors.New("--effort names no effort")
	case c.ABE && (len(c.Files) > 0 || c.Processes):
		return errors.New("--abe generates its own policies and runs in one process: it takes no file and no --processes")
	case !c.ABE && len(c.Literals) > 0:
		return errors.New("--literals goes with --abe; 'abec gen' makes datasets of a chosen size")
	case !c.ABE && len(c.Files) == 0:
		return errors.New("give a file of formulas or policies, or --abe")
	}
	return nil
}

func (c *benchCmd) Run(a *app) error {
	if err := guardOutput(c.Chart, c.Files, everyKey...); err != nil {
		return err
	}
	status := a.newProgress()
	experiment := c.shrink
	if c.ABE {
		experiment = c.abe
	}
	report, err := experiment(a, status)
	status.clear()
	if err != nil {
		return err
	}
	// The figures go first: a chart that cannot be saved must not lose them.
	if err := bench.Write(a.stdout, report, c.Format); err != nil {
		return err
	}
	for _, text := range report.Notes() {
		a.note(text)
	}
	if c.Chart == "" {
		return nil
	}
	return atomicfile.WriteString(c.Chart, atomicfile.Options{}, report.SVG())
}

// config returns the flags that both experiments take, given one's defaults.
func (c *benchCmd) config(status *progress, runs int, heuristics ...compiler.Heuristic) bench.Config {
	if c.Runs != nil {
		runs = *c.Runs
	}
	if len(c.Heuristic) > 0 {
		heuristics = c.Heuristic
	}
	return bench.Config{
		Methods: bench.Methods(heuristics, c.Effort), Runs: runs, Seed: c.Seed, Tuning: c.Tuning.tuning(),
		Progress: func(done float64) { status.show(fmt.Sprintf("measuring: %3.0f%%", 100*done)) },
	}
}

func (c *benchCmd) shrink(a *app, status *progress) (report bench.Report, err error) {
	experiment := bench.Shrink{Config: c.config(status, 16,
		compiler.HC, compiler.IHC, compiler.SA, compiler.ISA, compiler.CH, compiler.ICH, compiler.Auto)}
	for _, path := range c.Files {
		dataset, err := c.readDataset(a, path)
		if err != nil {
			return nil, err
		}
		experiment.Datasets = append(experiment.Datasets, dataset)
	}
	if c.Processes {
		if experiment.Program, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	if !c.NoABC {
		if experiment.ABC, err = bench.FindABC(a.ctx); err != nil {
			a.note("no row for Berkeley ABC: " + err.Error())
		}
	}
	return experiment.Run(a.ctx)
}

// readDataset names a dataset after its file, or by its path if that is ambiguous.
func (c *benchCmd) readDataset(a *app, path string) (bench.Dataset, error) {
	stem := func(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
	dataset := bench.Dataset{Name: stem(path)}
	if slices.ContainsFunc(c.Files, func(other string) bool { return other != path && stem(other) == dataset.Name }) {
		dataset.Name = path
	}
	if filepath.Ext(path) == ".abe" {
		source, err := a.readSource(path, lang.Abec)
		dataset.Path, dataset.Formulas = path, []lang.Source{source}
		if err == nil {
			_, err = lang.Parse(source) // so that a fault is told before any time is spent
		}
		return dataset, err
	}
	formulas, err := a.readFormulas(path)
	for _, f := range formulas {
		dataset.Formulas = append(dataset.Formulas, lang.Source{Name: f.Name, Text: f.Text, Dialect: f.Dialect})
	}
	return dataset, err
}

func (c *benchCmd) abe(a *app, status *progress) (bench.Report, error) {
	experiment := bench.ABE{
		Config:   c.config(status, 30, compiler.None, compiler.HC, compiler.CH, compiler.ISA, compiler.Auto),
		Literals: c.Literals,
		Schemes:  bench.NativeSchemes(),
	}
	if len(c.Literals) == 0 {
		experiment.Literals = []int{50, 100, 150, 200, 250}
	}
	switch linked, err := bench.NewOpenABE(); {
	case errors.Is(err, openabe.ErrNotLinked):
		a.note("no rows for OpenABE: " + err.Error())
	case err != nil:
		return nil, err
	default:
		defer linked.Close()
		experiment.Schemes = append(experiment.Schemes, linked)
	}
	return experiment.Run(a.ctx)
}
