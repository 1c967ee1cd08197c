package lookalike

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// twins maps letters to the ASCII letters that common fonts draw the same way.
// x/text has no table of these.
var twins = func() map[rune]rune {
	m := map[rune]rune{}
	for _, row := range [...][2]string{
		{"АВЕЅІЈКМНОРСТУХԚԜӀ", "ABESIJKMHOPCTYXQWI"}, // Cyrillic
		{"аеѕіјорсухԁһԛԝӏ", "aesijopcyxdhqwl"},
		{"ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX"}, // Greek
		{"ονϳ", "ovj"},
		{"ՕՍօսո", "OUoun"}, // Armenian
		{"ɑɡǀ", "agl"},     // phonetic
		{"‐‒–−", "----"},
		{"꞉∶։", ":::"},
	} {
		for i, r := range []rune(row[0]) {
			m[r] = rune(row[1][i])
		}
	}
	return m
}()

// IsASCII reports whether s has ASCII characters only.
func IsASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// skeleton returns a text that is the same for names that look the same.
func skeleton(name string) string {
	return strings.Map(func(r rune) rune {
		if twin, ok := twins[r]; ok {
			r = twin
		}
		switch {
		case r == '0':
			return 'O'
		case r == '1' || r == 'I':
			return 'l'
		case Invisible(r):
			return -1
		}
		return r
	}, norm.NFKD.String(name))
}

// twin returns the ASCII letter that the letter r passes for.
func twin(r rune) (rune, bool) {
	if r < utf8.RuneSelf || !unicode.IsLetter(r) {
		return 0, false
	}
	if t, ok := twins[r]; ok {
		return t, true
	}
	// Full-width and mathematical letters. Ordinal signs (nº) are no disguise.
	s := norm.NFKC.String(string(r))
	return rune(s[0]), len(s) == 1 && r > unicode.MaxLatin1
}

// Disguised looks for a word that reads as ASCII but is not. It returns the
// first letter at fault, and the name as it reads.
//
// The word must have an ASCII letter too, unless foreign is false: that says
// that no name in sight is recognisably in a script other than Latin.
func Disguised(name string, foreign bool) (letter rune, reads string, found bool) {
	if IsASCII(name) {
		return 0, "", false
	}
	runes := []rune(name)
	for from, to := range words(runes) {
		word := runes[from:to]
		latin := !foreign && len(word) > 2 && !Foreign(string(word))
		for _, r := range word {
			latin = latin || r < utf8.RuneSelf
		}
		for i, r := range word {
			if t, ok := twin(r); ok && latin {
				if !found {
					letter, found = r, true
				}
				word[i] = t
			}
		}
	}
	return letter, string(runes), found
}

// Foreign reports whether name has a letter that cannot pass for a Latin one.
func Foreign(name string) bool {
	return strings.ContainsFunc(name, func(r rune) bool {
		_, passes := twin(r)
		return unicode.IsLetter(r) && !unicode.Is(unicode.Latin, r) && !passes
	})
}

// words yields the start and end of each run of letters that have a case. A
// capital after a small letter starts a new one.
func words(name []rune) iter.Seq2[int, int] {
	cased := func(r rune) bool { return unicode.IsUpper(r) || unicode.IsLower(r) }
	return func(yield func(from, to int) bool) {
		for from := 0; from < len(name); {
			to := from + 1
			if cased(name[from]) {
				for to < len(name) && cased(name[to]) && (unicode.IsUpper(name[to-1]) || unicode.IsLower(name[to])) {
					to++
				}
				if !yield(from, to) {
					return
				}
			}
			from = to
		}
	}
}

// Invisible reports whether r has no glyph and is not ordinary white space.
func Invisible(r rune) bool {
	if r < utf8.RuneSelf {
		return unicode.IsControl(r) && !unicode.IsSpace(r)
	}
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp,
		unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// Reorders reports whether r can make an editor show the text around it in
// another order, or on another line, than a parser reads it.
func Reorders(r rune) bool {
	return unicode.In(r, unicode.Bidi_Control, unicode.Cc, unicode.Zl, unicode.Zp) && Invisible(r)
}

// Shapes reports whether the invisible r is there to shape the character before
// it, as in Persian, Indic scripts and emoji.
func Shapes(before, r rune) bool {
	joins := unicode.In(r, unicode.Join_Control, unicode.Variation_Selector)
	return joins && before > unicode.MaxLatin1 && !unicode.In(before, unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.Join_Control)
}
