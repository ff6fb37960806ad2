package rollup

import (
	"math"

	"credence/domain/estimate"
	"credence/domain/program"
)

// point is one value of each unknown of a few modes: the logarithms of sizes, slopes and fix factors.
type point struct {
	model     *program.Model
	x         []float64
	landmarks [][]float64
	unknowns  []*unknowns
}

// unknowns are those of one parameter.
type unknowns struct {
	parameter *program.Parameter
	shape     program.Mode
	// prior speaks of the size at the age of its first opinion.
	prior []*program.Opinion
	size  int
	slope factor
	fixes []factor
}

// factor is a fixed value, or else the unknown at an index with its prior.
type factor struct {
	value float64
	index int
	prior estimate.Distribution
}

func (p *point) newUnknown(landmarks []float64) int {
	p.landmarks = append(p.landmarks, landmarks)
	return len(p.landmarks) - 1
}

func (p *point) newFactor(u program.Uncertain) factor {
	if spread, uncertain := u.Spread(); uncertain {
		return factor{index: p.newUnknown(spread.Landmarks()), prior: spread}
	}
	return factor{value: u.Value}
}

// include adds a mode's unknowns, or reports false if it has never been estimated.
func (p *point) include(mode *program.ModeState) bool {
	u := p.of(mode)
	if u == nil {
		u = &unknowns{parameter: mode.Parameter, shape: p.model.Shape(mode.Parameter), prior: p.model.Prior(mode.Parameter)}
		if len(u.prior) == 0 {
			return false
		}
		likelySlope := 0.0
		if u.shape.Kind == program.Design || u.shape.Kind == program.Wearout {
			u.slope, likelySlope = p.newFactor(*u.shape.Slope), u.shape.Slope.Likely()
		}
		var pool estimate.Pool
		for _, o := range u.prior {
			pool = append(pool, estimate.Member{Distribution: o.Distribution, Shift: likelySlope * math.Log(u.prior[0].Age/o.Age)})
		}
		u.size = p.newUnknown(pool.Landmarks())
		p.unknowns = append(p.unknowns, u)
	}
	for i := len(u.fixes); i < len(mode.Fixes); i++ {
		u.fixes = append(u.fixes, p.newFactor(mode.Fixes[i].Factor))
	}
	return true
}

func (p *point) of(mode *program.ModeState) *unknowns {
	for _, u := range p.unknowns {
		if u.parameter == mode.Parameter {
			return u
		}
	}
	return nil
}

// boundedExp keeps products of a few such values, and of counts, finite.
func boundedExp(x float64) float64 { return math.Exp(min(x, 200)) }

func (p *point) value(f factor) float64 {
	if f.prior == nil {
		return f.value
	}
	return boundedExp(p.x[f.index])
}

func (p *point) logDensity(f factor) float64 {
	if f.prior == nil {
		return 0
	}
	return f.prior.LogDensity(p.x[f.index])
}

func (p *point) logPrior() float64 {
	sum := 0.0
	for _, u := range p.unknowns {
		slope := p.value(u.slope)
		sum += p.logDensity(u.slope) + pooled(u.prior, func(o *program.Opinion) float64 { return p.x[u.size] + slope*math.Log(o.Age/u.prior[0].Age) })
		for _, fix := range u.fixes {
			sum += p.logDensity(fix)
		}
	}
	return sum
}

// size is a mode's h, with the fixes that it had had.
func (p *point) size(mode *program.ModeState) float64 {
	u := p.of(mode)
	h := boundedExp(p.x[u.size])
	for _, fix := range u.fixes[:len(mode.Fixes)] {
		h *= p.value(fix)
	}
	return h
}

// at gives a mode's H at an age, and the derivative of H in ln age.
func (p *point) at(mode *program.ModeState, age float64) (hazard, rate float64) {
	u, h := p.of(mode), p.size(mode)
	if u.shape.Kind != program.Manufacturing {
		slope := p.value(u.slope)
		h *= boundedExp(slope * math.Log(age/u.prior[0].Age))
		return h, slope * h
	}
	surfaced := *u.shape.Rate * math.Pow(age, u.shape.Slope.Value)
	defective := -math.Expm1(-h)
	latent := defective * math.Exp(-surfaced)
	reliability := max(math.Exp(-h)+latent, math.SmallestNonzeroFloat64)
	if hazard = -math.Log(reliability); reliability > 0.5 {
		hazard = -math.Log1p(defective * math.Expm1(-surfaced))
	}
	return hazard, latent / reliability * u.shape.Slope.Value * surfaced
}

func (p *point) hazard(modes []*program.ModeState, age float64) (sum float64) {
	for i := 0; age > 0 && i < len(modes); i++ {
		h, _ := p.at(modes[i], age)
		sum += h
	}
	return sum
}

func (p *point) rate(modes []*program.ModeState, age float64) (sum float64) {
	for _, mode := range modes {
		_, rate := p.at(mode, age)
		sum += rate
	}
	return sum
}

// judged is the quantity that an estimate speaks of.
func (p *point) judged(o *program.Opinion) float64 {
	switch {
	case o.Mode == nil:
		return p.hazard(o.Block.Modes, o.Age)
	case o.Mode.Kind == program.Manufacturing:
		return p.size(o.Mode)
	}
	hazard, _ := p.at(o.Mode, o.Age)
	return hazard
}
