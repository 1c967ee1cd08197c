package prove

import (
	"os/exec"
	"strings"
	"testing"
)

// A fault in code that both shared could pass its own check.
func TestImportsNoOptimiser(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "./...").Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("go list: %q, %v", out, err)
	}
	for _, path := range strings.Fields(string(out)) {
		_, name, _ := strings.Cut(path, "/abec/compiler/")
		if name != "circuit" && name != "internal/space" && !strings.HasPrefix(name, "internal/prove") {
			t.Errorf("the prover depends on %s", path)
		}
	}
}
