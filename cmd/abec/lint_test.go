package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
)

// BenchmarkLintFiles lints a folder of 1,000 different files, each the size of
// inputs/archive.abe. Without declarations, each also has two findings to price.
func BenchmarkLintFiles(b *testing.B) {
	for _, kind := range []struct {
		name, declarations string
		exit               int
	}{
		{"declared", "attr Year: 1900..2155\nattr Month: 1..12\n", exitYes},
		{"undeclared", "", exitNo},
	} {
		b.Run(kind.name, func(b *testing.B) {
			dir := b.TempDir()
			for i := range 1000 {
				year, month := 2000+i/8, 2+i%8
				text := fmt.Sprintf("%s((Year <= %d and Year >= %d) or (Year <= 1990)) and (Month >= %d and Month <= %d)\n",
					kind.declarations, year+2, year, month, month+2)
				if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".abe")), []byte(text), 0o600); err != nil {
					b.Fatal(err)
				}
			}
			for b.Loop() {
				a := &app{ctx: b.Context(), stdout: &stream{w: io.Discard}, stderr: &stream{w: io.Discard}}
				if exit := run(a, []string{"lint", dir}); exit != kind.exit {
					b.Fatalf("exit code %d, want %d", exit, kind.exit)
				}
			}
		})
	}
}
