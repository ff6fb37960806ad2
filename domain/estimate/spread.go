package estimate

import (
	"errors"
	"math"
)

// Z95 is the 95th percentile of the standard normal distribution.
const Z95 = 1.6448536269514722

// Spread is the distribution of a logarithm with given 5th, 50th and 95th
// percentiles. With z standard normal it is
//
//	median + scale·z + skew·(√(z² + knee²) − knee)
//
// which is smooth, unbounded, and normal when the three are evenly spaced.
type Spread struct {
	median, scale, skew, knee float64
}

// NewSpread takes the three percentiles of the quantity itself. A low of zero
// mirrors the high side in logs.
func NewSpread(low, likely, high float64) (Spread, error) {
	l, m, u := math.Log(low), math.Log(likely), math.Log(high)
	if low == 0 {
		l = 2*m - u
	}
	const leastGap = 1e-9
	if !(m-l > leastGap && u-m > leastGap) || math.IsInf(u-l, 0) {
		return Spread{}, errors.New("the three values are too close together or too extreme to form a range")
	}
	lean := u + l - 2*m
	knee := Z95 * (1 - math.Abs(lean/(u-l))) / 2
	return Spread{
		median: m,
		scale:  (u - l) / (2 * Z95),
		skew:   lean / 2 / (math.Hypot(Z95, knee) - knee),
		knee:   knee,
	}, nil
}

// At is the logarithm that stands z standard deviations from the median.
func (s Spread) At(z float64) float64 {
	return s.median + s.scale*z + s.skew*(math.Sqrt(z*z+s.knee*s.knee)-s.knee)
}

// Score inverts At.
func (s Spread) Score(x float64) float64 {
	w := x - s.median + s.skew*s.knee
	lead := (s.scale - s.skew) * (s.scale + s.skew)
	root := math.Sqrt(w*w + lead*s.knee*s.knee)
	if w*s.skew > 0 {
		// The same root of the quadratic, without the difference of near equals.
		return (w - s.skew*s.knee) * (w + s.skew*s.knee) / (s.scale*w + s.skew*root)
	}
	return (s.scale*w - s.skew*root) / lead
}

// LogDensity implements Distribution.
func (s Spread) LogDensity(x float64) float64 {
	z := s.Score(x)
	stretch := s.scale + s.skew*z/math.Sqrt(z*z+s.knee*s.knee)
	return -z*z/2 - math.Log(stretch*math.Sqrt2*math.SqrtPi)
}

// Landmarks implements Distribution.
func (s Spread) Landmarks() []float64 {
	marks := around(0, 1)
	for i, z := range marks {
		marks[i] = s.At(z)
	}
	return marks
}
