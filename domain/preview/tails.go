package preview

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// binomialSurprise judges so many failed of so many units, given draws of one unit's hazard.
// Relevance shrinks both counts, as it does in the likelihood.
func binomialSurprise(hazards []float64, units, failed, relevance float64) Surprise {
	n, d := units*relevance, failed*relevance
	return Surprise{
		Judged: true, Observed: failed, Expected: -units * math.Expm1(-median(hazards)),
		Worse:  meanChance(hazards, func(h float64) float64 { return betaBelow(d, n-d+1, -math.Expm1(-h)) }),
		Better: meanChance(hazards, func(h float64) float64 { return 1 - betaBelow(d+1, n-d, -math.Expm1(-h)) }),
	}
}

// poissonSurprise judges a count of failures, given draws of the hazard that all the units ran
// up between them. Against that clock failures are a unit Poisson process, however the test
// was stopped.
func poissonSurprise(exposures []float64, failures, relevance float64) Surprise {
	d := failures * relevance
	return Surprise{
		Judged: true, Observed: failures, Expected: median(exposures),
		Worse:  meanChance(exposures, func(x float64) float64 { return gammaBelow(d, x*relevance) }),
		Better: meanChance(exposures, func(x float64) float64 { return 1 - gammaBelow(d+1, x*relevance) }),
	}
}

// meanChance averages a conditional probability over draws. One that cannot be computed counts
// as even, so that it raises no alarm.
func meanChance(draws []float64, chance func(float64) float64) float64 {
	sum := 0.0
	for _, draw := range draws {
		if p := chance(draw); math.IsNaN(p) {
			sum += 0.5
		} else {
			sum += min(max(p, 0), 1)
		}
	}
	return sum / float64(len(draws))
}

func median(draws []float64) float64 { return slices.Sorted(slices.Values(draws))[len(draws)/2] }

func normalBelow(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// betaBelow is the distribution function of Beta(a, b), with its limits where either is zero.
func betaBelow(a, b, x float64) float64 {
	switch {
	case a <= 0:
		return 1
	case b <= 0 || !(x > 0):
		return 0
	}
	return mathext.RegIncBeta(a, b, min(x, 1))
}

// gammaBelow is the distribution function of Gamma(shape, 1), with its limit at a shape of zero.
func gammaBelow(shape, x float64) float64 {
	switch {
	case shape <= 0 || math.IsInf(x, 1):
		return 1
	case !(x > 0):
		return 0
	}
	return mathext.GammaIncReg(shape, x)
}
