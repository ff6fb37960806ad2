package sampler

import (
	"math"

	"credence/domain/estimate"
)

// tie is a size and a slope whose joint prior is not the product of their bases,
// because experts spoke of different ages. Each expert is a ridge across the two.
type tie struct {
	size, slope int
	// cell holds the log of the true prior over the bases, up to a constant.
	cell    int
	plan    *plan
	odds    odds
	experts []tiedExpert
}

type tiedExpert struct {
	table *estimate.Table
	// logAge is measured from the mode's age of reference.
	logAge float64
}

func (c *circuit) ties() []*tie {
	var ties []*tie
	for index := range c.cells {
		term := c.cells[index].term
		if term == nil || term.Divisor == nil {
			continue
		}
		leaf := term.Voices[0].Expr.Leaf
		t := &tie{size: c.variables[leaf.Factors[0]], slope: c.variables[leaf.UncertainSlope], cell: index}
		var weights []float64
		for _, voice := range term.Voices {
			weights = append(weights, voice.Weight)
			t.experts = append(t.experts, tiedExpert{estimate.NewTable(voice.Distribution), math.Log(voice.Age / leaf.ReferenceAge)})
		}
		t.plan, t.odds = c.plan(t.size, t.slope), newOdds(weights)
		ties = append(ties, t)
	}
	return ties
}

// redrawTied proposes a fresh draw from the true joint prior.
func (t *team) redrawTied(tied *tie) {
	t.begin(tied.plan)
	copy(t.correction[:], t.lanes(tied.cell))
	sizes, slopes := t.lanes(tied.size), t.lanes(tied.slope)
	t.bases[tied.slope].draw(slopes, &t.source)
	for lane := range lanes {
		expert := tied.experts[tied.odds.pick(t.random.Float64())]
		sizes[lane] = expert.table.Quantile(t.random.Float64()) - math.Exp(slopes[lane])*expert.logAge
	}
	t.rerun(tied.plan)
	for lane, value := range t.lanes(tied.cell) {
		t.correction[lane] -= value
	}
	t.work += 2 * densityCost * lanes
	t.settle(tied.plan)
}
