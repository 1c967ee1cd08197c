package group

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	bls "github.com/cloudflare/circl/ecc/bls12381"
	"github.com/cloudflare/circl/ecc/bls12381/ff"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

const testDomain Domain = "TEST"

func TestLayout(t *testing.T) {
	var check func(reflect.Type)
	check = func(typ reflect.Type) {
		switch typ.Kind() {
		case reflect.Uint64:
		case reflect.Array:
			check(typ.Elem())
		case reflect.Struct:
			for field := range typ.Fields() {
				check(field.Type)
			}
		default:
			t.Errorf("a point holds a %v, which words must not copy", typ)
		}
	}
	check(reflect.TypeFor[G1]())
	check(reflect.TypeFor[G2]())
	check(reflect.TypeFor[GT]())

	for view, point := range map[reflect.Type]reflect.Type{reflect.TypeFor[projective](): reflect.TypeFor[G1](), reflect.TypeFor[projective2](): reflect.TypeFor[G2]()} {
		for field := range view.Fields() {
			if theirs := point.Field(field.Index[0]); theirs.Name != field.Name || theirs.Type != field.Type {
				t.Errorf("a %v has %v in place of %v", point, theirs, field)
			}
		}
	}
	var seven ff.Fp
	if seven.SetUint64(7); toCircl(new(fp.NewElement(7))) != seven {
		t.Error("the two libraries hold a field element differently")
	}
	if f := reflect.TypeFor[GT]().Field(0); !f.Type.ConvertibleTo(reflect.TypeFor[ff.Fp12]()) {
		t.Errorf("a GT starts with %v", f)
	}
}

func TestReduceAgreesWithBigIntegers(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	b := bytes.Repeat([]byte{0xff}, WideSize)
	for range 100 {
		var want Scalar
		want.SetBytes(b)
		if got := Reduce(b); got != want {
			t.Fatalf("Reduce(%x) = %v, want %v", b, got, want)
		}
		_, _ = random.Read(b)
	}
}

func TestTablesAgreeWithCircl(t *testing.T) {
	minusOne := SmallScalar(1)
	minusOne.Neg()
	scalars := []Scalar{{}, minusOne, RandomScalar(), RandomScalar()}
	for k, bit := SmallScalar(1), 0; bit < 255; bit++ {
		scalars = append(scalars, k)
		k.Add(&k, &k)
	}
	var h G1
	h.Hash([]byte("Doctor"), []byte(testDomain))
	for i, k := range scalars {
		l := scalars[(i+1)%len(scalars)]
		var want, other G1
		want.ScalarMult(&k, &h)
		if got := testDomain.Hash("Doctor").Mul(&k); !got.IsEqual(&want) {
			t.Fatalf("G1 differs at %v", k)
		}
		other.ScalarMult(&l, bls.G1Generator())
		want.Add(&want, &other)
		if got := testDomain.Hash("Doctor").MulAdd(&k, G1Generator(), &l); !got.IsEqual(&want) {
			t.Fatalf("MulAdd differs at %v, %v", k, l)
		}
		var want2 G2
		want2.ScalarMult(&k, bls.G2Generator())
		if got := G2Generator().Mul(&k); !got.IsEqual(&want2) {
			t.Fatalf("G2 differs at %v", k)
		}
		if i < 8 {
			var want GT
			y := PublicKey(&scalars[2])
			if want.Exp(y, &k); !want.IsEqual(new(NewGTTable(y).Mul(&k))) {
				t.Fatalf("GT differs at %v", k)
			}
		}
	}
}

// The division in recode has its edges where (k + offset)/2 is near a multiple of z².
func TestDigitsStandForTheScalar(t *testing.T) {
	order := new(big.Int).SetBytes(bls.Order())
	z2 := new(big.Int).SetUint64(0xd201000000010000)
	z2.Mul(z2, z2)
	offset, _ := recoding()
	scalars := []Scalar{RandomScalar(), RandomScalar()}
	for _, multiple := range []*big.Int{big.NewInt(0), big.NewInt(1), big.NewInt(2), new(big.Int).Rsh(z2, 1), new(big.Int).Sub(z2, big.NewInt(1))} {
		for off := range int64(3) {
			n := new(big.Int).Mul(multiple, z2)
			var k Scalar
			k.SetBytes(n.Mod(n.Add(n, big.NewInt(off-1)), order).Bytes())
			k.Add(&k, &k)
			k.Sub(&k, &offset)
			scalars = append(scalars, k)
		}
	}
	for _, k := range scalars {
		d, sum := recode(&k), new(big.Int)
		for half, weight := range []*big.Int{big.NewInt(1), z2} {
			for i := range teeth * spacing {
				term := new(big.Int).Lsh(weight, uint(i))
				if d[half][i/64]>>(i%64)&1 == 0 {
					term.Neg(term)
				}
				sum.Add(sum, term)
			}
		}
		if sum.Mod(sum, order).Cmp(new(big.Int).SetBytes(EncodeScalar(&k))) != 0 {
			t.Errorf("the digits of %v stand for %x", k, sum)
		}
	}
}

// DecodeGT raises an unchecked element to a power. If circl took to cyclotomic
// squaring there, the result would mean nothing for just those that must fail.
func TestExpIsRightOutsideTheGroup(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	var f, want ff.Fp12
	for i := range 12 {
		_ = f[i/6][i/2%3][i%2].Random(random)
	}
	k := RandomScalar()
	want.SetOne()
	for _, b := range EncodeScalar(&k) {
		for i := 7; i >= 0; i-- {
			if want.Mul(&want, &want); b>>i&1 == 1 {
				want.Mul(&want, &f)
			}
		}
	}
	var z GT
	encoded, _ := f.MarshalBinary()
	if err := z.UnmarshalBinary(encoded); err != nil {
		t.Fatal(err)
	}
	z.Exp(&z, &k)
	if wanted, _ := want.MarshalBinary(); !bytes.Equal(EncodeGT(&z), wanted) {
		t.Error("Gt.Exp is not exponentiation in Fp12, so DecodeGT is unsound")
	}

	// An element of the cyclotomic subgroup, but not of order r.
	var c ff.Cyclo6
	ff.EasyExponentiation(&c, &f)
	if encoded, _ = ff.Fp12(c).MarshalBinary(); DecodeGT(&z, encoded) == nil {
		t.Error("an element of the wrong order was accepted")
	}
}

func TestBatchesAgreeWithCircl(t *testing.T) {
	points := make([]G1, 20)
	for i := range points {
		k := RandomScalar()
		points[i] = G1Generator().Mul(&k)
	}
	points[7].SetIdentity()
	for i, encoded := range EncodeG1s(points) {
		if !bytes.Equal(encoded, points[i].BytesCompressed()) {
			t.Errorf("point %d is encoded as %x", i, encoded)
		}
		var p G1
		if err := decompress(&p, encoded); (err == nil && p.IsEqual(&points[i])) != (i != 7) {
			t.Errorf("point %d is decoded as %v, %v", i, p, err)
		}

		k, one := RandomScalar(), SmallScalar(1)
		var q G2
		if want := G2Generator().Mul(&k); decodePublicG2(&q, want.BytesCompressed()) != nil || !q.IsEqual(&want) {
			t.Errorf("%v is decoded as %v", want, q)
		}
		name := encoded[:i]
		if p.Hash(name, []byte(testDomain)); !p.IsEqual(new(testDomain.Hash(string(name)).Mul(&one))) {
			t.Errorf("the libraries hash %x differently", name)
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	ForgetHashes()
	first := testDomain.Hash("first")
	if testDomain.Hash("first") != first {
		t.Error("a hash was not kept")
	}
	Each(CacheSize, func(i int) { testDomain.Hash(strconv.Itoa(i)) })
	if again := testDomain.Hash("first"); again == first || *again != *first || len(cache.tables) != CacheSize {
		t.Errorf("the oldest hash was not dropped and rebuilt; the cache holds %d", len(cache.tables))
	}
}

func TestPairProduct(t *testing.T) {
	var p []*G1
	var q []*G2
	var want GT
	want.SetIdentity()
	for i := range 8 {
		k := SmallScalar(i) // the identity comes first
		a, l := G1Generator().Mul(&k), RandomScalar()
		b := G2Generator().Mul(&l)
		p, q = append(p, &a), append(q, &b)
		want.Mul(&want, bls.Pair(&a, &b))
		if !PairProduct(p, q).IsEqual(&want) {
			t.Errorf("wrong product of %d", len(p))
		}
	}
}

// smallX returns the compressed encoding of the first x from 1 up for which
// x³ + b is, or is not, a square. A point found so is outside the subgroup.
func smallX(size int, onCurve bool) []byte {
	for x := uint64(1); ; x++ {
		var y2, y ff.Fp2
		y2[0].SetUint64(x*x*x + 4)
		square := y[0].Sqrt(&y2[0])
		if size == G2Size {
			y2[1].SetUint64(4)
			square = y.Sqrt(&y2)
		}
		if (square == 1) == onCurve {
			b := new(big.Int).SetUint64(x).FillBytes(make([]byte, size))
			b[0] = 0x80
			return b
		}
	}
}

func TestDecodingIsStrict(t *testing.T) {
	bad := func(size int, valid, uncompressed []byte) map[string][]byte {
		return map[string][]byte{
			"identity":         append([]byte{0xc0}, make([]byte, size-1)...),
			"off the curve":    smallX(size, false),
			"outside subgroup": smallX(size, true),
			"unreduced":        append([]byte{0x9f}, bytes.Repeat([]byte{0xff}, size-1)...),
			"uncompressed":     uncompressed,
			"short":            valid[:size-1],
			"flag cleared":     append([]byte{valid[0] &^ 0x80}, valid[1:]...),
			"all flags":        append([]byte{valid[0] | 0xe0}, valid[1:]...),
		}
	}
	g1, g2 := bls.G1Generator(), bls.G2Generator()
	gt := bls.Pair(g1, g2)
	var one GT
	one.SetIdentity()
	outside := EncodeGT(gt)
	outside[GTSize-1] ^= 1
	k := RandomScalar()
	for name, tc := range map[string]struct {
		decode func([]byte) error
		good   []byte
		bad    map[string][]byte
	}{
		"G1": {func(b []byte) error { return DecodeG1(new(G1), b) }, g1.BytesCompressed(), bad(G1Size, g1.BytesCompressed(), g1.Bytes())},
		"G1 as a summand": {func(b []byte) error {
			var p G1
			if err := decompress(&p, b); err != nil || p.IsOnG1() {
				return err
			}
			return ErrElement
		}, g1.BytesCompressed(), bad(G1Size, g1.BytesCompressed(), g1.Bytes())},
		"G2":                 {func(b []byte) error { return DecodeG2(new(G2), b) }, g2.BytesCompressed(), bad(G2Size, g2.BytesCompressed(), g2.Bytes())},
		"G2 of a ciphertext": {func(b []byte) error { return decodePublicG2(new(G2), b) }, g2.BytesCompressed(), bad(G2Size, g2.BytesCompressed(), g2.Bytes())},
		"GT": {func(b []byte) error { return DecodeGT(new(GT), b) }, EncodeGT(gt), map[string][]byte{
			"identity": EncodeGT(&one), "zero": make([]byte, GTSize), "outside subgroup": outside, "long": append(EncodeGT(gt), 0),
		}},
		"scalar": {func(b []byte) error { return DecodeScalar(new(Scalar), b) }, EncodeScalar(&k), map[string][]byte{
			"zero": make([]byte, ScalarSize), "order": bls.Order(), "unreduced": bytes.Repeat([]byte{0xff}, ScalarSize), "short": {1},
		}},
	} {
		if err := tc.decode(tc.good); err != nil {
			t.Errorf("%s: valid element: %v", name, err)
		}
		for why, b := range tc.bad {
			if tc.decode(b) == nil {
				t.Errorf("%s: accepted: %s", name, why)
			}
		}
	}
}

func BenchmarkG1Mul(b *testing.B) {
	k := RandomScalar()
	b.Run("circl", func(b *testing.B) {
		for b.Loop() {
			new(G1).ScalarMult(&k, bls.G1Generator())
		}
	})
	b.Run("new table", func(b *testing.B) {
		for b.Loop() {
			newTable(&g1Law, *bls.G1Generator()).Mul(&k)
		}
	})
	b.Run("kept table", func(b *testing.B) {
		for b.Loop() {
			G1Generator().Mul(&k)
		}
	})
}
