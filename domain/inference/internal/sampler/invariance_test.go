package sampler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"credence/domain/inference/internal/formula"
)

// target is a posterior that is known in closed form.
type target struct {
	group *formula.Group
	// draw gives an exact draw of the variables' logarithms.
	draw func(*rand.Rand) []float64
	// uniforms turns a state into numbers that are each uniform under the posterior.
	uniforms func(x []float64) []float64
}

const testBatches = 100

// startAtTarget prepares a run whose chains, and whose archive, are exact draws.
func startAtTarget(known target) *run {
	locals := make([]*LocalPosterior, len(known.group.Marginals))
	for i, marginal := range known.group.Marginals {
		locals[i] = NewLocalPosterior(marginal)
	}
	r := start(known.group, locals)
	for i := len(r.batches); i < testBatches; i++ {
		r.batches = append(r.batches, newChainBatch(r.circuit, locals, rand.NewPCG(uint64(i), 1)))
	}
	r.setToTarget(known)
	r.past.remember(r.batches[:512/lanes])
	r.setToTarget(known)
	return r
}

func (r *run) setToTarget(known target) {
	for _, cb := range r.batches {
		for lane := range lanes {
			for variable, x := range known.draw(r.random) {
				cb.lanes(variable)[lane] = x
			}
		}
		cb.inverseTemperature = 1
		cb.run(r.everything)
	}
}

func (r *run) states() (states [][]float64) {
	for _, cb := range r.batches {
		for lane := range lanes {
			x := make([]float64, len(r.variables))
			for variable := range x {
				x[variable] = cb.lanes(variable)[lane]
			}
			states = append(states, x)
		}
	}
	return states
}

// drift repeats a move. It returns the share of chains that moved, and the largest
// Kolmogorov–Smirnov statistic, √n·D, of the target's uniforms.
func (r *run) drift(known target, move func(*chainBatch)) (moved, statistic float64) {
	before := r.states()
	for _, cb := range r.batches {
		for range 15 {
			move(cb)
		}
	}
	n := float64(len(before))
	columns := make([][]float64, len(known.uniforms(before[0])))
	for i, x := range r.states() {
		if !slices.Equal(x, before[i]) {
			moved += 1 / n
		}
		for j, u := range known.uniforms(x) {
			columns[j] = append(columns[j], u)
		}
	}
	for _, column := range columns {
		slices.Sort(column)
		for i, u := range column {
			statistic = max(statistic, math.Sqrt(n)*math.Abs(u-(float64(i)+0.5)/n))
		}
	}
	return moved, statistic
}

// criticalStatistic is passed by chance once in 10,000 tries: 2·exp(−2·2.23²).
const criticalStatistic = 2.23

// wantInvariant holds that a move changes the chains, and not their distribution.
func wantInvariant(t *testing.T, known target, prepare func(*run) func(*chainBatch)) {
	t.Helper()
	r := startAtTarget(known)
	move := prepare(r)
	r.setToTarget(known)
	if moved, statistic := r.drift(known, move); moved < 0.3 || !(statistic < criticalStatistic) {
		t.Errorf("%.0f%% of the chains moved, and √n·D is %.2f", 100*moved, statistic)
	}
}
