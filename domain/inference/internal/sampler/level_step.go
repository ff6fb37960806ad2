package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/column"
)

// levelStep moves the broadest bias with all its modes. Tests fix the number of failures that the model
// expects of them, E, far better than they fix the bias, and E is about proportional to the bias. So the
// step proposes a new E, and lets the bias bring it about.
type levelStep struct {
	plan *plan
	// exposures are the cells of the survivors' hazards, each times their number.
	exposures []scaled
	// mean and deviation are those of ln E over the chains.
	mean, deviation float64
	// effort is how many times a sweep makes the move.
	effort int
	// refused records that the move did poorly, as it does where much of E is beyond the bias's reach.
	refused bool
}

// newLevelStep takes the plan of one bias. It returns nil if no survivor depends on that bias.
func (c *circuit) newLevelStep(p *plan) *levelStep {
	step := &levelStep{plan: p}
	for _, output := range p.outputs {
		if cell := &c.cells[output.Cell]; cell.weight < 0 && cell.op != opLog && cell.op != opLogFailure && cell.op != opJudgment {
			step.exposures = append(step.exposures, scaled{output.Cell, -cell.weight})
		}
	}
	if len(step.exposures) == 0 {
		return nil
	}
	return step
}

func (cb *chainBatch) logExposure(s *levelStep) (logs [lanes]float64) {
	for _, exposure := range s.exposures {
		floats.AddScaled(logs[:], exposure.by, cb.lanes(exposure.cell))
	}
	column.Log(logs[:], logs[:])
	return logs
}

// fit is a little wider than the chains, so that their tails are not left behind.
func (s *levelStep) fit(batches []*chainBatch) {
	var all []float64
	for _, cb := range batches {
		logs := cb.logExposure(s)
		all = append(all, logs[:]...)
	}
	s.mean, s.deviation = stat.MeanStdDev(all, nil)
	s.deviation *= 1.15
}

// stepLevel proposes δ ~ N(m − ln E, s²) for the bias b. The way back is −δ ~ N(m − ln E′, s²), so the ratio
// is Λ·q(b′)/q(b) times the density of that over the density of this. It holds even if E′ is not E·exp(δ).
func (cb *chainBatch) stepLevel(s *levelStep) int {
	bias, before := s.plan.variables[0], cb.logExposure(s)
	cb.begin(s.plan)
	cb.addDensity(bias, -1)
	var delta [lanes]float64
	for lane := range lanes {
		noise := cb.random.NormFloat64()
		if step := s.mean - before[lane] + s.deviation*noise; finite(step) {
			delta[lane] = step
			cb.correction[lane] += noise * noise / 2
		} else {
			cb.correction[lane] = math.Inf(-1)
		}
	}
	floats.Add(cb.lanes(bias), delta[:])
	cb.addDensity(bias, 1)
	cb.rerun(s.plan)
	for lane, after := range cb.logExposure(s) {
		noise := (after - delta[lane] - s.mean) / s.deviation
		cb.correction[lane] -= noise * noise / 2
	}
	return cb.settle(s.plan)
}
