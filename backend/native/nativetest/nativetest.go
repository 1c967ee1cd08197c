// Package nativetest serves benchmarks of package native.
package nativetest

import "github.com/abec/abec/backend/native/internal/group"

// ForgetHashes empties the process's cache of hashed attributes, so that the
// next operation costs what it does in a new process.
func ForgetHashes() { group.ForgetHashes() }
