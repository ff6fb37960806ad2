// Package column holds the arithmetic that the engine applies to whole columns
// of draws. Nearly all of its time is spent here, so the functions are built
// from a few vector kernels. Their relative error is below 1e-9.
package column

import "math"

// Tiny stands in for a hazard of zero, whose logarithm would be infinite.
const Tiny = 1e-300

// chunk is how many values share one choice of method.
const chunk = 64

// Taylor series, from the constant term up.
var (
	// of 1 − e^−x
	failureSeries = []float64{
		0, 1, -1. / 2, 1. / 6, -1. / 24, 1. / 120, -1. / 720, 1. / 5040, -1. / 40320, 1. / 362880,
		-1. / 3628800, 1. / 39916800, -1. / 479001600, 1. / 6227020800, -1. / 87178291200, 1. / 1307674368000,
	}
	// of −ln(1 − x)
	hazardSeries = []float64{0, 1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7, 1. / 8, 1. / 9, 1. / 10, 1. / 11, 1. / 12, 1. / 13}
)

// series is a function that a polynomial serves below a limit, and the first
// terms of it below a smaller one.
type series struct {
	coefficients []float64
	limit        float64
	beyond       func(float64) float64
}

const shortLimit, shortTerms = 0.005, 5

var (
	toFailure = series{failureSeries[:12], 0.8, func(x float64) float64 { return 1 - math.Exp(-x) }}
	toHazard  = series{hazardSeries, 0.23, func(x float64) float64 { return -math.Log(max(1-x, 1e-17)) }}
)

func (s *series) apply(dst, x []float64, scale float64) {
	for from := 0; from < len(x); from += chunk {
		// The kernel stops at a chunk that reaches the limit, or is not whole.
		if hasVectors {
			if from += seriesVector(dst[from:len(x)], x[from:], scale, s); from == len(x) {
				return
			}
		}
		to := min(from+chunk, len(x))
		switch top := largest(x[from:to]) * scale; {
		case top < shortLimit:
			polynomial(dst[from:to], x[from:to], scale, s.coefficients[:shortTerms])
		case top < s.limit:
			polynomial(dst[from:to], x[from:to], scale, s.coefficients)
		default:
			var kept [chunk]float64
			copy(kept[:], x[from:to])
			polynomial(dst[from:to], x[from:to], scale, s.coefficients)
			for i, value := range kept[:to-from] {
				if value *= scale; !(value < s.limit) {
					dst[from+i] = s.beyond(value)
				}
			}
		}
	}
}

// Failure sets dst to 1 − exp(−scale·h).
func Failure(dst, h []float64, scale float64) {
	toFailure.apply(dst, h, scale)
}

// Hazard sets dst to −ln(1 − scale·p), the inverse of Failure.
func Hazard(dst, p []float64, scale float64) {
	toHazard.apply(dst, p, scale)
}

// LogFailure sets dst to ln(1 − exp(−h)). The two must not be the same column.
func LogFailure(dst, h []float64) {
	// The whole of failureSeries serves below the limit. Above it e^−h is small enough for hazardSeries.
	const limit, fewTermsBelow, fewTerms = 1.5, 0.2, 8
	for from := 0; from < len(h); from += chunk {
		to := min(from+chunk, len(h))
		dst, h := dst[from:to], h[from:to]
		top, coefficients := largest(h), failureSeries
		if top < fewTermsBelow {
			coefficients = coefficients[:fewTerms]
		}
		polynomial(dst, h, 1, coefficients)
		if Log(dst, dst); top < limit {
			continue
		}
		var scratch [chunk]float64
		other := scratch[:len(h)]
		Exp(other, h, -1)
		polynomial(other, other, 1, hazardSeries)
		for i, value := range h {
			if value >= limit {
				dst[i] = -other[i]
			}
		}
	}
}
