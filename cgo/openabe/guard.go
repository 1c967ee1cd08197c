package openabe

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"
	"unicode/utf8"
)

// checkText refuses a policy or list that OpenABE would misread without a word,
// or never finish reading.
func checkText(texts ...string) error {
	for _, s := range texts {
		if err := checkASCII(s); err != nil {
			return err
		}
		if err := checkDayZero(s, time.Local); err != nil {
			return err
		}
	}
	return nil
}

// checkASCII refuses the bytes that OpenABE's scanner takes for the end of the
// input: "Café and Admin" would give a key for "Caf".
func checkASCII(s string) error {
	i := strings.IndexFunc(s, func(r rune) bool { return r == 0 || r >= utf8.RuneSelf })
	if i < 0 {
		return nil
	}
	r, _ := utf8.DecodeRuneInString(s[i:])
	return fmt.Errorf("OpenABE would ignore everything from %q at byte %d on; the openabe-bits target can spell any name", r, i)
}

// nearEpoch matches a lower bound, a strict upper bound or a range that starts
// on one of the first two days of 1970.
var nearEpoch = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:(?:>=|<)` + earlyDay + `|=` + earlyDay + `-[\s\d#]+),\s*0*1970\b`)
})

const earlyDay = `\s*Jan(?:uary)?\s+0*([12])\s*(?:#\s*0*32\s*)?`

// checkDayZero refuses "before day 0" and "from day 0", on which OpenABE's
// parser loops for ever. It counts days in the local time zone, so east of
// Greenwich day 0 is January 2.
func checkDayZero(s string, zone *time.Location) error {
	if !strings.Contains(s, "1970") {
		return nil
	}
	for _, m := range nearEpoch().FindAllStringSubmatch(s, -1) {
		day := int((m[1] + m[2])[0] - '0')
		midnight := time.Date(1970, time.January, day, 0, 0, 0, 0, zone).Unix()
		if midnight >= 0 && midnight < 24*60*60 {
			return fmt.Errorf("OpenABE never finishes parsing %q", m[0])
		}
	}
	return nil
}
