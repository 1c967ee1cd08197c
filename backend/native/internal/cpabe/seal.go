package cpabe

import (
	"slices"
	"sync"

	"github.com/abec/abec/backend/native/internal/fo"
	"github.com/abec/abec/backend/native/internal/group"
	"github.com/abec/abec/backend/native/internal/lsss"
)

// Ciphertext is a sealed message:
//
//	s, t₀, t₁, …, the sharing's coins = G(seed ‖ message, Label)
//	Masked = (seed ‖ message) ⊕ F(Y^s)
//
// with the encapsulation for those.
type Ciphertext struct {
	// Label is public, and bound to the message. It must identify the public key
	// and Policy.
	Label  []byte
	Policy *lsss.Policy
	// Points holds C₀ and Tⱼ by slot; then Cᵢ by leaf.
	Points fo.Points
	Masked [fo.Size]byte
}

// Seal encrypts message under the public key whose table y returns.
func Seal(y func() *group.Table[group.GT], label []byte, policy *lsss.Policy, message [fo.MessageSize]byte) *Ciphertext {
	c := &Ciphertext{Label: label, Policy: policy}
	plain := fo.NewPlain(message)
	coins := fo.Coins(coinsDomain, plain, label)
	s := coins()

	var power sync.WaitGroup
	power.Go(func() { c.Masked = fo.Mask(maskDomain, plain, new(y().Mul(&s))) })
	c.Points = encapsulate(&s, policy, coins)
	power.Wait()
	return c
}

// Open returns the message in c, if c is exactly what [Seal] makes for it. It
// recomputes every point, used or not, from the policy as c has it.
func (k *Key) Open(c *Ciphertext) ([]byte, error) {
	terms := c.Policy.Solve(func(attribute string) bool {
		_, ok := slices.BinarySearch(k.Attributes, attribute)
		return ok
	})
	if terms == nil {
		return nil, fo.ErrUnsatisfied
	}
	defer attributeDomain.Prepare(c.Policy.Leaves())()

	z, err := k.decapsulate(terms, c.Policy, c.Points)
	if err != nil {
		return nil, err
	}
	plain := fo.Plain(fo.Mask(maskDomain, c.Masked, z))
	coins := fo.Coins(coinsDomain, plain, c.Label)
	if s := coins(); !encapsulate(&s, c.Policy, coins).Same(c.Points) {
		return nil, fo.ErrInvalid
	}
	return plain.Message(), nil
}
