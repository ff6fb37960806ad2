// Package formula restates a program's model as mathematics: variables with
// priors, hazards as expressions of them, and evidence as terms of a log
// likelihood, sorted into the groups that can be solved apart.
package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/estimate"
	"credence/domain/inference/internal/column"
	"credence/domain/internal/gate"
)

// Variable is a positive unknown: a size, a slope or a fix factor.
type Variable struct {
	// Key names it across snapshots; Digest also covers its prior.
	Key    string
	Digest Digest
	// Prior is the distribution of its logarithm.
	Prior estimate.Distribution
}

// Expr is a cumulative hazard as a function of age: a Leaf, or else Parts.
type Expr struct {
	Digest Digest
	Leaf   *Leaf
	Parts  []Part
	// Gate joins the parts. A standby gate has its Lattice.
	Gate    gate.Gate
	Lattice *gate.Lattice
	// Missing is set where some mode beneath has no estimate.
	Missing bool
	// Bundle marks a run of a wider sum's parts.
	Bundle bool
}

// Part is so many copies of an expression.
type Part struct {
	Expr  *Expr
	Count int
}

// IsSum reports whether the expression adds up its parts.
func (e *Expr) IsSum() bool { return e.Leaf == nil && e.Gate.InSeries() }

// IsFewModes reports whether the expression is a mode or a small sum of modes, as a component is.
func (e *Expr) IsFewModes() bool {
	return e.Leaf != nil || e.IsSum() && len(e.Parts) <= 3 && !slices.ContainsFunc(e.Parts, func(part Part) bool { return part.Expr.Leaf == nil })
}

// Leaf is one failure mode. Its h is the product of Scale, Size, the Fixes and Shared.
type Leaf struct {
	// Size is h as it was first estimated, and Fixes are the uncertain ones since, oldest first. They belong
	// to this mode alone, which the sampler's moves rely on.
	Size  *Variable
	Fixes []*Variable
	// Shared is nil, or a factor that other modes have too.
	Shared *SharedFactor
	Scale  float64
	// Slope is 0 for a demand mode. UncertainSlope replaces it if set.
	Slope          float64
	UncertainSlope *Variable
	// ReferenceAge is the age at which a Weibull mode's hazard is h.
	ReferenceAge float64
	// Surfacing is the rate of a manufacturing mode, and 0 for any other.
	Surfacing float64
	// Pace is nil unless the mode is in a test whose acceleration of it is uncertain.
	Pace *Pace
}

// Measure says what is wanted of a hazard: its rise from After to Age, or,
// with Rate, its derivative in ln age at Age.
type Measure struct {
	Age, After float64
	Rate       bool
}

// Linear reports whether every measure of the leaf is Coefficient times the
// product of its factors, the multiplier of its Pace among them.
func (l *Leaf) Linear() bool { return l.UncertainSlope == nil && l.Surfacing == 0 }

// Coefficient is the measure for each unit of the factors' product: exactly for
// a Linear leaf, and otherwise for a small size at the likely slope.
func (l *Leaf) Coefficient(m Measure) float64 {
	if l.Surfacing > 0 {
		return l.Scale * l.Surfaced(m)
	}
	if l.Slope == 0 && (m.Rate || m.After > 0) {
		return 0
	}
	return l.Scale * math.Exp(min(l.Slope*math.Log(m.Age/l.ReferenceAge), 200)) * weibullShare(l.Slope, m)
}

// weibullShare is a measure of a Weibull hazard, over the hazard at its Age.
func weibullShare(slope float64, m Measure) float64 {
	switch {
	case m.Rate:
		return slope
	case m.After > 0:
		return -math.Expm1(slope * math.Log(m.After/m.Age))
	}
	return 1
}

// Surfaced is the measure of the share of latent defects that have shown.
func (l *Leaf) Surfaced(m Measure) float64 {
	// However late a defect shows, it stays evidence that defects exist.
	const latest = 500
	exposure := min(l.Surfacing*math.Pow(m.Age, l.Slope), 1e100)
	if m.Rate {
		return l.Slope * min(exposure, latest) * math.Exp(-min(exposure, latest))
	}
	before := min(l.Surfacing*math.Pow(m.After, l.Slope), latest)
	return math.Exp(-before) * -math.Expm1(-exposure*weibullShare(l.Slope, m))
}

// Latent is a measure of a manufacturing mode, ready to apply to many draws.
type Latent struct {
	surfaced, before float64
	rate             bool
}

// Latent prepares a measure of a manufacturing mode.
func (l *Leaf) Latent(m Measure) Latent {
	latent := Latent{surfaced: l.Surfaced(m), rate: m.Rate}
	if m.Rate {
		latent.before = l.Surfaced(Measure{Age: m.Age})
	} else if m.After > 0 {
		latent.before = l.Surfaced(Measure{Age: m.After})
	}
	return latent
}

// Evaluate sets dst to the measure, given the share of parts with a defect.
func (l Latent) Evaluate(dst, defective []float64) {
	if l.before == 0 && !l.rate {
		column.Hazard(dst, defective, l.surfaced)
		return
	}
	for i, share := range defective {
		dst[i] = share * l.surfaced / max(1-share*l.before, 1e-17)
	}
	if !l.rate {
		column.Hazard(dst, dst, 1)
	}
}

// RisesWithSize reports whether the leaf's hazard at every age depends on its size alone.
func (l *Leaf) RisesWithSize() bool { return l.UncertainSlope == nil && l.Pace == nil }

// EvaluateSizes turns the product of the uncertain factors of a leaf that RisesWithSize into a measure.
func (l *Leaf) EvaluateSizes(values []float64, m Measure) {
	if l.Linear() {
		floats.Scale(l.Coefficient(m), values)
		return
	}
	column.Failure(values, values, l.Scale)
	l.Latent(m).Evaluate(values, values)
}

// EvaluateSloped sets dst to a measure of a Weibull mode with an uncertain slope.
func (l *Leaf) EvaluateSloped(dst, size, slope []float64, m Measure) {
	column.Exp(dst, slope, math.Log(m.Age/l.ReferenceAge))
	floats.Mul(dst, size)
	floats.Scale(l.Scale, dst)
	switch {
	case m.Rate:
		floats.Mul(dst, slope)
	case m.After > 0:
		gap := math.Log(m.After / m.Age)
		for i := range dst {
			dst[i] *= -math.Expm1(slope[i] * gap)
		}
	}
}

// OwnFactors lists the size and then the fixes.
func (l *Leaf) OwnFactors() []*Variable { return append([]*Variable{l.Size}, l.Fixes...) }

// OwnVariables lists the unknowns that no other mode has.
func (l *Leaf) OwnVariables() []*Variable {
	if l.UncertainSlope == nil {
		return append(l.OwnFactors(), l.Pace.ownVariables()...)
	}
	return append(append(l.OwnFactors(), l.UncertainSlope), l.Pace.ownVariables()...)
}

// Variables lists all the unknowns of the leaf: its own, then those that it shares with other modes.
func (l *Leaf) Variables() []*Variable {
	return append(append(l.OwnVariables(), l.Shared.Variables()...), l.Pace.sharedVariables()...)
}
