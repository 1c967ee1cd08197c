package lower

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/abec/abec/lang"
)

// The names in this file end up in keys and ciphertexts, so they can never
// change. docs/encodings.md specifies them.

// marker starts the name of everything but a tag, and holds the format's version.
const marker = "$1/"

// tagName doubles a leading "$", so that no tag starts with a marker.
func tagName(tag string) string {
	if strings.HasPrefix(tag, "$") {
		return "$" + tag
	}
	return tag
}

// escapePart keeps "/" for separating the parts of a name.
var escapePart = strings.NewReplacer("^", "^5E", "/", "^2F").Replace

// stem returns the start of every name of attr. It carries the whole type, so
// that two sides that disagree on a type have no name in common.
func stem(attr *lang.Attribute) string {
	return marker + escapePart(attr.Name) + "/" + typeName(attr.Type) + "/"
}

func typeName(t lang.Type) string {
	bounds := strings.ReplaceAll(t.Min.String()+"to"+t.Max.String(), "-", "n")
	switch t.Kind {
	case lang.Enum:
		return "enum" // without its values: adding one must keep old keys working
	case lang.Ordered:
		h := sha256.New()
		for _, v := range t.Values {
			h.Write(append(binary.BigEndian.AppendUint32(nil, uint32(len(v))), v...))
		}
		return fmt.Sprintf("ord%x", h.Sum(nil)[:8])
	case lang.Date:
		if bounds == "n719162to2932896" { // the years 1 to 9999
			return "date"
		}
		return "date" + bounds
	case lang.Time:
		if bounds == "n62135596800to253402300799" { // the same years
			return "time"
		}
		return "time" + bounds
	case lang.String:
		return "string"
	case lang.StringSet:
		return "stringset"
	case lang.EnumSet:
		return "enumset"
	case lang.Number:
	}
	if t.Width > 0 {
		return fmt.Sprint("u", t.Width)
	}
	return bounds
}

// presentName ends the name that says that a set is present.
const presentName = "present"

// textName ends the name of a string's value or a set's member.
func textName(t lang.Type, text string) string {
	if t.IsSet() {
		return "has/" + escapePart(text)
	}
	return escapePart(text)
}
