package anneal

import "math/bits"

// The loops over words. Reslicing first lets the compiler drop their bounds checks.

func countTwo(once, twice, a, b []uint64) {
	twice, a, b = twice[:len(once)], a[:len(once)], b[:len(once)]
	for i := range once {
		once[i], twice[i] = a[i]|b[i], a[i]&b[i]
	}
}

func countOneMore(once, twice, a []uint64) {
	twice, a = twice[:len(once)], a[:len(once)]
	for i, w := range once {
		twice[i] |= w & a[i]
		once[i] = w | a[i]
	}
}

func intersect(out, a, b []uint64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] & b[i]
	}
}

func unite(out, a, b []uint64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] | b[i]
	}
}

func subtract(out, a, b []uint64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] &^ b[i]
	}
}

func countBits(a []uint64) int {
	n := 0
	for _, w := range a {
		n += bits.OnesCount64(w)
	}
	return n
}

func countCommon(a, b []uint64) int {
	b = b[:len(a)]
	n := 0
	for i, w := range a {
		n += bits.OnesCount64(w & b[i])
	}
	return n
}
