package backend

import "runtime/debug"

const modulePath = "github.com/abec/abec"

// version is set by the linker in release builds.
var version string

// Version returns the version of abec that the program was built with, or
// "devel" if the build did not record one.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == modulePath && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
