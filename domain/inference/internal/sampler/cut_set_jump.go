package sampler

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
	"credence/domain/internal/parallel"
)

const (
	// mostExplanations bounds the pilot runs, each of which costs as much as some sweeps.
	mostExplanations = 48
	// pilotSteps is the length of an explanation's pilot run: half to settle, half to fit a proposal.
	pilotSteps = 48
)

// cutSetJump is evidence that the local posteriors do not expect, with its rival explanations. Each may be
// a peak of the posterior that no path leads to, and that tempering can lose, so they are listed from the
// diagram and each gets a pilot run. Chains then jump between them directly.
type cutSetJump struct {
	blockEvidence
	// explanations[0] is that no cut set stands out, and has no variables.
	explanations []*explanation
	selection    categorical
	plan         *plan
	// effort is how many jumps a sweep tries.
	effort int
}

// explanation is a cut set that is far worse than its experts thought.
type explanation struct {
	ways      float64
	modes     []modeHazard
	variables []int
	// start is a rough guess at the variables, and fit their posterior if the
	// explanation is the true one. logMass is in proportion to the chance that it is.
	start   []float64
	fit     *fit
	logMass float64
	// logWeight is that of its chance to be proposed.
	logWeight float64
}

// seekExplanations prepares a jump for each surprising piece of evidence, the weightiest first. The
// batches must hold draws from the local posteriors.
func (r *run) seekExplanations(ctx context.Context) error {
	for _, sum := range r.sums {
		if sum.isSurprising(r.batches[0]) {
			sum.effort = 1
		}
	}
	for _, f := range slices.SortedStableFunc(slices.Values(r.evidence), func(a, b blockEvidence) int { return cmp.Compare(b.failures, a.failures) }) {
		if f.expr.Leaf != nil || !f.isSurprising(r.batches[0]) || r.work() > explainShare*r.allowance {
			continue
		}
		p := &cutSetJump{blockEvidence: f, explanations: []*explanation{{}}, effort: 1}
		if err := p.explain(ctx, r.batches, r.everything); err != nil {
			return err
		}
		if len(p.explanations) > 1 {
			r.jumps = append(r.jumps, p)
		}
	}
	return nil
}

// explain adds the explanations that are possible. It needs batches with draws from
// the local posteriors, and leaves them with others.
func (p *cutSetJump) explain(ctx context.Context, batches []*chainBatch, everything *plan) error {
	f, cb := p.blockEvidence, batches[0]
	var candidates []*explanation
	for _, c := range cuts(f.expr, map[*formula.Expr][]cut{}) {
		if e := cb.guess(c, f); len(e.variables) <= mostFitted && finite(e.logMass) {
			candidates = append(candidates, e)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *explanation) int { return cmp.Compare(b.logMass, a.logMass) })
	candidates = candidates[:min(len(candidates), mostExplanations)]
	err := parallel.Do(ctx, len(batches), func(first int) {
		for i := first; i < len(candidates); i += len(batches) {
			batches[first].pilotRun(candidates[i], everything)
		}
	})
	if err != nil {
		return err
	}
	var variables []int
	var logMasses []float64
	for _, e := range candidates {
		if e.fit != nil && finite(e.logMass) {
			p.explanations, logMasses = append(p.explanations, e), append(logMasses, e.logMass)
			variables = append(variables, e.variables...)
		}
	}
	if len(logMasses) == 0 {
		return nil
	}
	// The masses are rough, so a power below 1 and a floor even them out. A share goes to "no cut set",
	// without which a chain that holds none could not be jumped back to.
	floats.AddConst(-floats.Max(logMasses), logMasses)
	weights := []float64{0}
	for _, logMass := range logMasses {
		weights = append(weights, math.Exp(0.6*logMass)+0.1/float64(len(logMasses)))
	}
	weights[0] = 0.15 * floats.Sum(weights)
	for i, e := range p.explanations {
		e.logWeight = math.Log(weights[i])
	}
	slices.Sort(variables)
	p.selection, p.plan = newCategorical(weights), cb.plan(slices.Compact(variables)...)
	return nil
}

// guess raises each mode of a cut set by its variance, until the set alone
// would bring the evidence's level.
func (cb *chainBatch) guess(c cut, f blockEvidence) *explanation {
	e := &explanation{ways: c.ways}
	variance := func(variable int) float64 {
		return math.Pow(cb.locals[variable].table.Quantile(0.98)-cb.locals[variable].quantiles.Median, 2)
	}
	shortfall, variances := math.Log(f.level/c.ways), 0.0
	for _, leaf := range c.leaves {
		s := cb.modeHazard(leaf, 1, f.age)
		var share [lanes]float64
		cb.share(share[:], &s)
		shortfall -= math.Log(stat.GeometricMean(share[:], nil))
		e.modes = append(e.modes, s)
		for _, factor := range leaf.OwnFactors() {
			variances += variance(cb.variables[factor])
		}
	}
	for _, leaf := range c.leaves {
		for _, unknown := range leaf.OwnVariables() {
			variable := cb.variables[unknown]
			if slices.Contains(e.variables, variable) {
				continue
			}
			x := cb.locals[variable].quantiles.Median
			if slices.Contains(leaf.OwnFactors(), unknown) {
				x += shortfall * variance(variable) / variances
			}
			e.variables, e.start = append(e.variables, variable), append(e.start, x)
			e.logMass += cb.density(variable, x)
		}
	}
	return e
}

// pilotRun samples the explanation's variables with all others left at draws from their local posteriors.
func (cb *chainBatch) pilotRun(e *explanation, everything *plan) {
	p, recent, settled := cb.plan(e.variables...), make(archive, len(cb.locals)), make(archive, len(cb.locals))
	for i, variable := range e.variables {
		for lane := range lanes {
			cb.lanes(variable)[lane] = e.start[i] + 0.2*cb.random.NormFloat64()
		}
	}
	cb.inverseTemperature = 1
	cb.run(p)
	for step := 1; step <= pilotSteps; step++ {
		for _, variable := range e.variables {
			recent[variable] = append(recent[variable][:0], cb.lanes(variable)...)
			if step > pilotSteps/2 && step%4 == 0 {
				settled[variable] = append(settled[variable], cb.lanes(variable)...)
			}
		}
		var f *fit
		if step%2 == 0 {
			f = recent.fit(e.variables)
		}
		if f != nil {
			cb.fitted(p, f)
		} else {
			cb.differenceStep(p, recent)
		}
	}
	if e.fit = settled.fit(e.variables); e.fit != nil {
		var logWeights [lanes]float64
		cb.logLikelihood(logWeights[:], everything)
		var own [lanes]*explanation
		for lane := range own {
			own[lane] = e
		}
		cb.addLocalOverFit(&logWeights, &own, 1)
		slices.Sort(logWeights[:])
		e.logMass = logWeights[lanes/2]
	}
	for _, variable := range e.variables {
		cb.drawAll(variable)
	}
	cb.run(p)
}

// addLocalOverFit adds sign times ln(q/g) to each lane, where g is the fit of the lane's explanation.
func (cb *chainBatch) addLocalOverFit(dst *[lanes]float64, explanations *[lanes]*explanation, sign float64) {
	var spreads [lanes]float64
	for lane, e := range explanations {
		if e.fit != nil {
			spreads[lane] = cb.fitSpread(e.variables, e.fit, lane)
		}
	}
	column.Log(spreads[:], spreads[:])
	for lane, e := range explanations {
		if e.fit == nil {
			continue
		}
		total := e.fit.power()*spreads[lane] - e.fit.logPeak
		for _, variable := range e.variables {
			total += cb.density(variable, cb.lanes(variable)[lane])
		}
		dst[lane] += sign * total
	}
}

// dominantExplanations finds, for each lane, the explanation with the largest hazard, if that is an eighth
// of the evidence's level. Any rule would be valid; this one leaves a lane with none when the hazard is
// spread thin.
func (cb *chainBatch) dominantExplanations(p *cutSetJump) (leaders [lanes]*explanation) {
	var largest, share, own [lanes]float64
	for lane := range leaders {
		largest[lane], leaders[lane] = p.level/8, p.explanations[0]
	}
	for _, e := range p.explanations[1:] {
		cb.share(share[:], &e.modes[0])
		for j := 1; j < len(e.modes); j++ {
			cb.share(own[:], &e.modes[j])
			for lane := range share {
				share[lane] = min(share[lane], 1) * min(own[lane], 1)
			}
		}
		for lane, value := range share {
			if value *= e.ways; value > largest[lane] {
				largest[lane], leaders[lane] = value, e
			}
		}
		cb.work += 3 * lanes * float64(len(e.modes))
	}
	return leaders
}

// jumpBetweenCutSets redraws the dominant explanation a from its local posteriors, and another, b, picked
// with probability w_b, from its fit g_b. The ratio is Λ·(w_a/w_b)·(q_b/g_b)(x′)/(q_a/g_a)(x). The move
// can be reversed only if b then dominates, and is refused otherwise.
func (cb *chainBatch) jumpBetweenCutSets(p *cutSetJump) {
	cb.begin(p.plan)
	leaders := cb.dominantExplanations(p)
	cb.addLocalOverFit(&cb.correction, &leaders, -1)
	var proposed [lanes]*explanation
	for lane, old := range leaders {
		fresh := p.explanations[p.selection.pick(cb.random.Float64())]
		cb.correction[lane] += old.logWeight - fresh.logWeight
		for _, variable := range old.variables {
			cb.lanes(variable)[lane] = cb.drawOne(variable)
		}
		if proposed[lane] = fresh; fresh.fit != nil {
			cb.drawFit(fresh.variables, fresh.fit, lane)
		}
	}
	cb.addLocalOverFit(&cb.correction, &proposed, 1)
	cb.rerun(p.plan)
	for lane, leader := range cb.dominantExplanations(p) {
		if leader != proposed[lane] {
			cb.correction[lane] = math.Inf(-1)
		}
	}
	cb.settle(p.plan)
}
