package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A recipeStep is a step of the workflow in docs/build-steps.md.
type recipeStep struct {
	script, uses string
	always       bool
}

func recipeSteps(t *testing.T) (steps []recipeStep) {
	workflow := regexp.MustCompile("(?s)## GitHub Actions.*?```yaml\n(.*?)```").FindStringSubmatch(readFile(t, root+"/docs/build-steps.md"))[1]
	field := func(step, pattern string) string {
		if m := regexp.MustCompile(pattern).FindStringSubmatch(step); m != nil {
			return m[1]
		}
		return ""
	}
	for _, step := range strings.Split(workflow, "\n      - ")[1:] {
		script := field(step, `run: \|((?:\n {10}.*)+)`) + field(step, `run: ([^|].*)`)
		if !strings.HasPrefix(script, "go install") { // the test binary stands in for abec
			steps = append(steps, recipeStep{script, field(step, `uses: (.*)`), strings.Contains(step, "if: always()")})
		}
	}
	return steps
}

// TestGitHubRecipe runs the workflow's shell steps as a runner would: on the merge
// commit of a pull request, with the base branch moved on since.
func TestGitHubRecipe(t *testing.T) {
	for _, tool := range []string{"git", "bash"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip("the recipe needs", tool)
		}
	}
	type files = map[string]string // "" deletes one
	const (
		schema = "attr Year: 1900..2155\nlet recent = Year >= 2020\n"
		head   = "import \"../schema.abe\"\n"
		ward   = head + "policy ward = Nurse and recent\ntest ward denies \"Nurse\"\n"
		audit  = head + "policy audit = Auditor and Year <= 2022\n"
	)
	base := files{"schema.abe": schema, "policies/ward.abe": ward, "policies/audit.abe": audit}
	for _, tt := range []struct {
		name         string
		base, change files
		// failed holds the verbs whose steps fail, and annotations each one's start.
		failed, annotations []string
		summary             string
	}{
		{
			"harmless", base, files{"policies/audit.abe": head + "policy audit = Year < 2023 and Auditor\n"},
			nil, nil, "no change in access",
		},
		{
			"changed range", base, files{"schema.abe": strings.Replace(schema, "2155", "2099", 1)},
			[]string{"diff"},
			[]string{"::error file=schema.abe,line=1,", "::notice file=policies/ward.abe,line=2,"}, "`Year` in `schema.abe:1`",
		},
		{
			"two widened files", base,
			files{"policies/ward.abe": strings.Replace(ward, "Nurse and", "(Nurse or Porter) and", 1), "policies/audit.abe": strings.Replace(audit, "2022", "2023", 1)},
			[]string{"diff"},
			[]string{"::error file=policies/audit.abe,line=2,", "::error file=policies/ward.abe,line=2,"}, "`Auditor|Year=2023`",
		},
		{
			"moved file", base, files{"policies/audit.abe": "", "policies/old/books.abe": strings.Replace(audit, "../", "../../", 1)},
			nil, []string{"::notice file=policies/old/books.abe,line=2,"}, "moved from `audit.abe`",
		},
		{
			"changed import", base, files{"schema.abe": strings.Replace(schema, "2020", "2019", 1)},
			[]string{"diff"}, []string{"::error file=policies/ward.abe,line=2,"}, "`Nurse|Year=2019`",
		},
		{
			"first policies", files{"README": "x"}, base,
			[]string{"diff"}, []string{"::error file=policies/audit.abe,line=2,", "::error file=policies/ward.abe,line=2,"}, "**added**",
		},
		{
			"everything wrong", base, files{"policies/ward.abe": strings.Replace(ward, "Nurse and recent", "Nurse  or Nurse", 1)},
			[]string{"fmt", "test", "diff", "lint"},
			[]string{"::error file=policies/ward.abe,line=3,", "::error file=policies/ward.abe,line=2,"}, "new access",
		},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			dir, temp := t.TempDir(), t.TempDir()
			summary := filepath.Join(temp, "summary.md")
			run := func(script string) (string, error) {
				cmd := exec.CommandContext(t.Context(), "bash", "-ec", script)
				cmd.Dir, cmd.Env = dir, []string{
					"PATH=" + os.Getenv("PATH"), "LD_LIBRARY_PATH=" + os.Getenv("LD_LIBRARY_PATH"), "GOCOVERDIR=" + os.Getenv("GOCOVERDIR"),
					"HOME=" + temp, "GIT_CONFIG_NOSYSTEM=1", "RUNNER_TEMP=" + temp, "GITHUB_BASE_REF=main", "GITHUB_STEP_SUMMARY=" + summary,
				}
				out, err := cmd.CombinedOutput()
				return string(out), err
			}
			commit := func(change files, then string) {
				for _, name := range slices.Sorted(maps.Keys(change)) {
					path := filepath.Join(dir, name)
					err := os.MkdirAll(filepath.Dir(path), 0o777)
					if err == nil && change[name] == "" {
						err = os.Remove(path)
					} else if err == nil {
						err = os.WriteFile(path, []byte(change[name]), 0o666)
					}
					if err != nil {
						t.Fatal(err)
					}
				}
				if out, err := run("git add -A; git commit -qm change; " + then); err != nil {
					t.Fatal(out, err)
				}
			}
			if out, err := run("git init -qb main; git config user.name test; git config user.email test@example.org"); err != nil {
				t.Fatal(out, err)
			}
			commit(tt.base, "git checkout -qb change")
			commit(tt.change, "git checkout -qb merged main; git merge -q --no-ff -m merge change; git checkout -q main")
			commit(files{"policies/later.abe": "policy later = Anyone\n"}, "git update-ref refs/remotes/origin/main main; git checkout -q --detach merged")

			var log string
			var failed []string
			uploaded := false
			for _, step := range recipeSteps(t) {
				if failed != nil && !step.always {
					continue
				}
				if strings.Contains(step.uses, "upload-sarif") {
					uploaded = strings.Contains(readFile(t, filepath.Join(dir, "abec.sarif")), `"fullDescription"`)
				}
				out, err := run(step.script)
				if log += out; err != nil {
					failed = append(failed, regexp.MustCompile(`abec (\w+)`).FindStringSubmatch(step.script)[1])
				}
			}
			annotations := regexp.MustCompile(`(?m)^::.*`).FindAllString(log, -1)
			if !slices.Equal(failed, tt.failed) || !slices.EqualFunc(annotations, tt.annotations, strings.HasPrefix) || !uploaded {
				t.Errorf("failed: %v, uploaded: %v, log:\n%s", failed, uploaded, log)
			}
			if got := readFile(t, summary); !strings.Contains(got, tt.summary) {
				t.Errorf("the summary lacks %q:\n%s", tt.summary, got)
			}
		})
	}
}
