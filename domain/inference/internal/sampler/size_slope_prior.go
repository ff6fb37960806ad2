package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"credence/domain/estimate"
)

// sizeSlopePrior is a size and a slope whose joint prior is not a product, because experts spoke of
// different ages. Each expert is a ridge across the two.
type sizeSlopePrior struct {
	size, slope int
	// logBias is the cell by which a centred size is shifted, or 0.
	logBias int
	// cell holds the log of the true prior over the local posteriors, up to a constant.
	cell      int
	plan      *plan
	selection categorical
	experts   []expertAtAge
}

type expertAtAge struct {
	table *estimate.Table
	// logAge is measured from the mode's age of reference.
	logAge float64
}

func (c *circuit) sizeSlopePriors() []*sizeSlopePrior {
	var priors []*sizeSlopePrior
	for index := range c.cells {
		term := c.cells[index].term
		if term == nil || term.Divisor == nil || term.Voices[0].Expr.Leaf.UncertainSlope == nil {
			continue
		}
		leaf := term.Voices[0].Expr.Leaf
		prior := &sizeSlopePrior{size: c.variables[leaf.Size], slope: c.variables[leaf.UncertainSlope], cell: index}
		if term.Bias != nil {
			prior.logBias = c.logSharedFactor(term.Bias)
		}
		var weights []float64
		for _, voice := range term.Voices {
			weights = append(weights, voice.Weight)
			prior.experts = append(prior.experts, expertAtAge{estimate.NewTable(voice.Distribution), math.Log(voice.Age / leaf.ReferenceAge)})
		}
		prior.plan, prior.selection = c.plan(prior.size, prior.slope), newCategorical(weights)
		priors = append(priors, prior)
	}
	return priors
}

// redrawSizeAndSlope proposes a fresh draw from the true joint prior. That is q·C, where C is the factor
// of L that corrects the prior, so the ratio is Λ·C(x)/C(x′).
func (cb *chainBatch) redrawSizeAndSlope(prior *sizeSlopePrior) {
	cb.begin(prior.plan)
	copy(cb.correction[:], cb.lanes(prior.cell))
	sizes, slopes := cb.lanes(prior.size), cb.lanes(prior.slope)
	cb.drawAll(prior.slope)
	for lane := range lanes {
		expert := prior.experts[prior.selection.pick(cb.random.Float64())]
		sizes[lane] = expert.table.Quantile(cb.random.Float64()) - math.Exp(slopes[lane])*expert.logAge
	}
	if prior.logBias > 0 {
		floats.Add(sizes, cb.lanes(prior.logBias))
	}
	cb.rerun(prior.plan)
	for lane, value := range cb.lanes(prior.cell) {
		cb.correction[lane] -= value
	}
	cb.work += 2 * densityCost * lanes
	cb.settle(prior.plan)
}
