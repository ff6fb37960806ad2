package lifedata

import (
	"fmt"
	"math"
)

// Weibull is the distribution with reliability exp(−(age/Scale)^Slope).
type Weibull struct {
	Slope float64
	Scale float64
}

// Life is the age by which the given fraction has failed: Life(0.1) is B10.
func (w Weibull) Life(fraction float64) float64 {
	return math.Exp(math.Log(w.Scale) + logHazard(fraction)/w.Slope)
}

// Failed is the fraction that has failed by the age.
func (w Weibull) Failed(age float64) float64 {
	return -math.Expm1(-math.Exp(w.Slope * (math.Log(age) - math.Log(w.Scale))))
}

// Mean is the mean life. It is +Inf where it is too large for a float64.
func (w Weibull) Mean() float64 {
	logGamma, _ := math.Lgamma(1 + 1/w.Slope)
	return math.Exp(math.Log(w.Scale) + logGamma)
}

// logHazard is the height of a failed fraction on Weibull paper.
func logHazard(fraction float64) float64 {
	return math.Log(-math.Log1p(-fraction))
}

func newWeibull(slope, logScale float64) (Weibull, error) {
	w := Weibull{Slope: slope, Scale: math.Exp(logScale)}
	if !(w.Slope > 0 && w.Scale > 0) || math.IsInf(w.Slope, 0) || math.IsInf(w.Scale, 0) {
		return Weibull{}, fmt.Errorf("%w: the slope is so near 0 that the scale is beyond any number", ErrNoFit)
	}
	return w, nil
}
