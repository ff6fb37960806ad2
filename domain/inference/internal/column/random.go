package column

import (
	"math/bits"
	"math/rand/v2"
)

// Lanes is how many chains move in step: enough to fill vector loops, few enough to stay in cache.
const Lanes = 64

const streams = 8

// Random draws for all lanes at once, which the standard library cannot. It runs eight xoshiro128++
// generators side by side (Blackman and Vigna, 2021).
type Random struct {
	state [4][streams]uint32
}

// NewRandom takes the generators' states from seeds.
func NewRandom(seeds rand.Source) Random {
	var r Random
	for word := range r.state {
		for stream := range streams {
			r.state[word][stream] = uint32(seeds.Uint64())
		}
	}
	return r
}

// Uniform sets dst to probabilities in units of 2⁻³².
func (r *Random) Uniform(dst *[Lanes]uint32) {
	if hasVectors {
		uniformVector(dst, &r.state)
		return
	}
	for stream := range streams {
		a, b, c, d := r.state[0][stream], r.state[1][stream], r.state[2][stream], r.state[3][stream]
		for lane := stream; lane < Lanes; lane += streams {
			dst[lane] = bits.RotateLeft32(a+d, 7) + a
			a, b, c, d = a^b^d, a^b^c, a^c^b<<9, bits.RotateLeft32(b^d, 11)
		}
		r.state[0][stream], r.state[1][stream], r.state[2][stream], r.state[3][stream] = a, b, c, d
	}
}

// Choice marks some lanes, each with a word of ones.
type Choice [Lanes]uint64

// Refuse marks each lane with the probability 1 − chance, and counts the marks. A chance that is not
// a number counts as 0.
func (r *Random) Refuse(refused *Choice, chances *[Lanes]float64) int {
	var u [Lanes]uint32
	r.Uniform(&u)
	if hasVectors {
		return refuseVector(refused, chances, &u)
	}
	count := 0
	for lane, chance := range chances {
		// Read with a sign, the draw lies between −2³¹ and 2³¹.
		if refused[lane] = 0; !((float64(int32(u[lane]))+(1<<31+0.5))*(1.0/(1<<32)) < chance) {
			refused[lane] = ^uint64(0)
			count++
		}
	}
	return count
}
