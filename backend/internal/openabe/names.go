// Package openabe spells policies and attribute lists for OpenABE, either in
// OpenABE's own numbers and dates or over abec's lowered attributes.
package openabe

import (
	"fmt"
	"strings"
)

// reserved marks OpenABE's own bit attributes; no other name may contain it.
const reserved = "expint"

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func canStart(c byte) bool { return isLetter(c) || strings.IndexByte(`/\.[]$~`, c) >= 0 }

func canContinue(c byte) bool {
	return canStart(c) || '0' <= c && c <= '9' || strings.IndexByte("_,*-:!&#@%^{}", c) >= 0
}

func isKeyword(name string) bool {
	switch name {
	case "and", "AND", "or", "OR", "in", "IN":
		return true
	}
	return false
}

// unspellable says why OpenABE would not read name as itself, or returns "".
func unspellable(name string) string {
	switch {
	case isKeyword(name):
		return "it is a keyword there"
	case strings.Contains(name, reserved):
		return "names there cannot contain '" + reserved + "'"
	case strings.Contains(name, "::") || strings.HasSuffix(name, ":"):
		return "a colon there must stand between two parts of a name"
	}
	for i, r := range name {
		switch {
		case r > 0x7f || !canContinue(byte(r)):
			return fmt.Sprintf("names there cannot contain %+q", r)
		case i == 0 && !canStart(byte(r)):
			return fmt.Sprintf("names there cannot start with %+q", r)
		}
	}
	return ""
}

// escape spells any lowered name for OpenABE, writing each byte that it could
// misread as "~" and two hex digits. Since "~" is one of them, this can be
// undone. Stored keys depend on it, so it can never change.
func escape(name string) string {
	var b strings.Builder
	for i := range len(name) {
		c := name[i]
		switch {
		case !canContinue(c), c == '~',
			c == '%', // OpenABE labels the second use of "a" as "a%1"
			c == ':' && (i == len(name)-1 || name[i+1] == ':'),
			i == 0 && (!canStart(c) || isKeyword(name)),
			strings.HasPrefix(name[i:], reserved):
			fmt.Fprintf(&b, "~%02X", c)
		default:
			b.WriteByte(c)
		}
	}
	return b.String()
}
