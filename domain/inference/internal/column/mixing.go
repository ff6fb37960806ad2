package column

import (
	"math"
	"math/bits"
)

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

func inefficiency(values []float32, threshold float32) float64 {
	const words = Chains / 64
	var above [Times * words]uint64
	// before[t] counts the values above the threshold before time t.
	var before [Times + 1]int
	times, ones, limit := len(values)/Chains, 0, uint64(math.Float32bits(threshold))
	for word := range times * words {
		var packed uint64
		for _, value := range values[word*64 : word*64+64] {
			packed = packed<<1 | (limit-uint64(math.Float32bits(value)))>>63
		}
		above[word] = packed
		ones += bits.OnesCount64(packed)
		before[word/words+1] = ones
	}
	share := float64(ones) / float64(len(values))
	if ones == 0 || ones == len(values) {
		return 1
	}
	// Measuring from the share of all chains makes a stuck chain show.
	correlation := func(lag int) float64 {
		both := 0
		for word := range (times - lag) * words {
			both += bits.OnesCount64(above[word] & above[word+lag*words])
		}
		either := before[times-lag] + ones - before[lag]
		covariance := float64(both) - share*float64(either) + share*share*float64((times-lag)*Chains)
		return covariance / (float64(len(values)) * share * (1 - share))
	}
	// Geyer (1992) sums lags until noise takes over. A faint, lasting
	// correlation escapes that, so the sum over all lags sets a floor, less
	// about four of its standard errors.
	initial, whole, positive := 1.0, 1.0, true
	for lag := 1; lag < times; lag++ {
		r := correlation(lag)
		whole += 2 * r
		if positive = positive && r > 0; positive {
			initial += 2 * r
		}
	}
	return max(initial, whole/1.6)
}
