package openabe

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"log"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"
)

func TestMain(m *testing.M) {
	// The leaves that OpenABE spends on a date depend on the time zone.
	if err := os.Setenv("TZ", "UTC"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

// need returns the linked library, or skips a test in a build without one.
func need(tb testing.TB) *Library {
	tb.Helper()
	lib, err := Open()
	if errors.Is(err, ErrNotLinked) {
		tb.Skip("needs OpenABE and -tags openabe")
	}
	return sure(lib, err)(tb)
}

func sure[T any](v T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return v
	}
}

func authority(tb testing.TB, scheme Scheme) *Context {
	tb.Helper()
	c := sure(need(tb).Setup(scheme))(tb)
	tb.Cleanup(c.Close)
	return c
}

func errorOf[T any](_ T, err error) error { return err }

func TestOpenSaysHowToLink(t *testing.T) {
	if _, err := Open(); !errors.Is(err, ErrNotLinked) {
		t.Skip("this build links OpenABE")
	} else if !strings.Contains(err.Error(), "-tags openabe") {
		t.Errorf("got %q", err)
	}
}

func TestGeneratorCheck(t *testing.T) {
	digest := func(b []byte) []byte { return new(sha256.Sum256(b))[:] }
	calls := byte(0)
	for want, generate := range map[string]func(seed []byte) []byte{
		"<nil>":             digest,
		"too few bytes":     func(seed []byte) []byte { return digest(seed)[:3] },
		"repeats one block": func(seed []byte) []byte { return bytes.Repeat(digest(seed)[:16], 2) },
		"ignores its seed":  func([]byte) []byte { return digest(nil) },
		"its seed alone":    func([]byte) []byte { calls++; return digest([]byte{calls}) },
	} {
		err := checkGenerator(func(seed []byte, _ int) ([]byte, error) { return generate(seed), nil })
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDayZeroIsRefused(t *testing.T) {
	east, west := time.FixedZone("", 9*3600), time.FixedZone("", -5*3600)
	for _, tc := range []struct {
		policy  string
		zone    *time.Location
		refused bool
	}{
		{"D >= Jan 1, 1970", time.UTC, true},
		{"a and D<January 01 ,1970", west, true},
		{"D = Jan 1-3, 1970", time.UTC, true},
		{"D >= Jan 1#32, 1970", time.UTC, true},
		{"D >= Jan 2, 1970", east, true},
		{"D >= Jan 2, 1970", time.UTC, false},
		{"D <= Jan 1, 1970 or D = Jan 1, 1970 or D > Jan 1, 1970", time.UTC, false},
		{"D >= Jan 11, 1970 or D >= Jan 1, 19700", time.UTC, false},
	} {
		if err := checkDayZero(tc.policy, tc.zone); (err != nil) != tc.refused {
			t.Errorf("%s: got %v", tc.policy, err)
		}
	}
}

func TestKeysSurviveExport(t *testing.T) {
	for scheme, in := range map[Scheme]struct{ key, allowed, denied string }{
		KP: {"a and x > 5#4", "a|x=6#4", "a|x=5#4"},
		CP: {"a|x=6#4", "a and x > 5#4", "a and x > 6#4"},
	} {
		first := authority(t, scheme)
		public, master := sure(first.ExportPublic())(t), sure(first.ExportMaster())(t)
		issuer := sure(need(t).Import(scheme, public, master))(t)
		defer issuer.Close()
		user := sure(need(t).Import(scheme, public, nil))(t)
		defer user.Close()

		key := sure(user.ImportKey(sure(sure(issuer.Keygen(in.key))(t).Export())(t)))(t)
		message := []byte("with a \x00 in it")
		if got := sure(user.Decrypt(key, sure(first.Encrypt(in.allowed, message))(t)))(t); !bytes.Equal(got, message) {
			t.Errorf("%s: decrypted %q", scheme, got)
		}
		for name, ciphertext := range map[string][]byte{
			"denied":            sure(user.Encrypt(in.denied, message))(t),
			"another authority": sure(authority(t, scheme).Encrypt(in.allowed, message))(t),
			"truncated":         sure(user.Encrypt(in.allowed, message))(t)[:100],
			"empty":             nil,
		} {
			if _, err := user.Decrypt(key, ciphertext); !errors.Is(err, ErrDenied) {
				t.Errorf("%s, %s: got %v", scheme, name, err)
			}
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	lib, c, closed := need(t), authority(t, KP), authority(t, KP)
	key, orphan, gone := sure(c.Keygen("a"))(t), sure(closed.Keygen("a"))(t), sure(c.Keygen("a"))(t)
	gone.Close()
	closed.Close()
	orphan.Close()
	user := sure(lib.Import(KP, sure(c.ExportPublic())(t), nil))(t)
	defer user.Close()

	for i, tc := range []struct {
		err  error
		want string
	}{
		{errorOf(lib.Leaves("a and")), "syntax error"},
		{errorOf(lib.Leaves("")), "invalid policy"},
		{errorOf(lib.Leaves("Café and Admin")), "would ignore everything from 'é'"},
		{errorOf(lib.Satisfies("a", "a\x00|b")), "would ignore"},
		{errorOf(lib.Satisfies("a", "|")), "invalid attribute list"},
		{errorOf(lib.Setup("XY-ABE")), "unrecognized scheme"},
		{errorOf(lib.Import(KP, []byte("no key"), nil)), "OpenABE: "},
		{errorOf(c.Keygen("x > 0")), "with 0"},
		{errorOf(c.Keygen("Café and Admin")), "would ignore"},
		{errorOf(c.ImportKey(nil)), "OpenABE: "},
		{errorOf(c.Encrypt("a and b", probe)), "syntax error"},
		{errorOf(c.Encrypt("a", nil)), "empty message"},
		{errorOf(c.Decrypt(nil, probe)), "another context"},
		{errorOf(c.Decrypt(gone, probe)), "closed"},
		{errorOf(user.Decrypt(key, probe)), "another context"},
		{errorOf(user.Keygen("a")), "without a master key"},
		{errorOf(user.ExportMaster()), "without a master key"},
		{errorOf(closed.Encrypt("a", probe)), "closed"},
		{errorOf(orphan.Export()), "closed"},
	} {
		if tc.err == nil || !strings.Contains(tc.err.Error(), tc.want) {
			t.Errorf("case %d: got %v, want %q", i, tc.err, tc.want)
		}
	}
}

func TestAnyThreadMayCall(t *testing.T) {
	c := authority(t, KP)
	var callers sync.WaitGroup
	for i := range 8 {
		callers.Go(func() {
			runtime.LockOSThread() // a thread that OpenABE has never seen
			mine := fmt.Sprint("user", i)
			key, err := c.Keygen(mine)
			if err != nil {
				t.Error(err)
				return
			}
			for _, list := range []string{mine, "other"} {
				if opened, err := c.opens(key, list); err != nil || opened != (list == mine) {
					t.Errorf("the key for %s on %s: got %v, %v", mine, list, opened, err)
				}
			}
		})
	}
	callers.Wait()
}
