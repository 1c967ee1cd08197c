// Libabec is abec as a C library. abec.h documents it, and the Makefile beside
// it builds and installs it.
//
// This package only moves values between C and Go; package api does the work.
package main

/*
#include <stdlib.h>
#include <string.h>
#include "abec.h"

// Go has no const. With these names, the functions that cgo exports to abec.c
// have the types of their namesakes in abec.h.
typedef const char const_char;
typedef const abec_option const_option;
*/
import "C"

import (
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"github.com/abec/abec/backend"
	"github.com/abec/abec/cgo/libabec/internal/api"
	"github.com/abec/abec/lang"
)

func main() {}

//export go_abec_compile
func go_abec_compile(source *C.const_char, size C.size_t, options *C.const_option) *C.abec_result {
	return newResult(api.Compile(goText(source, size), goOptions(options)))
}

//export go_abec_attrs
func go_abec_attrs(list *C.const_char, listSize C.size_t, schema *C.const_char, schemaSize C.size_t, options *C.const_option) *C.abec_result {
	declarations := goText(schema, schemaSize)
	if schema == nil && schemaSize == 0 {
		declarations = new("")
	}
	return newResult(api.Attrs(goText(list, listSize), declarations, goOptions(options)))
}

//export go_abec_eval
func go_abec_eval(source *C.const_char, sourceSize C.size_t, list *C.const_char, listSize C.size_t, options *C.const_option) *C.abec_result {
	return newResult(api.Eval(goText(source, sourceSize), goText(list, listSize), goOptions(options)))
}

//export go_abec_lint
func go_abec_lint(source *C.const_char, size C.size_t, options *C.const_option) *C.abec_result {
	return newResult(api.Lint(goText(source, size), goOptions(options)))
}

// The version stays pinned in Go's heap: in C's, the host's leak checker would
// report it.
var (
	pins    runtime.Pinner
	version = sync.OnceValue(func() *C.char {
		text := &[]byte(backend.Version() + "\x00")[0]
		pins.Pin(text)
		return (*C.char)(unsafe.Pointer(text))
	})
)

//export go_abec_version
func go_abec_version() *C.const_char { return version() }

// goText copies a text, or returns nil for NULL. Of one that is too large it
// copies just enough for package lang to refuse.
func goText(text *C.char, size C.size_t) *string {
	const enough = lang.MaxSourceSize + 1
	if text == nil {
		return nil
	}
	if size == C.ABEC_STRLEN {
		size = C.strnlen(text, enough)
	}
	return new(strings.Clone(unsafe.String((*byte)(unsafe.Pointer(text)), min(size, enough))))
}

func goOptions(o *C.abec_option) (options []api.Option) {
	for ; o != nil && o.name != nil; o = (*C.abec_option)(unsafe.Add(unsafe.Pointer(o), C.sizeof_abec_option)) {
		options = append(options, api.Option{Name: C.GoString(o.name), Value: goText(o.value, C.ABEC_STRLEN)})
	}
	return options
}

var statuses = [...]C.int{api.OK: C.ABEC_OK, api.No: C.ABEC_NO, api.BadInput: C.ABEC_BAD_INPUT, api.InternalError: C.ABEC_INTERNAL_ERROR}

// newResult copies r to C's heap, for abec_free in abec.c to release.
func newResult(r api.Result) *C.abec_result {
	out := alloc[C.abec_result](1)
	*out = C.abec_result{
		status: statuses[r.Status], message: C.CString(r.Message),
		text: C.CString(r.Text), text_size: C.size_t(len(r.Text)),
		shares_before: C.size_t(r.Before), shares_after: C.size_t(r.After), lower_bound: C.size_t(r.LowerBound),
	}
	if r.Proved {
		out.proved = 1
	}
	if n := len(r.Diagnostics); n > 0 {
		out.diagnostics, out.diagnostic_count = alloc[*C.abec_diagnostic](n), C.size_t(n)
		for i, d := range r.Diagnostics {
			unsafe.Slice(out.diagnostics, n)[i] = newDiagnostic(d)
		}
	}
	return out
}

func newDiagnostic(d lang.Diagnostic) *C.abec_diagnostic {
	out := alloc[C.abec_diagnostic](1)
	*out = C.abec_diagnostic{
		file: C.CString(d.File), severity: C.CString(string(d.Severity)), code: C.CString(d.Code),
		message: C.CString(d.Message), hint: C.CString(d.Hint),
		start: position(d.Span.Start), end: position(d.Span.End),
	}
	return out
}

func position(p lang.Pos) C.abec_position {
	return C.abec_position{offset: C.size_t(p.Offset), line: C.size_t(p.Line), column: C.size_t(p.Column)}
}

// alloc returns n values in C's heap. They are zeroed, because Go's write
// barrier reads the pointer that an assignment replaces.
func alloc[T any](n int) *T {
	var value T
	return (*T)(C.CBytes(make([]byte, n*int(unsafe.Sizeof(value)))))
}
