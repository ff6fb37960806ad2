package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

// manyFailures is the fewest that hold a sum more tightly (within a factor of 2) than a usual range holds
// a mode.
const manyFailures = 5

// seriesSum is the failures of one block, with the modes in series within it that could each have caused
// them. Evidence fixes the sum of their hazards far better than the split, so the moves here change the
// split and keep the sum.
type seriesSum struct {
	modes []modeHazard
	blockEvidence

	// effort is how many times a sweep makes the two moves.
	effort int
	plan   *plan
	// selection gives each mode's chance of being picked as a partner.
	selection categorical
	// alone is where each mode's variable would bear the whole sum.
	alone []point
}

type point struct{ x, logDensity float64 }

// inSeries lists the modes that can each fail an expression alone, with their copies.
func inSeries(expr *formula.Expr) (leaves []*formula.Leaf, copies map[*formula.Leaf]float64) {
	copies = map[*formula.Leaf]float64{}
	var visit func(*formula.Expr, float64)
	visit = func(e *formula.Expr, count float64) {
		if e.Leaf != nil {
			if copies[e.Leaf] == 0 {
				leaves = append(leaves, e.Leaf)
			}
			copies[e.Leaf] += count
		}
		for i := 0; e.IsSum() && i < len(e.Parts); i++ {
			visit(e.Parts[i].Expr, count*float64(e.Parts[i].Count))
		}
	}
	visit(expr, 1)
	return leaves, copies
}

// seriesSums makes one sum that moves the sizes of an expression's modes and, if some have had a fix,
// another that moves their latest fixes.
func (c *circuit) seriesSums(f blockEvidence) []*seriesSum {
	leaves, copies := inSeries(f.expr)
	sizes, fixes, anyFix := seriesSum{blockEvidence: f}, seriesSum{blockEvidence: f}, false
	for _, leaf := range leaves {
		s := c.modeHazard(leaf, copies[leaf], f.age)
		if f.span.wide() {
			s.early, s.late = new(c.modeHazard(leaf, copies[leaf], f.span.early)), new(c.modeHazard(leaf, copies[leaf], f.span.late))
		}
		sizes.modes = append(sizes.modes, s)
		if len(leaf.Fixes) > 0 {
			s.variable, anyFix = c.variables[leaf.Fixes[len(leaf.Fixes)-1]], true
		}
		fixes.modes = append(fixes.modes, s)
	}
	switch {
	case len(leaves) < 2:
		return nil
	case anyFix:
		return []*seriesSum{&sizes, &fixes}
	}
	return []*seriesSum{&sizes}
}

// allShares returns the lanes of each mode's hazard, one after another.
func (cb *chainBatch) allShares(c *seriesSum) []float64 {
	cb.shares = slices.Grow(cb.shares[:0], len(c.modes)*lanes)[:len(c.modes)*lanes]
	for i := range c.modes {
		cb.share(cb.shares[i*lanes:(i+1)*lanes], &c.modes[i])
	}
	cb.work += 3 * float64(len(cb.shares))
	return cb.shares
}

// setSelection favours the modes that could plausibly bear the whole sum and those that bear much of it
// now, with two fifths of the weight each. The last fifth is spread evenly, so that no mode is left out.
func (c *seriesSum) setSelection(cb *chainBatch) {
	shares := cb.allShares(c)
	plausibility, currentShare := make([]float64, len(c.modes)), make([]float64, len(c.modes))
	fresh := c.alone == nil
	if fresh {
		c.alone = make([]point, len(c.modes))
	}
	for i, s := range c.modes {
		// For most modes this is the same point every time, and too far out for the grid.
		alone := cb.lanes(s.variable)[0] + math.Log(c.level/max(shares[i*lanes], column.Tiny))
		if fresh || !(math.Abs(alone-c.alone[i].x) < 1e-6) {
			c.alone[i] = point{alone, cb.density(s.variable, alone)}
		}
		plausibility[i] = c.alone[i].logDensity
		if !(plausibility[i] > -1e300) {
			plausibility[i] = -1e300
		}
		currentShare[i] = min(floats.Sum(shares[i*lanes:(i+1)*lanes]), 1e200) + column.Tiny
	}
	mostPlausible := floats.Max(plausibility)
	for i := range plausibility {
		plausibility[i] = math.Exp(plausibility[i] - mostPlausible)
	}
	floats.Scale(2/floats.Sum(plausibility), plausibility)
	floats.AddScaled(plausibility, 2/floats.Sum(currentShare), currentShare)
	floats.AddConst(1/float64(len(plausibility)), plausibility)
	c.selection = newCategorical(plausibility)
}

// pickByShare adds up each lane's shares, and picks a mode in proportion.
func (cb *chainBatch) pickByShare(shares []float64) (totals [lanes]float64, picked [lanes]int) {
	for mode := range slices.Chunk(shares, lanes) {
		column.Sum(totals[:], []column.Scaled{{Values: totals[:], By: 1}, {Values: mode, By: 1}})
	}
	var u [lanes]uint32
	cb.laneRandom.Uniform(&u)
	for lane := range lanes {
		rest, mode := totals[lane]*(float64(u[lane])+0.5)/(1<<32), 0
		for ; mode < len(shares)/lanes-1; mode++ {
			if rest -= shares[mode*lanes+lane]; rest < 0 {
				break
			}
		}
		picked[lane] = mode
	}
	return totals, picked
}

// scaleSum multiplies the sum S by exp(ε), ε ~ N(0, 4/(failures + 1)), which is twice the evidence's own
// standard error. One mode, picked with probability h/S, takes the whole change. The Jacobian hS′/(h′S)
// cancels the chances of picking it there and back, so the ratio is Λ·q(x′)/q(x).
func (cb *chainBatch) scaleSum(c *seriesSum) {
	cb.begin(c.plan)
	shares := cb.allShares(c)
	totals, picked := cb.pickByShare(shares)
	var steps, rises [lanes]float64
	for lane, i := range picked {
		steps[lane], rises[lane] = 2*cb.random.NormFloat64()/math.Sqrt(c.failures+1), totals[lane]/shares[i*lanes+lane]
	}
	makeUp(&rises, &steps)
	for lane, i := range picked {
		if rise := rises[lane]; finite(rise) {
			variable := c.modes[i].variable
			x := &cb.lanes(variable)[lane]
			cb.correction[lane] = cb.density(variable, *x+rise) - cb.density(variable, *x)
			*x += rise
		}
	}
	cb.decide(c.plan)
}

// transferHazard picks a donor d with probability h_d/S and a recipient r with probability w_r, redraws
// the donor from its local posterior, and gives the difference to the recipient. The reverse move has the
// two change roles. The Jacobian h_d/h′_r cancels the chances of picking each as donor, and the redraws
// cancel their own densities, so the ratio is Λ·q_r(x′_r)·w_d/(q_d(x_d)·w_r).
func (cb *chainBatch) transferHazard(c *seriesSum) {
	cb.begin(c.plan)
	shares := cb.allShares(c)
	_, picked := cb.pickByShare(shares)
	var recipients [lanes]int
	var fresh, steps, rises, logOdds [lanes]float64
	for lane, from := range picked {
		to := c.selection.pick(cb.random.Float64())
		donor := c.modes[from].variable
		recipients[lane], fresh[lane] = c.modes[to].variable, cb.drawOne(donor)
		steps[lane], rises[lane] = fresh[lane]-cb.lanes(donor)[lane], -shares[from*lanes+lane]/shares[to*lanes+lane]
		logOdds[lane] = c.selection.weight(from) / c.selection.weight(to)
	}
	makeUp(&rises, &steps)
	column.Log(logOdds[:], logOdds[:])
	for lane, from := range picked {
		donor, recipient := c.modes[from].variable, recipients[lane]
		if donor == recipient || !finite(rises[lane]) {
			continue
		}
		x, y := &cb.lanes(donor)[lane], &cb.lanes(recipient)[lane]
		cb.correction[lane] = cb.density(recipient, *y+rises[lane]) - cb.density(donor, *x) + logOdds[lane]
		*x, *y = fresh[lane], *y+rises[lane]
	}
	cb.decide(c.plan)
}

// makeUp finds how far the logarithm of a hazard must rise to match a step in the logarithm of another,
// which is so many times as large. It turns each ratio into ln(1 + ratio·(e^step − 1)), or NaN if there
// is no such rise. So is a step too long for column.Exp, in either direction alike.
func makeUp(ratios, steps *[lanes]float64) {
	const longest = 200
	var factors [lanes]float64
	column.Exp(factors[:], steps[:], 1)
	for lane, ratio := range ratios {
		factors[lane] = 1 + ratio*(factors[lane]-1)
	}
	column.Log(ratios[:], factors[:])
	for lane, factor := range factors {
		if !(factor > column.Tiny && finite(factor) && math.Abs(steps[lane]) < longest) {
			ratios[lane] = noAnswer
		}
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
