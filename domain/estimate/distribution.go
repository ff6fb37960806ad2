// Package estimate turns what experts say into distributions of ln h, where h
// is a cumulative hazard: reliability = exp(−h).
package estimate

import "math"

// Distribution is a belief about the logarithm of a positive quantity.
type Distribution interface {
	// LogDensity is the log of the density at x, the quantity's logarithm.
	LogDensity(x float64) float64
	// Landmarks are values of x spread over every region that holds mass.
	Landmarks() []float64
}

// Beta says that exp(−h) follows Beta(Successes, Failures).
type Beta struct{ Successes, Failures float64 }

// LogDensity implements Distribution.
func (b Beta) LogDensity(x float64) float64 {
	h := math.Exp(min(x, largestLog))
	logFailed := x
	if h > 1e-16 {
		logFailed = math.Log(-math.Expm1(-h))
	}
	return x - b.Successes*h + (b.Failures-1)*logFailed + lgamma(b.Successes+b.Failures) - lgamma(b.Successes) - lgamma(b.Failures)
}

// Landmarks implements Distribution.
func (b Beta) Landmarks() []float64 {
	return around(math.Log(math.Log1p(b.Failures/b.Successes)), 1/math.Sqrt(1+b.Failures))
}

// Gamma says that h follows a gamma distribution.
type Gamma struct{ Shape, Rate float64 }

// LogDensity implements Distribution.
func (g Gamma) LogDensity(x float64) float64 {
	return g.Shape*(x+math.Log(g.Rate)) - g.Rate*math.Exp(min(x, largestLog)) - lgamma(g.Shape)
}

// Landmarks implements Distribution.
func (g Gamma) Landmarks() []float64 {
	return around(math.Log(g.Shape/g.Rate), 1/math.Sqrt(1+g.Shape))
}

// Member is one voice in a Pool. Shift is added to its x, which moves an
// estimate from one age to another.
type Member struct {
	Distribution Distribution
	Weight       float64
	Shift        float64
}

// Pool is a weighted mixture. The weights need not add up to 1.
type Pool []Member

// LogDensity implements Distribution.
func (p Pool) LogDensity(x float64) float64 {
	if len(p) == 1 {
		return p[0].Distribution.LogDensity(x - p[0].Shift)
	}
	top, sum, weights := math.Inf(-1), 0.0, 0.0
	for _, member := range p {
		weights += member.Weight
		switch value := member.Distribution.LogDensity(x - member.Shift); {
		case value > top:
			top, sum = value, sum*math.Exp(top-value)+member.Weight
		case !math.IsInf(value, -1):
			sum += member.Weight * math.Exp(value-top)
		}
	}
	return top + math.Log(sum/weights)
}

// Landmarks implements Distribution.
func (p Pool) Landmarks() []float64 {
	var marks []float64
	for _, member := range p {
		for _, x := range member.Distribution.Landmarks() {
			marks = append(marks, x+member.Shift)
		}
	}
	return marks
}

// largestLog keeps exp(x) times any count finite.
const largestLog = 300

func around(centre, step float64) []float64 {
	marks := make([]float64, 0, 13)
	for i := -6; i <= 6; i++ {
		marks = append(marks, centre+float64(i)*step)
	}
	return marks
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
