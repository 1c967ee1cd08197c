package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const root = "../.."

func pages(t *testing.T) []string {
	paths, err := filepath.Glob(root + "/docs/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no docs: %v", err)
	}
	return append(paths, root+"/README.md")
}

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var consoleBlock = regexp.MustCompile("(?ms)^```console\n(.*?)^```$")

// TestDocCommands runs every console block of a page, in order, in one folder
// that holds a copy of inputs/. A block is "$ command" lines, each followed by
// its standard output and then its standard error; a line "..." stands for any lines.
func TestDocCommands(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the commands in the docs need sh")
	}
	for _, path := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			sh := shell{dir: t.TempDir()}
			if err := os.CopyFS(filepath.Join(sh.dir, "inputs"), os.DirFS(root+"/inputs")); err != nil {
				t.Fatal(err)
			}
			page := readFile(t, path)
			fresh := consoleBlock.ReplaceAllStringFunc(page, func(block string) string {
				out := "```console\n"
				for _, step := range parseSteps(t, consoleBlock.FindStringSubmatch(block)[1]) {
					if got := sh.run(t, step.command); !step.matches(got) {
						if !*update {
							t.Errorf("$ %sprinted:\n%sthe page has:\n%s", step.command, got, step.output)
						}
						step.output = got
					}
					out += "$ " + step.command + step.output
				}
				return out + "```"
			})
			if *update && fresh != page {
				if err := os.WriteFile(path, []byte(fresh), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

type step struct{ command, output string }

var heredoc = regexp.MustCompile(`<<\s*['"]?(\w+)`)

func parseSteps(t *testing.T, block string) (steps []step) {
	var continued bool
	var delimiter string
	for line := range strings.Lines(block) {
		command, isCommand := strings.CutPrefix(line, "$ ")
		switch {
		case continued || delimiter != "":
			steps[len(steps)-1].command += line
			if line == delimiter {
				delimiter = ""
			}
		case isCommand:
			steps = append(steps, step{command: command})
			if m := heredoc.FindStringSubmatch(command); m != nil {
				delimiter = m[1] + "\n"
			}
		case len(steps) == 0:
			t.Fatalf("a console block must start with a command:\n%s", block)
		default:
			steps[len(steps)-1].output += line
			continue
		}
		continued = strings.HasSuffix(line, "\\\n")
	}
	return steps
}

func (s step) matches(got string) bool {
	pattern := `\A`
	for line := range strings.Lines(s.output) {
		if strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line)
		}
	}
	return regexp.MustCompile(pattern + `\z`).MatchString(got)
}

type shell struct {
	dir      string
	lastExit int
}

func (s *shell) run(t *testing.T, command string) string {
	// The test binary stands in for abec, so there is nothing to build.
	command = strings.Replace(command, "go run ./cmd/abec", "abec", 1)
	cmd := exec.CommandContext(t.Context(), "sh", "-c", fmt.Sprintf("(exit %d); %s", s.lastExit, command))
	var stdout, stderr bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.dir, &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	s.lastExit = cmd.ProcessState.ExitCode()
	got := stdout.String() + stderr.String()
	if got != "" && !strings.HasSuffix(got, "\n") {
		got += "\n"
	}
	return got
}

var (
	link       = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInSlugs = regexp.MustCompile(`[^\pL\d _-]`)
	code       = regexp.MustCompile("(?s)```.*?```")
)

func TestDocLinks(t *testing.T) {
	for _, path := range pages(t) {
		for _, m := range link.FindAllStringSubmatch(code.ReplaceAllString(readFile(t, path), ""), -1) {
			target := path
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(path), m[1])
			}
			_, err := os.Stat(target)
			found := err == nil && m[2] == ""
			if err == nil && m[2] != "" {
				for _, h := range heading.FindAllStringSubmatch(readFile(t, target), -1) {
					found = found || m[2] == strings.ReplaceAll(notInSlugs.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-")
				}
			}
			if !found {
				t.Errorf("%s: broken link %s", path, m[0])
			}
		}
	}
}
