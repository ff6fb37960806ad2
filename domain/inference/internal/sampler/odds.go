package sampler

import (
	"sort"

	"gonum.org/v1/gonum/floats"
)

// odds holds the running total of the weights of some choices.
type odds []float64

// newOdds takes over the weights.
func newOdds(weights []float64) odds { return floats.CumSum(weights, weights) }

// pick turns a uniform number into a choice.
func (o odds) pick(u float64) int { return min(sort.SearchFloat64s(o, u*o[len(o)-1]), len(o)-1) }

func (o odds) of(choice int) float64 {
	if choice == 0 {
		return o[0]
	}
	return o[choice] - o[choice-1]
}
