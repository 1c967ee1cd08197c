package group

import (
	"sync"
	"unsafe"

	"github.com/cloudflare/circl/ecc/bls12381/ff"
)

type element interface{ G1 | G2 | GT }

// law is a group's arithmetic, written additively. circl's formulas are
// complete: they have no special case for the identity or for equal points, and
// so no branch.
type law[T any] struct {
	add    func(sum, p, q *T)
	double func(*T)
	negate func(*T)
	// timesZ2 multiplies an element of order r by z², at the cost of a field
	// operation or two.
	timesZ2 func(*T)
}

var (
	g1Law = law[G1]{(*G1).Add, (*G1).Double, (*G1).Neg, func(p *G1) {
		c := coordinates(p)
		c.x.Mul(&c.x, &cubeRoots()[0])
		p.Neg()
	}}
	g2Law = law[G2]{(*G2).Add, (*G2).Double, (*G2).Neg, func(p *G2) {
		x := &coordinates2(p).x
		x[0].Mul(&x[0], &cubeRoots()[1])
		x[1].Mul(&x[1], &cubeRoots()[1])
		p.Neg()
	}}
	gtLaw = law[GT]{(*GT).Mul, func(y *GT) { y.Sqr(y) }, func(y *GT) { y.Inv(y) }, func(y *GT) {
		f := (*ff.Fp12)(unsafe.Pointer(y)) // p ≡ z modulo r
		f.Frob(f)
		f.Frob(f)
	}}
)

// cubeRoots returns the two primitive cube roots β of 1 in Fp. The map from
// (x, y) to (βx, y) multiplies by −z²: in G1 with the first, in G2 with the second.
var cubeRoots = sync.OnceValue(func() *[2]ff.Fp {
	var beta [2]ff.Fp
	_ = beta[0].SetString("0x5f19672fdf76ce51ba69c6076a0f77eaddb3a93be6f89688de17d813620a00022e01fffffffefffe") // well formed
	beta[1].Sqr(&beta[0])
	return &beta
})

// projective is the point (x/z, y/z), and is how circl lays out a G1.
type projective struct{ x, y, z ff.Fp }

// coordinates views p's coordinates, which circl does not export. TestLayout
// checks this view and the package's others.
func coordinates(p *G1) *projective { return (*projective)(unsafe.Pointer(p)) }

type projective2 struct{ x, y, z ff.Fp2 }

func coordinates2(p *G2) *projective2 { return (*projective2)(unsafe.Pointer(p)) }
