package native

import (
	"bytes"
	"crypto/sha3"
	"math/big"
	"math/bits"
	"testing"

	bls "github.com/cloudflare/circl/ecc/bls12381"
)

// This file follows docs/gates.md without package span.

// specMatrix returns the rows of the gate with the given description.
func specMatrix(description []byte) (rows [][]bls.Scalar) {
	kind, total := description[0], int(description[1])
	var pairs [][2]int
	sum := 0
	for rest := description[2:]; len(rest) > 0; rest = rest[2:] {
		pairs, sum = append(pairs, [2]int{int(rest[0]), int(rest[1])}), sum+int(rest[1])
	}
	columns := func(from, to int) uint64 { return (1<<to - 1) &^ (1<<from - 1) }
	var masks []uint64
	target, start := uint64(1), 0
	for i, p := range pairs {
		count, mask := p[0], columns(0, p[1])
		switch {
		case kind == 2:
			mask, start = columns(start, pairs[len(pairs)-1][1]), p[1]
		case kind == 3:
			mask, start, target = columns(start, start+p[1])|columns(sum, total), start+p[1], columns(0, total)
		case kind == 4:
			count, mask = 1, columns(0, p[1])
		case kind == 5 && i == 0:
			count, target = 0, uint64(p[0]<<8|p[1])
		case kind == 5:
			count, mask = 1, uint64(p[0]<<8|p[1])
		}
		for range count {
			masks = append(masks, mask)
		}
	}
	width := 0
	for _, mask := range masks {
		width = max(width, bits.Len64(mask))
	}
	stream := sha3.SumSHAKE256(append([]byte("abec/v2 gate"), description...), 64*width*len(masks))
	for i, mask := range masks {
		row := make([]bls.Scalar, width+1)
		if kind == 4 {
			row[pairs[i][0]].SetOne()
			row[pairs[i][1]].SetOne()
			row[pairs[i][1]].Neg()
			rows = append(rows, append(row[:1], row[2:]...))
			continue
		}
		for j := range width {
			if mask>>j&1 == 1 {
				row[j].SetBytes(stream[:64])
				stream = stream[64:]
			}
			if j > 0 && target>>j&1 == 1 {
				row[j].Sub(&row[j], &row[0])
			}
		}
		rows = append(rows, row[:width])
	}
	return rows
}

// Each gate of the golden key is found in the file's bytes, and its rows compared
// with those that open that key.
func TestGatesFollowTheSpecification(t *testing.T) {
	r := specOpen(t, goldenV2("gates.key"), "abec-key/v2\n")
	r.authority()
	r.take(1)
	r.str()
	r.str()
	r.names()
	gates := must(ReadKey(bytes.NewReader(goldenV2("gates.key")))).policy.formula.Args
	for open := 1; open > 0; open-- {
		n, need := r.u24(), r.u24()
		if open += n; n == 0 || need > 0 {
			continue
		}
		rows, want := specMatrix(r.take(int(r.take(1)[0]))), gates[0].Gate.Matrix(new(big.Int).SetBytes(bls.Order()))
		r.want("width", len(rows) == n && len(rows[0]) == len(want[0]))
		for i, row := range rows {
			for j := range row {
				r.want("entry", new(big.Int).SetBytes(must(row[j].MarshalBinary())).Cmp(want[i][j]) == 0)
			}
		}
		gates = gates[1:]
	}
	r.want("every gate", len(gates) == 0)
}
