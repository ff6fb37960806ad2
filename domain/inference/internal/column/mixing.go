package column

import "math/bits"

// A column of draws comes from Chains Markov chains. Row r is what chain
// r mod Chains held at time r / Chains.
const (
	Chains = 128
	Times  = 64
	Draws  = Chains * Times
)

// Inefficiency is how many of the draws it takes to match one independent
// draw, in estimating the share of values above the worst of the thresholds: the
// integrated autocorrelation time of that indicator. The values hold whole times.
func Inefficiency(values []float32, thresholds ...float32) float64 {
	worst := 1.0
	for _, threshold := range thresholds {
		worst = max(worst, inefficiency(values, threshold))
	}
	return worst
}

// words is how many words hold one bit of every chain.
const words = Chains / 64

func inefficiency(values []float32, threshold float32) float64 {
	var storage [Times * words]uint64
	times := len(values) / Chains
	flags := storage[:times*words]
	above(flags, values, threshold)
	// before[t] counts the values above the threshold before time t.
	var before [Times + 1]int
	ones := 0
	for i, word := range flags {
		ones += bits.OnesCount64(word)
		before[i/words+1] = ones
	}
	if ones == 0 || ones == len(values) {
		return 1
	}
	share := float64(ones) / float64(len(values))
	variation := float64(len(values)) * share * (1 - share)
	// The correlations are summed until noise takes over (Geyer, 1992). They
	// are measured from the share of all chains, so that a stuck chain shows.
	summed := 1.0
	for lag := 1; lag < times; lag++ {
		both := 0
		for i, word := range flags[lag*words:] {
			both += bits.OnesCount64(word & flags[i])
		}
		either := before[times-lag] + ones - before[lag]
		covariance := float64(both) - share*float64(either) + share*share*float64((times-lag)*Chains)
		if covariance <= 0 {
			break
		}
		summed += 2 * covariance / variation
	}
	// A faint, lasting correlation escapes that sum but not the spread between
	// the chains, which sets a floor, less about four of its standard errors.
	between := (float64(squaredCounts(flags)) - float64(ones)*float64(ones)/Chains) / variation
	return max(summed, between/1.6)
}

// squaredCounts adds up the square of each chain's number of set bits. It counts
// for 64 chains at once, with a word for each binary digit.
func squaredCounts(flags []uint64) int {
	var digits [words][7]uint64
	for word := range digits {
		var a, b, c, d, e, f, g uint64
		for i := word; i < len(flags); i += words {
			carry := flags[i]
			a, carry = a^carry, a&carry
			b, carry = b^carry, b&carry
			c, carry = c^carry, c&carry
			d, carry = d^carry, d&carry
			e, carry = e^carry, e&carry
			f, g = f^carry, g|f&carry
		}
		digits[word] = [...]uint64{a, b, c, d, e, f, g}
	}
	total := 0
	for _, counter := range digits {
		for i, a := range counter {
			total += bits.OnesCount64(a) << (2 * i)
			for j, b := range counter[:i] {
				total += bits.OnesCount64(a&b) << (i + j + 1)
			}
		}
	}
	return total
}
