package cascade

import (
	"crypto/ecdh"
	"crypto/sha256"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
)

// Private numbers travel as whole multiples of 2^-fractionBits, modulo 2^maskBits.
const (
	fractionBits = 48
	maskBits     = 160
	// huge stands for +Inf. It leaves room to add up a thousand regions.
	huge = 1e30
)

// masks hide a region's share of a total. Each pair of regions draws the same random numbers
// from a key that only the two can derive; one adds them and the other takes them off.
type masks []stream

type stream struct {
	random *rand.ChaCha8
	adds   bool
}

// newMasks takes the public keys of all regions. They all go into each seed, so no mask recurs once any region's data or options have changed.
func newMasks(own string, private *ecdh.PrivateKey, keys map[string][]byte) (m masks, err error) {
	names := slices.Sorted(maps.Keys(keys))
	for _, name := range names {
		if name == own {
			continue
		}
		public, err := ecdh.X25519().NewPublicKey(keys[name])
		if err != nil {
			return nil, outOfStep(name, stepGreeting)
		}
		seed, err := private.ECDH(public)
		if err != nil {
			return nil, outOfStep(name, stepGreeting)
		}
		for _, each := range names {
			seed = append(seed, keys[each]...)
		}
		m = append(m, stream{rand.NewChaCha8(sha256.Sum256(seed)), own < name})
	}
	return m, nil
}

func (m masks) hide(private []float64) []*big.Int {
	masked := zeros(len(private))
	var bytes [maskBits / 8]byte
	var mask big.Int
	for i, value := range private {
		big.NewFloat(math.Ldexp(min(max(value, -huge/1e3), huge), fractionBits)).Int(masked[i])
		for _, s := range m {
			_, _ = s.random.Read(bytes[:]) // it never fails
			if mask.SetBytes(bytes[:]); !s.adds {
				mask.Neg(&mask)
			}
			masked[i].Add(masked[i], &mask)
		}
		wrap(masked[i])
	}
	return masked
}

// reveal reads totals over all regions, in which the masks have cancelled.
func reveal(totals []*big.Int) []float64 {
	values := make([]float64, len(totals))
	for i, total := range totals {
		if total.Bit(maskBits-1) == 1 {
			total = new(big.Int).Sub(total, modulus())
		}
		whole, _ := total.Float64()
		if values[i] = math.Ldexp(whole, -fractionBits); values[i] > huge/2 {
			values[i] = inf
		}
	}
	return values
}

func modulus() *big.Int { return new(big.Int).Lsh(big.NewInt(1), maskBits) }

func wrap(n *big.Int) { n.Mod(n, modulus()) }

func zeros(n int) []*big.Int {
	numbers := make([]*big.Int, n)
	for i := range numbers {
		numbers[i] = new(big.Int)
	}
	return numbers
}
