//go:build !windows

package main

import "os"

// enableEscapes reports whether the terminal f understands ANSI escapes.
func enableEscapes(*os.File) bool { return true }
