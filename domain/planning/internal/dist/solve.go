// Package dist holds the distribution functions behind the planning methods.
// They keep their digits in the far tails and at tiny shapes, where gonum's quantiles do not.
package dist

import "math"

// Crossing returns the point in [low, high] at which past turns from false to true.
// It halves the interval a bounded number of times, so it always ends.
func Crossing(low, high float64, past func(float64) bool) float64 {
	for range 100 {
		mid := low + (high-low)/2
		if mid <= low || mid >= high {
			break
		}
		if past(mid) {
			high = mid
		} else {
			low = mid
		}
	}
	return high
}

// Fewest returns the smallest whole number in [low, high] that is enough, if there is one.
func Fewest(low, high float64, enough func(float64) bool) (float64, bool) {
	if !enough(high) {
		return 0, false
	}
	for low < high {
		mid := math.Floor(low + (high-low)/2)
		if enough(mid) {
			high = mid
		} else {
			low = mid + 1
		}
	}
	return low, true
}

// Logistic is 1/(1 + e^−x).
func Logistic(x float64) float64 { return math.Exp(-Softplus(-x)) }

// Logit is the natural log of the odds of p.
func Logit(p float64) float64 { return math.Log(p) - math.Log1p(-p) }

// Softplus is ln(1 + e^x), without overflow.
func Softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

// NormalCDF is the standard normal distribution function.
func NormalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
