package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/abec/abec/compiler/lint"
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

var docExample = regexp.MustCompile("(?ms)^(Bad|Good)(?:, with `([^`]*)`)?:\n```(\\w+)\n(.*?)^```")

// TestLintDocs requires docs/lint.md to have a section for each rule, whose bad
// example has that finding and whose good example has none at all.
func TestLintDocs(t *testing.T) {
	page, err := os.ReadFile("../../docs/lint.md")
	if err != nil {
		t.Fatal(err)
	}
	sections := strings.Split(strings.ReplaceAll(string(page), "\r\n", "\n"), "\n### ")[1:]
	rules := lint.Rules()
	if len(sections) != len(rules) {
		t.Fatalf("%d sections for %d rules", len(sections), len(rules))
	}
	for i, rule := range rules {
		t.Run(rule.Name, func(t *testing.T) {
			if want := fmt.Sprintf("%s\n\n%s.", rule.Name, rule.Severity); !strings.HasPrefix(strings.ToLower(sections[i]), want) {
				t.Fatalf("section %d should start with %q", i, want)
			}
			examples := docExample.FindAllStringSubmatch(sections[i], -1)
			if len(examples) != 2 || examples[0][1] != "Bad" || examples[1][1] != "Good" {
				t.Fatal("want a bad and a good example")
			}
			if out, exit := lintExample(t, examples[0]); exit == exitYes || !strings.Contains(out, " ["+rule.Name+"]\n") {
				t.Errorf("the bad example gives exit code %d and:\n%s", exit, out)
			}
			if out, exit := lintExample(t, examples[1]); exit != exitYes || out != "" {
				t.Errorf("the good example gives exit code %d and:\n%s", exit, out)
			}
		})
	}
}

func lintExample(t *testing.T, match []string) (output string, exit int) {
	flags, language, source := match[2], match[3], match[4]
	if language == "sh" {
		if _, err := exec.LookPath("sh"); err != nil {
			t.Skip("the example needs a shell")
		}
		printed, err := exec.CommandContext(t.Context(), "sh", "-c", source).Output()
		if err != nil {
			t.Fatal(err)
		}
		source = string(printed)
	}
	var out strings.Builder
	a := &app{ctx: t.Context(), stdin: strings.NewReader(source), stdout: &stream{w: &out}, stderr: &stream{w: &out}}
	exit = run(a, append([]string{"lint", "-"}, strings.Fields(flags)...))
	return out.String(), exit
}
