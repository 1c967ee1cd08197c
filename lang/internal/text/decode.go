// Package text decodes source text, finds lines and columns in it, and shows
// it safely on a terminal.
package text

import (
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	byteOrderMark = "\uFEFF"
	saveAsUTF8    = "save the text as UTF-8"
)

// DecodeError says why bytes are not text.
type DecodeError struct {
	// Offset is the place of the fault in the text that Decode returned.
	Offset        int
	Message, Hint string
}

// Decode returns raw, which is UTF-8 or UTF-16, as UTF-8 without a byte-order
// mark. With an error it returns enough text to show the fault.
func Decode(raw string) (string, *DecodeError) {
	if strings.HasPrefix(raw, "\xff\xfe\x00\x00") || strings.HasPrefix(raw, "\x00\x00\xfe\xff") {
		return "", &DecodeError{Message: "the text is UTF-32, which abec does not read", Hint: saveAsUTF8}
	}
	s := raw
	if order := utf16Order(raw); order != nil {
		var err *DecodeError
		if s, err = decodeUTF16([]byte(raw), order); err != nil {
			return s, err
		}
	}
	s = strings.TrimPrefix(s, byteOrderMark)
	if i := strings.IndexByte(s, 0); i >= 0 {
		return s, &DecodeError{i, "a NUL byte: this is a binary file, or UTF-16 without a byte-order mark", saveAsUTF8}
	}
	if i := firstInvalid(s); i >= 0 {
		message := fmt.Sprintf("byte 0x%02X is not UTF-8: the text may be in a legacy code page such as Windows-1252", s[i])
		return s, &DecodeError{i, message, saveAsUTF8}
	}
	return s, nil
}

// utf16Order returns nil unless raw is UTF-16. Without a byte-order mark, most
// of it must be Latin text, so that a stray NUL in UTF-8 is not taken for it.
func utf16Order(raw string) binary.ByteOrder {
	switch {
	case strings.HasPrefix(raw, "\xff\xfe"):
		return binary.LittleEndian
	case strings.HasPrefix(raw, "\xfe\xff"):
		return binary.BigEndian
	case len(raw)%2 != 0 || strings.IndexByte(raw, 0) < 0:
		return nil
	}
	var little, big int
	for i := 0; i < len(raw); i += 2 {
		switch {
		case raw[i] != 0 && raw[i+1] == 0:
			little++
		case raw[i] == 0 && raw[i+1] != 0:
			big++
		}
	}
	switch half := len(raw) / 4; {
	case little > half:
		return binary.LittleEndian
	case big > half:
		return binary.BigEndian
	}
	return nil
}

// decodeUTF16 refuses what the usual decoders would replace with U+FFFD.
func decodeUTF16(raw []byte, order binary.ByteOrder) (string, *DecodeError) {
	var out strings.Builder
	damaged := func(why string) (string, *DecodeError) {
		s := strings.TrimPrefix(out.String(), byteOrderMark)
		return s, &DecodeError{len(s), "the UTF-16 text is damaged: " + why, saveAsUTF8}
	}
	for ; len(raw) >= 2; raw = raw[2:] {
		r := rune(order.Uint16(raw))
		if utf16.IsSurrogate(r) {
			var low rune
			if len(raw) >= 4 {
				raw = raw[2:]
				low = rune(order.Uint16(raw))
			}
			if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
				return damaged("half of a surrogate pair is missing")
			}
		}
		out.WriteRune(r)
	}
	if len(raw) > 0 {
		return damaged("it has an odd number of bytes")
	}
	return out.String(), nil
}

func firstInvalid(s string) int {
	if utf8.ValidString(s) {
		return -1
	}
	for i, r := range s {
		if r == utf8.RuneError && !strings.HasPrefix(s[i:], "\uFFFD") {
			return i
		}
	}
	return -1
}
