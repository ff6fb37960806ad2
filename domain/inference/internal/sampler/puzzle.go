package sampler

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/formula"
)

const (
	mostExplanations = 48
	// trialSteps is how long an explanation is tried out for.
	trialSteps = 48
)

// puzzle is a finding that the bases do not expect, with its rival
// explanations. Each may be a peak of the posterior that no path leads to, and
// that tempering can lose, so they are listed from the diagram and tried out one
// by one. Chains then switch between them directly.
type puzzle struct {
	finding
	// explanations[0] is that no cut set stands out, and has no variables.
	explanations []*explanation
	odds         odds
	plan         *plan
	// effort is how many switches a sweep tries.
	effort int
}

// explanation is a cut set that is far worse than its experts thought.
type explanation struct {
	ways      float64
	suspects  []suspect
	variables []int
	// start is a rough guess at the variables, and fit their posterior if the
	// explanation is the true one. logMass is in proportion to the chance that it is.
	start   []float64
	fit     *fit
	logMass float64
}

// seekExplanations prepares for each finding that the bases do not expect, the
// weightiest first. The teams must hold draws from the bases.
func (r *run) seekExplanations(ctx context.Context) error {
	for _, ch := range r.charges {
		if ch.surprises(r.teams[0]) {
			ch.effort = 1
		}
	}
	for _, f := range slices.SortedStableFunc(slices.Values(r.findings), func(a, b finding) int { return cmp.Compare(b.failures, a.failures) }) {
		if f.expr.Leaf != nil || !f.surprises(r.teams[0]) || r.work() > explainShare*r.allowance {
			continue
		}
		p := &puzzle{finding: f, explanations: []*explanation{{}}, effort: 1}
		if err := p.explain(ctx, r.teams, r.everything); err != nil {
			return err
		}
		if len(p.explanations) > 1 {
			r.puzzles = append(r.puzzles, p)
		}
	}
	return nil
}

// explain adds the explanations that are possible. It needs teams with draws from
// the bases, and leaves them with others.
func (p *puzzle) explain(ctx context.Context, teams []*team, everything *plan) error {
	f, t := p.finding, teams[0]
	var candidates []*explanation
	for _, c := range cuts(f.expr, map[*formula.Expr][]cut{}) {
		if e := t.guess(c, f); len(e.variables) <= mostFitted && finite(e.logMass) {
			candidates = append(candidates, e)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *explanation) int { return cmp.Compare(b.logMass, a.logMass) })
	candidates = candidates[:min(len(candidates), mostExplanations)]
	err := Parallel(ctx, len(teams), func(first int) {
		for i := first; i < len(candidates); i += len(teams) {
			teams[first].tryOut(candidates[i], everything)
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
	// The masses are rough, so the odds are evened out.
	floats.AddConst(-floats.Max(logMasses), logMasses)
	weights := []float64{0}
	for _, logMass := range logMasses {
		weights = append(weights, math.Exp(0.6*logMass)+0.1/float64(len(logMasses)))
	}
	weights[0] = 0.15 * floats.Sum(weights)
	slices.Sort(variables)
	p.odds, p.plan = newOdds(weights), t.plan(slices.Compact(variables)...)
	return nil
}

// guess raises each mode of a cut set by its variance, until the set alone
// would bring the finding's level.
func (t *team) guess(c cut, f finding) *explanation {
	e := &explanation{ways: c.ways}
	variance := func(variable int) float64 {
		return math.Pow(t.bases[variable].table.Quantile(0.98)-t.bases[variable].median, 2)
	}
	shortfall, variances := math.Log(f.level/c.ways), 0.0
	for _, leaf := range c.leaves {
		s := t.suspect(leaf, 1, f.age)
		var share [lanes]float64
		t.share(share[:], &s)
		shortfall -= math.Log(stat.GeometricMean(share[:], nil))
		e.suspects = append(e.suspects, s)
		for _, factor := range leaf.Factors {
			variances += variance(t.variables[factor])
		}
	}
	for _, leaf := range c.leaves {
		for _, unknown := range leaf.Variables() {
			variable := t.variables[unknown]
			if slices.Contains(e.variables, variable) {
				continue
			}
			x := t.bases[variable].median
			if unknown != leaf.UncertainSlope {
				x += shortfall * variance(variable) / variances
			}
			e.variables, e.start = append(e.variables, variable), append(e.start, x)
			e.logMass += t.density(variable, x)
		}
	}
	return e
}

// tryOut samples the explanation's variables with all others left at their bases.
func (t *team) tryOut(e *explanation, everything *plan) {
	p, recent, settled := t.plan(e.variables...), make(archive, len(t.bases)), make(archive, len(t.bases))
	for i, variable := range e.variables {
		for lane := range lanes {
			t.lanes(variable)[lane] = e.start[i] + 0.2*t.random.NormFloat64()
		}
	}
	t.heat = 1
	t.run(p)
	for step := 1; step <= trialSteps; step++ {
		for _, variable := range e.variables {
			recent[variable] = append(recent[variable][:0], t.lanes(variable)...)
			if step > trialSteps/2 && step%4 == 0 {
				settled[variable] = append(settled[variable], t.lanes(variable)...)
			}
		}
		if f := recent.fit(e.variables); f != nil && step%2 == 0 {
			t.fitted(p, f)
		} else {
			t.walk(p, recent)
		}
	}
	if e.fit = settled.fit(e.variables); e.fit != nil {
		var logWeights [lanes]float64
		t.logLikelihood(logWeights[:], everything)
		for lane := range logWeights {
			logWeights[lane] += t.preference(e, lane)
		}
		slices.Sort(logWeights[:])
		e.logMass = logWeights[lanes/2]
	}
	for _, variable := range e.variables {
		t.bases[variable].draw(t.lanes(variable), &t.source)
	}
	t.run(p)
}

// preference is the log of the bases' density over the explanation's, in one lane.
func (t *team) preference(e *explanation, lane int) float64 {
	if e.fit == nil {
		return 0
	}
	total := -t.fitDensity(e.variables, e.fit, lane)
	for _, variable := range e.variables {
		total += t.density(variable, t.lanes(variable)[lane])
	}
	return total
}

// leading finds, for each lane, the explanation with the largest share of the hazard.
func (t *team) leading(p *puzzle) (leaders [lanes]int) {
	var largest, share, own [lanes]float64
	floats.AddConst(p.level/8, largest[:])
	for i, e := range p.explanations[1:] {
		t.share(share[:], &e.suspects[0])
		for j := 1; j < len(e.suspects); j++ {
			t.share(own[:], &e.suspects[j])
			for lane := range share {
				share[lane] = min(share[lane], 1) * min(own[lane], 1)
			}
		}
		for lane, value := range share {
			if value *= e.ways; value > largest[lane] {
				largest[lane], leaders[lane] = value, i+1
			}
		}
		t.work += 3 * lanes * float64(len(e.suspects))
	}
	return leaders
}

// switchExplanation returns the leading explanation to its bases, and draws
// another from its fit. The move can be reversed only if that one then leads.
func (t *team) switchExplanation(p *puzzle) {
	t.begin(p.plan)
	var proposed [lanes]int
	for lane, from := range t.leading(p) {
		to := p.odds.pick(t.random.Float64())
		old, fresh := p.explanations[from], p.explanations[to]
		t.correction[lane], proposed[lane] = math.Log(p.odds.of(from)/p.odds.of(to))-t.preference(old, lane), to
		for _, variable := range old.variables {
			t.lanes(variable)[lane] = t.drawOne(variable)
		}
		if fresh.fit != nil {
			t.drawFit(fresh.variables, fresh.fit, lane)
		}
		t.correction[lane] += t.preference(fresh, lane)
	}
	t.rerun(p.plan)
	for lane, leader := range t.leading(p) {
		if leader != proposed[lane] {
			t.correction[lane] = math.Inf(-1)
		}
	}
	t.settle(p.plan)
}
