package sampler

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// mostStages bounds the steps from the bases to the posterior.
const mostStages = 200

// temper brings the linking evidence in by stages (sequential Monte Carlo), so
// that chains start out in every explanation of it, in about the right numbers.
func (r *run) temper(ctx context.Context) error {
	size := len(r.teams) * lanes
	logLikelihood, weights := make([]float64, size), make([]float64, size)
	for stage, heat := 1, 0.0; heat < 1; stage++ {
		for i, t := range r.teams {
			t.logLikelihood(logLikelihood[i*lanes:(i+1)*lanes], r.everything)
		}
		for i, value := range logLikelihood {
			if !finite(value) {
				logLikelihood[i] = -1e300
			}
		}
		floats.AddConst(-floats.Max(logLikelihood), logLikelihood)
		step := r.nextStep(weights, logLikelihood, 1-heat)
		if stage == mostStages || r.work() > temperShare*r.allowance {
			step = 1 - heat
		}
		survivingShare(weights, logLikelihood, step)
		if heat += step; heat > 1-1e-9 {
			heat = 1
		}
		r.resample(weights)
		r.past.remember(r.teams, size)
		r.tune(r.teams)
		err := Parallel(ctx, len(r.teams), func(i int) {
			t := r.teams[i]
			t.heat = heat
			t.run(r.everything)
			r.sweep(t)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// nextStep finds the largest rise in heat that keeps enough particles alive.
func (r *run) nextStep(weights, logLikelihood []float64, most float64) float64 {
	keep := 0.3
	if r.hard != nil {
		keep = 0.6
	}
	if survivingShare(weights, logLikelihood, most) >= keep {
		return most
	}
	low, high := math.Log(1e-280), math.Log(most)
	for high-low > 0.02 {
		if middle := (low + high) / 2; survivingShare(weights, logLikelihood, math.Exp(middle)) >= keep {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Exp(low)
}

// survivingShare sets the weights of a step, and returns their effective share.
func survivingShare(weights, logLikelihood []float64, step float64) float64 {
	for i, value := range logLikelihood {
		weights[i] = math.Exp(step * value)
	}
	sum := floats.Sum(weights)
	return sum * sum / floats.Dot(weights, weights) / float64(len(weights))
}

// resample draws systematically, and shuffles so that any team is a fair sample.
func (r *run) resample(weights []float64) {
	size := len(weights)
	floats.CumSum(weights, weights)
	parents, offset, parent := make([]int, size), r.random.Float64(), 0
	for i := range parents {
		for parent < size-1 && weights[parent] < (float64(i)+offset)/float64(size)*weights[size-1] {
			parent++
		}
		parents[i] = parent
	}
	r.random.Shuffle(size, func(i, j int) { parents[i], parents[j] = parents[j], parents[i] })
	old := make([]float64, size)
	// The values go along with the logarithms, since tuning reads them.
	for cell := range 2 * len(r.cares) {
		for i, t := range r.teams {
			copy(old[i*lanes:], t.lanes(cell))
		}
		for i, t := range r.teams {
			state := t.lanes(cell)
			for lane := range state {
				state[lane] = old[parents[i*lanes+lane]]
			}
		}
	}
}
