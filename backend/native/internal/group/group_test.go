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
)

func TestPointsArePlainWords(t *testing.T) {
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
			t.Errorf("a point holds a %v, which limbs must not copy", typ)
		}
	}
	check(reflect.TypeFor[G1]())
	check(reflect.TypeFor[G2]())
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
	h.Hash([]byte("Doctor"), []byte(hashDomain))
	for i, k := range scalars {
		l := scalars[(i+1)%len(scalars)]
		var want, other G1
		want.ScalarMult(&k, &h)
		if got := Hash("Doctor").Mul(&k); !got.IsEqual(&want) {
			t.Fatalf("G1 differs at %v", k)
		}
		other.ScalarMult(&l, bls.G1Generator())
		want.Add(&want, &other)
		if got := Hash("Doctor").MulAdd(&k, G1Generator(), &l); !got.IsEqual(&want) {
			t.Fatalf("MulAdd differs at %v, %v", k, l)
		}
		var want2 G2
		want2.ScalarMult(&k, bls.G2Generator())
		if got := G2Generator().Mul(&k); !got.IsEqual(&want2) {
			t.Fatalf("G2 differs at %v", k)
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	ForgetHashes()
	first := Hash("first")
	if Hash("first") != first {
		t.Error("a hash was not kept")
	}
	Each(CacheSize, func(i int) { Hash(strconv.Itoa(i)) })
	if again := Hash("first"); again == first || *again != *first || len(cache.tables) != CacheSize {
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
		"G2": {func(b []byte) error { return DecodeG2(new(G2), b) }, g2.BytesCompressed(), bad(G2Size, g2.BytesCompressed(), g2.Bytes())},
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
			newTable(*bls.G1Generator()).Mul(&k)
		}
	})
	b.Run("kept table", func(b *testing.B) {
		for b.Loop() {
			G1Generator().Mul(&k)
		}
	})
}
