package kpabe

import (
	"slices"
	"sync"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
)

// Ciphertext is a sealed message:
//
//	s      = G(seed ‖ message, Label, Attributes)
//	Masked = (seed ‖ message) ⊕ F(Y^s)
//
// with the encapsulation for s.
type Ciphertext struct {
	// Label is public, and bound to the message. It must identify the public key.
	Label []byte
	// Attributes is sorted and has no repeats.
	Attributes []string
	// Points holds C₀, and Cᵤ by attribute.
	Points fo.Points
	Masked [fo.Size]byte
}

// Seal encrypts message under the public key whose table y returns.
func Seal(y func() *group.Table[group.GT], label []byte, attributes []string, message [fo.MessageSize]byte) *Ciphertext {
	c := &Ciphertext{Label: label, Attributes: attributes}
	plain := fo.NewPlain(message)
	s := c.exponent(plain)

	var power sync.WaitGroup
	power.Go(func() { c.Masked = fo.Mask(maskDomain, plain, new(y().Mul(&s))) })
	c.Points = encapsulate(&s, attributes)
	power.Wait()
	return c
}

// Open returns the message in c, if c is exactly what [Seal] makes for it. It
// recomputes C₀ and every Cᵤ, used or not.
func (k *Key) Open(c *Ciphertext) ([]byte, error) {
	terms := k.Policy.Solve(func(attribute string) bool {
		_, ok := slices.BinarySearch(c.Attributes, attribute)
		return ok
	})
	if terms == nil {
		return nil, fo.ErrUnsatisfied
	}
	defer attributeDomain.Prepare(c.Attributes)()

	z, err := k.decapsulate(terms, c.Attributes, c.Points)
	if err != nil {
		return nil, fo.ErrInvalid
	}
	plain := fo.Plain(fo.Mask(maskDomain, c.Masked, z))
	if s := c.exponent(plain); !encapsulate(&s, c.Attributes).Same(c.Points) {
		return nil, fo.ErrInvalid
	}
	return plain.Message(), nil
}

func (c *Ciphertext) exponent(plain fo.Plain) group.Scalar {
	fields := [][]byte{c.Label}
	for _, attribute := range c.Attributes {
		fields = append(fields, []byte(attribute))
	}
	return fo.Coins(exponentDomain, plain, fields...)()
}
