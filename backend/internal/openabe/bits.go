package openabe

import (
	"errors"
	"strings"

	"github.com/abec/abec/backend/internal/infix"
	"github.com/abec/abec/compiler"
)

var errEmptyList = errors.New("OpenABE takes no empty attribute list")

// BitsPolicy spells a circuit of the form [compiler.AndOr].
func BitsPolicy(r *compiler.Result) (string, error) {
	return infix.Print(r.Circuit, infix.Spell(r.Attributes, escape), infix.AllParens), nil
}

// BitsList spells the list that goes with [BitsPolicy].
func BitsList(attrs []compiler.Attribute) (string, error) {
	if len(attrs) == 0 {
		return "", errEmptyList
	}
	return strings.Join(infix.Spell(attrs, escape), "|"), nil
}
