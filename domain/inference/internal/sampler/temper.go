package sampler

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"credence/domain/internal/parallel"
)

// mostStages bounds the steps to the posterior. Even data a thousand times off the estimates need a few
// dozen.
const mostStages = 200

// temper brings the linking evidence in by stages (sequential Monte Carlo), so
// that chains start out in every explanation of it, in about the right numbers.
func (r *run) temper(ctx context.Context) error {
	size := len(r.batches) * lanes
	logLikelihood, weights := make([]float64, size), make([]float64, size)
	for stage, inverseTemperature := 1, 0.0; inverseTemperature < 1; stage++ {
		for i, cb := range r.batches {
			cb.logLikelihood(logLikelihood[i*lanes:(i+1)*lanes], r.everything)
		}
		for i, value := range logLikelihood {
			if !finite(value) {
				logLikelihood[i] = -1e300
			}
		}
		floats.AddConst(-floats.Max(logLikelihood), logLikelihood)
		step := r.nextStep(weights, logLikelihood, 1-inverseTemperature)
		if stage == mostStages || r.work() > temperShare*r.allowance {
			step = 1 - inverseTemperature
		}
		survivingShare(weights, logLikelihood, step)
		if inverseTemperature += step; inverseTemperature > 1-1e-9 {
			inverseTemperature = 1
		}
		r.resample(weights)
		r.past.remember(r.batches)
		r.tune(r.batches)
		err := parallel.Do(ctx, len(r.batches), func(i int) {
			cb := r.batches[i]
			cb.inverseTemperature = inverseTemperature
			cb.run(r.everything)
			r.sweep(cb)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// nextStep finds the largest rise in inverse temperature that keeps enough particles alive.
func (r *run) nextStep(weights, logLikelihood []float64, most float64) float64 {
	// Redraws restore variety at once, so few particles need survive. Slow variables need more.
	keep := 0.3
	if r.slowPlan != nil {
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

// resample draws systematically, and shuffles so that any batch is a fair sample.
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
	for cell := range 2 * len(r.variables) {
		for i, cb := range r.batches {
			copy(old[i*lanes:], cb.lanes(cell))
		}
		for i, cb := range r.batches {
			state := cb.lanes(cell)
			for lane := range state {
				state[lane] = old[parents[i*lanes+lane]]
			}
		}
	}
}
