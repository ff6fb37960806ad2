package inference

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"
)

// levels are the probabilities at which a Figure keeps its distribution.
// Stored snapshots rely on them, so they can never change.
var levels = [...]float64{
	0.001, 0.0025, 0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45,
	0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.825, 0.85, 0.875, 0.9, 0.925, 0.95, 0.965, 0.98, 0.99, 0.995, 0.9975, 0.999,
}

// Figure is the distribution of an item's reliability at one age.
type Figure struct {
	Age float64
	// Hazards are rising quantiles of H, from the 0.1st to the 99.9th percentile.
	Hazards [len(levels)]float32
	// MeanFailure and FailureDeviation are the mean and the standard deviation
	// of the probability of failure.
	MeanFailure, FailureDeviation float64
	// EffectiveDraws is how many independent draws would be as accurate.
	EffectiveDraws float64
}

// Hazard is the H that the truth lies below with probability p. Between the
// kept levels it is interpolated on log-normal paper; beyond them it is the last.
func (f *Figure) Hazard(p float64) float64 {
	i := sort.SearchFloat64s(levels[:], p-1e-12)
	if i == len(levels) {
		return float64(f.Hazards[i-1])
	}
	if i == 0 || levels[i] < p+1e-12 {
		return float64(f.Hazards[i])
	}
	share := (score(p) - score(levels[i-1])) / (score(levels[i]) - score(levels[i-1]))
	return math.Exp(f.logHazard(i-1) + share*(f.logHazard(i)-f.logHazard(i-1)))
}

func score(p float64) float64 { return distuv.UnitNormal.Quantile(p) }

func (f *Figure) logHazard(level int) float64 {
	return math.Log(float64(max(f.Hazards[level], math.SmallestNonzeroFloat32)))
}

// Reliability is a percentile: Reliability(0.1) is the one-sided 90% lower limit.
func (f *Figure) Reliability(p float64) float64 { return math.Exp(-f.Hazard(1 - p)) }

// Failure is a percentile of the probability of failure, with all its digits.
func (f *Figure) Failure(p float64) float64 { return -math.Expm1(-f.Hazard(p)) }

// ChanceBelow is the probability that H is at most hazard. It never claims
// more than 0.999 or less than 0.001, which is as far as the figure reaches.
func (f *Figure) ChanceBelow(hazard float64) float64 {
	i := sort.Search(len(levels), func(i int) bool { return float64(f.Hazards[i]) > hazard })
	if i == 0 || i == len(levels) {
		return levels[min(i, len(levels)-1)]
	}
	width := f.logHazard(i) - f.logHazard(i-1)
	if width == 0 {
		return levels[i]
	}
	share := max(0, (math.Log(hazard)-f.logHazard(i-1))/width)
	return distuv.UnitNormal.CDF(score(levels[i-1]) + share*(score(levels[i])-score(levels[i-1])))
}

// StandardError is the Monte Carlo error of Reliability(p).
func (f *Figure) StandardError(p float64) float64 {
	step := min(p, 1-p) / 4
	rise := (f.Failure(1-p+step) - f.Failure(1-p-step)) / (2 * step)
	return rise * math.Sqrt(p*(1-p)/max(f.EffectiveDraws, 1))
}

// Density is the density of ln H, lightly smoothed for drawing. It is worth
// drawing from Hazard(0.001) to Hazard(0.999).
func (f *Figure) Density(logHazard float64) float64 {
	bandwidth := max((f.logHazard(high)-f.logHazard(low))/24, 1e-9)
	density := 0.0
	for i := 1; i < len(levels); i++ {
		low, high := f.logHazard(i-1), f.logHazard(i)
		high = max(high, low+bandwidth*1e-3)
		inside := distuv.UnitNormal.CDF((logHazard-low)/bandwidth) - distuv.UnitNormal.CDF((logHazard-high)/bandwidth)
		density += (levels[i] - levels[i-1]) * inside / (high - low)
	}
	return density
}

// PseudoTest reads the figure as a pass/fail test: the beta distribution with
// the same mean and variance.
func (f *Figure) PseudoTest() (successes, failures float64) {
	variance := max(f.FailureDeviation*f.FailureDeviation, math.SmallestNonzeroFloat64)
	units := min(max(f.MeanFailure*(1-f.MeanFailure)/variance-1, 1e-9), 1e300)
	return units * (1 - f.MeanFailure), units * f.MeanFailure
}
