// Package basic holds the two small functions that every optimiser needs. The
// prover keeps its own, so that it shares no code with what it checks.
package basic

import "github.com/abec/abec/compiler/circuit"

// Mix is the finaliser of SplitMix64.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Dual returns OR for AND and AND for OR.
func Dual(kind circuit.Kind) circuit.Kind {
	if kind == circuit.KindAnd {
		return circuit.KindOr
	}
	return circuit.KindAnd
}
