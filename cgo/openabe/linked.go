//go:build openabe && cgo

package openabe

/*
#cgo CXXFLAGS: -std=c++11 -DSSL_LIB_INIT -w
#cgo LDFLAGS: -lopenabe -lrelic -lrelic_ec -lssl -lcrypto -lgmp
#include <stdlib.h>
#include "shim.h"
*/
import "C"

import (
	"bytes"
	"errors"
	"runtime"
	"strings"
	"unsafe"
)

// linked is the binding to a real libopenabe. OpenABE keeps its curve in
// thread-local state that one call sets and later calls rely on, while
// goroutines move between threads, so one thread of its own makes every call.
type linked struct{ calls chan func() }

func link() (binding, error) {
	l := &linked{calls: make(chan func())}
	go func() {
		runtime.LockOSThread()
		for call := range l.calls {
			call()
		}
	}()
	_, _, err := l.do(func() C.oabe_result { return C.oabe_init() })
	return l, err
}

// do makes a call on the library's thread and takes over its result.
func (l *linked) do(call func() C.oabe_result) (number int, data []byte, err error) {
	done := make(chan C.oabe_result, 1)
	l.calls <- func() { done <- call() }
	r := <-done
	defer C.free(unsafe.Pointer(r.data))
	data = bytes.Clone(unsafe.Slice((*byte)(unsafe.Pointer(r.data)), r.size))
	if r.failed != 0 {
		return 0, nil, libraryError(string(data))
	}
	return int(r.number), data, nil
}

// libraryError puts the lines of OpenABE's complaint on one line.
func libraryError(complaint string) error {
	lines := strings.FieldsFunc(complaint, func(r rune) bool { return r == '\n' })
	if len(lines) == 0 {
		return errors.New("OpenABE failed without a message")
	}
	return errors.New("OpenABE: " + strings.Join(lines, ": "))
}

func (l *linked) run(call func() C.oabe_result) error {
	_, _, err := l.do(call)
	return err
}

func (l *linked) fetch(call func() C.oabe_result) ([]byte, error) {
	_, data, err := l.do(call)
	return data, err
}

func text(s string) C.oabe_bytes {
	return C.oabe_bytes{data: (*C.char)(unsafe.Pointer(unsafe.StringData(s))), size: C.size_t(len(s))}
}

func raw(b []byte) C.oabe_bytes {
	return C.oabe_bytes{data: (*C.char)(unsafe.Pointer(unsafe.SliceData(b))), size: C.size_t(len(b))}
}

func (l *linked) generate(entropy []byte, size int) ([]byte, error) {
	return l.fetch(func() C.oabe_result { return C.oabe_generate(raw(entropy), C.size_t(size)) })
}

func (l *linked) leaves(policy string) (int, error) {
	n, _, err := l.do(func() C.oabe_result { return C.oabe_leaves(text(policy)) })
	return n, err
}

func (l *linked) satisfies(policy, attrs string) (bool, error) {
	n, _, err := l.do(func() C.oabe_result { return C.oabe_satisfies(text(policy), text(attrs)) })
	return n != 0, err
}

func (l *linked) newKeystore(scheme Scheme) (keystore, error) {
	var c *C.oabe_context
	//nolint:gocritic // it objects to the pointer check that cgo generates
	if err := l.run(func() C.oabe_result { return C.oabe_new(text(string(scheme)), &c) }); err != nil {
		return nil, err
	}
	return linkedKeystore{l, c}, nil
}

type linkedKeystore struct {
	lib *linked
	c   *C.oabe_context
}

var keyKinds = [...]C.oabe_key_kind{publicKey: C.OABE_PUBLIC, masterKey: C.OABE_MASTER, userKey: C.OABE_USER}

func (s linkedKeystore) setup() error {
	return s.lib.run(func() C.oabe_result { return C.oabe_setup(s.c) })
}

func (s linkedKeystore) keygen(id, input string) error {
	return s.lib.run(func() C.oabe_result { return C.oabe_keygen(s.c, text(id), text(input)) })
}

func (s linkedKeystore) deleteKey(id string) error {
	return s.lib.run(func() C.oabe_result { return C.oabe_delete_key(s.c, text(id)) })
}

func (s linkedKeystore) encrypt(input string, plaintext []byte) ([]byte, error) {
	return s.lib.fetch(func() C.oabe_result { return C.oabe_encrypt(s.c, text(input), raw(plaintext)) })
}

func (s linkedKeystore) decrypt(id string, ciphertext []byte) ([]byte, bool, error) {
	opened, plaintext, err := s.lib.do(func() C.oabe_result { return C.oabe_decrypt(s.c, text(id), raw(ciphertext)) })
	return plaintext, opened != 0, err
}

func (s linkedKeystore) exportKey(kind keyKind, id string) ([]byte, error) {
	return s.lib.fetch(func() C.oabe_result { return C.oabe_export(s.c, keyKinds[kind], text(id)) })
}

func (s linkedKeystore) importKey(kind keyKind, id string, blob []byte) error {
	return s.lib.run(func() C.oabe_result { return C.oabe_import(s.c, keyKinds[kind], text(id), raw(blob)) })
}

func (s linkedKeystore) free() {
	s.lib.calls <- func() { C.oabe_free(s.c) }
}
