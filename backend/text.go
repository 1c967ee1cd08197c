package backend

import (
	"slices"
	"strings"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
	"github.com/abec/abec/lang"
)

func textPolicy(r *compiler.Result) (string, error) {
	line := infix.Print(r.Circuit, infix.Spell(r.Attributes, lang.Quote), infix.AllParens)
	// Formatting also shows that the text is source that abec can read.
	text, err := lang.Format(lang.Source{Text: line})
	if err != nil {
		return "", infix.Unsupported(r, "the circuit is too large or too deep to be read back as source", "use --target json")
	}
	return strings.TrimSuffix(text, "\n"), nil
}

func textList(attrs []compiler.Attribute) (string, error) {
	return lang.Attrs{Tags: slices.Sorted(slices.Values(names(attrs)))}.String(), nil
}

func names(attrs []compiler.Attribute) []string {
	return infix.Spell(attrs, func(name string) string { return name })
}
