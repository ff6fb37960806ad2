package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

// compensator is a bias that multiplies the modes of a well-tested series sum. It can make up for any
// change to them, so bold moves keep the sum S, and the test does not refuse them. Since S is proportional
// to the bias, making up is a shear, which adds nothing to a ratio but the bias's own density.
type compensator struct {
	bias int
	// sum holds the modes on which the bias bears in full, and powers has the other biases of each.
	sum    *seriesSum
	powers [][]scaled
	// free lists the sizes of those modes, and those other biases.
	free []int
	plan *plan

	// effort is how many times a sweep makes the two moves.
	effort int
	// subset is the chance that a redraw includes a free variable.
	subset float64
}

// newCompensator takes the sum with the most failures among those that a bias bears on, or returns nil.
func (c *circuit) newCompensator(bias *formula.Variable, evidence []blockEvidence) (best *compensator) {
	for _, e := range evidence {
		if e.failures < manyFailures || e.isJudgment || (best != nil && e.failures <= best.sum.failures) {
			continue
		}
		comp := &compensator{bias: c.variables[bias], sum: &seriesSum{blockEvidence: e}, subset: 0.5}
		leaves, copies := inSeries(e.expr)
		for _, leaf := range leaves {
			if leaf.Shared == nil || !slices.Contains(leaf.Shared.Powers, formula.Power{Variable: bias, Exponent: 1}) {
				continue
			}
			var others []scaled
			for _, power := range leaf.Shared.Powers {
				if power.Variable != bias {
					others, comp.free = append(others, scaled{c.variables[power.Variable], power.Exponent}), append(comp.free, c.variables[power.Variable])
				}
			}
			comp.sum.modes, comp.powers = append(comp.sum.modes, c.modeHazard(leaf, copies[leaf], e.age)), append(comp.powers, others)
			comp.free = append(comp.free, c.variables[leaf.Size])
		}
		if len(comp.sum.modes) > 1 {
			best = comp
		}
	}
	if best != nil {
		slices.Sort(best.free)
		best.free = slices.Compact(best.free)
		best.plan = c.plan(append(slices.Clip(best.free), best.bias)...)
	}
	return best
}

// retune aims at a rate of acceptance near a half. A subset has one variable on average at the least.
func (c *compensator) retune(acceptance float64) {
	switch {
	case acceptance < 0.3:
		c.subset = max(c.subset/2, 1/float64(len(c.free)))
	case acceptance > 0.6:
		c.subset = min(c.subset*2, 1)
	}
}

// redrawCompensated redraws a random subset of the free variables from their local posteriors, and adds
// ln(S/S′) to the bias b. The ratio is Λ·q(b′)/q(b).
func (cb *chainBatch) redrawCompensated(c *compensator) int {
	cb.begin(c.plan)
	shares := cb.allShares(c.sum)
	cb.biasLanes = slices.Grow(cb.biasLanes[:0], len(cb.locals))[:len(cb.locals)]
	rises := cb.biasLanes
	for _, variable := range c.free {
		rises[variable] = [lanes]float64{}
		if x := cb.lanes(variable); cb.random.Float64() < c.subset {
			floats.ScaleTo(rises[variable][:], -1, x)
			cb.drawAll(variable)
			floats.Add(rises[variable][:], x)
		}
	}
	var before, after [lanes]float64
	for i, mode := range c.sum.modes {
		growth := rises[mode.variable]
		for _, power := range c.powers[i] {
			floats.AddScaled(growth[:], power.by, rises[power.cell][:])
		}
		column.Exp(growth[:], growth[:], 1)
		floats.Mul(growth[:], shares[i*lanes:(i+1)*lanes])
		floats.Add(before[:], shares[i*lanes:(i+1)*lanes])
		floats.Add(after[:], growth[:])
	}
	cb.compensate(c, &before, &after)
	cb.work += 5 * float64(len(shares))
	return cb.decide(c.plan)
}

func (cb *chainBatch) compensate(c *compensator, before, after *[lanes]float64) {
	cb.addDensity(c.bias, -1)
	for lane := range lanes {
		if rise := math.Log(before[lane] / after[lane]); finite(rise) {
			cb.lanes(c.bias)[lane] += rise
		} else {
			cb.correction[lane] = math.Inf(-1)
		}
	}
	cb.addDensity(c.bias, 1)
}

// redrawShareCompensated passes between "one part is far worse" and "all are somewhat worse". It picks a
// mode with probability p, the mean of its share f of the sum and its selection weight. It redraws the size
// either from its local posterior or so that f is uniform, which is the density g = (q + f(1 − f))/2, and
// adds ln(S/S′) to the bias b. The ratio is Λ·q(b′)/q(b) · (p·q/g)(x′)/(p·q/g)(x).
func (cb *chainBatch) redrawShareCompensated(c *compensator) {
	cb.begin(c.plan)
	shares := cb.allShares(c.sum)
	before, picked := cb.pickByShare(shares)
	after := before
	for lane, i := range picked {
		if cb.source.Uint64()&1 == 0 {
			i = c.sum.selection.pick(cb.random.Float64())
		}
		variable, own := c.sum.modes[i].variable, shares[i*lanes+lane]
		x, rest := &cb.lanes(variable)[lane], before[lane]-own
		fresh := cb.drawOne(variable)
		if u := cb.random.Float64(); cb.source.Uint64()&1 == 0 {
			fresh = *x + math.Log(u/(1-u)*rest/own)
		}
		logWeight := func(x, hazard float64) float64 {
			f, logLocal := hazard/(hazard+rest), cb.density(variable, x)
			return math.Log(f+c.sum.selection.probability(i)) + logLocal - math.Log(math.Exp(logLocal)+f*(1-f))
		}
		freshHazard := own * math.Exp(fresh-*x)
		if correction := logWeight(fresh, freshHazard) - logWeight(*x, own); finite(correction) {
			cb.correction[lane], *x, after[lane] = correction, fresh, rest+freshHazard
		}
	}
	cb.compensate(c, &before, &after)
	cb.decide(c.plan)
}
