package sampler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/inference/internal/formula"
)

// logNormal is the distribution of a logarithm about 0, with this standard deviation.
type logNormal float64

func (d logNormal) LogDensity(x float64) float64 { return distuv.Normal{Sigma: float64(d)}.LogProb(x) }

func (d logNormal) Landmarks() []float64 {
	return floats.Span(make([]float64, 17), -8*float64(d), 8*float64(d))
}

// biasedSeries is gammaSeries with every mode multiplied by exp(t), where t = ln b + ln c / 2 for two
// lognormal biases. Given t the sum is gamma, t itself is summed on a grid, and neither the shares nor the
// part of ln c that t does not explain learn anything.
func biasedSeries() target {
	const rate, failures, units, allShapes, sdB, sdC = 100, 12, 100, 4, 0.5, 0.8
	const varianceT = sdB*sdB + sdC*sdC/4
	const slopeC = sdC * sdC / 2 / varianceT
	restOfC := distuv.Normal{Sigma: math.Sqrt(sdC*sdC - slopeC*slopeC*varianceT)}

	plain := gammaSeries()
	b, c := &formula.Variable{Prior: logNormal(sdB)}, &formula.Variable{Prior: logNormal(sdC)}
	shared := &formula.SharedFactor{Powers: []formula.Power{{Variable: b, Exponent: 1}, {Variable: c, Exponent: 0.5}}}
	for _, part := range plain.group.Terms[0].Expr.Parts {
		part.Expr.Leaf.Shared = shared
	}
	plain.group.Marginals = append(plain.group.Marginals, &formula.Marginal{Variable: b}, &formula.Marginal{Variable: c})

	grid := floats.Span(make([]float64, 20001), -5, 5)
	below := make([]float64, len(grid))
	for i, t := range grid {
		below[i] = math.Exp(failures*t - t*t/2/varianceT - (allShapes+failures)*math.Log(rate+units*math.Exp(t)))
	}
	floats.CumSum(below, below)
	floats.Scale(1/below[len(below)-1], below)
	// Given t, the sizes are those of gammaSeries times this.
	logScale := func(t float64) float64 { return math.Log((rate + units) / (rate + units*math.Exp(t))) }
	return target{
		group: plain.group,
		draw: func(random *rand.Rand) []float64 {
			at, _ := slices.BinarySearch(below, random.Float64())
			x, t := plain.draw(random), grid[at]
			floats.AddConst(logScale(t), x)
			logC := slopeC*t + restOfC.Sigma*random.NormFloat64()
			return append(x, t-logC/2, logC)
		},
		uniforms: func(x []float64) []float64 {
			t, sizes := x[3]+x[4]/2, slices.Clone(x[:3])
			floats.AddConst(-logScale(t), sizes)
			at, _ := slices.BinarySearch(grid, t)
			return append(plain.uniforms(sizes), below[min(at, len(below)-1)], restOfC.CDF(x[4]-slopeC*t))
		},
	}
}

func TestEachMoveOfBiasesLeavesAKnownPosteriorUnchanged(t *testing.T) {
	centred := func(caution float64) func(*run) func(*chainBatch) {
		return func(r *run) func(*chainBatch) {
			r.centredSteps[0].setCaution(caution)
			return func(cb *chainBatch) { cb.stepGivenSizes(r.centredSteps[0]) }
		}
	}
	for name, prepare := range map[string]func(*run) func(*chainBatch){
		"stepGivenSizes":              centred(1),
		"stepGivenSizes with caution": centred(3),
		"stepLevel": func(r *run) func(*chainBatch) {
			r.level.fit(r.batches)
			return func(cb *chainBatch) { cb.stepLevel(r.level) }
		},
		"stepLevel of a bias that bears by half": func(r *run) func(*chainBatch) {
			level := r.circuit.newLevelStep(r.variables[4].alone.plan)
			level.fit(r.batches)
			return func(cb *chainBatch) { cb.stepLevel(level) }
		},
		"redrawCompensated": func(r *run) func(*chainBatch) {
			return func(cb *chainBatch) { cb.redrawCompensated(r.compensator) }
		},
		"redrawShareCompensated": func(r *run) func(*chainBatch) {
			r.compensator.sum.setSelection(r.batches[0])
			return func(cb *chainBatch) { cb.redrawShareCompensated(r.compensator) }
		},
	} {
		t.Run(name, func(t *testing.T) { wantInvariant(t, biasedSeries(), prepare) })
	}
}
