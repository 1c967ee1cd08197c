package fo

import (
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
)

// Row is what decryption has of one leaf that it uses.
type Row struct {
	lsss.Term
	// Share carries the leaf's share, and Attribute the hash that cancels in it.
	Share, Attribute group.G1
	Slot             int
}

// Sum returns the points that both modes pair: Σ ωᵢ·Shareᵢ, and for each slot
// that the rows use, Σ ωᵢ·Attributeᵢ over its rows. It changes rows.
//
// It fails unless every sum is in G1, so the rows' points may come from
// [group.DecodeSummands]. Parts of small order that cancel in a sum change no
// pairing, and [Points.Same] then refuses them.
func Sum(rows []Row) (shares *group.G1, slots []int, attributes []*group.G1, err error) {
	// Only a threshold makes ω anything but 1.
	one := group.SmallScalar(1)
	group.Each(len(rows), func(n int) {
		if r := &rows[n]; r.Omega != one {
			r.Share.ScalarMult(&r.Omega, &r.Share)
			r.Attribute.ScalarMult(&r.Omega, &r.Attribute)
		}
	})

	shares = &rows[0].Share
	bySlot := map[int]*group.G1{}
	for n := range rows {
		r := &rows[n]
		if n > 0 {
			shares.Add(shares, &r.Share)
		}
		if sum, ok := bySlot[r.Slot]; ok {
			sum.Add(sum, &r.Attribute)
			continue
		}
		bySlot[r.Slot] = &r.Attribute
		slots, attributes = append(slots, r.Slot), append(attributes, &r.Attribute)
	}
	return shares, slots, attributes, group.CheckAll(append([]*group.G1{shares}, attributes...))
}
