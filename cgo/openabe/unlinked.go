//go:build !openabe || !cgo

package openabe

func link() (binding, error) { return nil, ErrNotLinked }
