package inference

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

// describer holds the scratch space for summing up a column.
type describer struct {
	narrow   [Draws]float32
	failures [Draws]float64
}

var describers = sync.Pool{New: func() any { return new(describer) }}

// The places in levels of the 5th, 50th and 95th percentiles.
var low, middle, high = slices.Index(levels[:], 0.05), slices.Index(levels[:], 0.5), slices.Index(levels[:], 0.95)

var levelRanks = func() (ranks [len(levels)]int) {
	for i, level := range levels {
		ranks[i] = int(level * Draws)
	}
	return ranks
}()

// Describe sums up a column of draws of H, in the rows that a View gives them.
func Describe(age float64, hazards []float64) Figure {
	d := describers.Get().(*describer)
	defer describers.Put(d)
	column.Narrow(d.narrow[:], hazards)
	return d.figure(age, hazards, rank(d.narrow[:]))
}

// ranking is the part of a figure that depends only on the order of the draws.
type ranking struct {
	quantiles      [len(levels)]float32
	effectiveDraws float64
}

func rank(draws []float32) (r ranking) {
	column.Ranks(r.quantiles[:], draws, levelRanks[:])
	r.effectiveDraws = Draws / column.Inefficiency(draws, r.quantiles[low], r.quantiles[middle], r.quantiles[high])
	return r
}

func (d *describer) figure(age float64, hazards []float64, r ranking) Figure {
	f := Figure{Age: age, Hazards: r.quantiles, EffectiveDraws: r.effectiveDraws}
	column.Failure(d.failures[:], hazards, 1)
	f.MeanFailure = floats.Sum(d.failures[:]) / Draws
	floats.AddConst(-f.MeanFailure, d.failures[:])
	f.FailureDeviation = math.Sqrt(floats.Dot(d.failures[:], d.failures[:]) / Draws)
	return f
}

// rankSizes ranks the product of a leaf's uncertain factors.
func (p *Posterior) rankSizes(leaf *formula.Leaf) ranking {
	d := describers.Get().(*describer)
	defer describers.Put(d)
	p.product(d.failures[:], leaf, 1)
	column.Narrow(d.narrow[:], d.failures[:])
	return rank(d.narrow[:])
}

// describeBySize is Describe for a mode that RisesWithSize, given the ranking of its sizes.
func describeBySize(age float64, hazards []float64, leaf *formula.Leaf, sizes ranking) Figure {
	d := describers.Get().(*describer)
	defer describers.Put(d)
	var quantiles [len(levels)]float64
	column.Widen(quantiles[:], sizes.quantiles[:], 1)
	leaf.EvaluateSizes(quantiles[:], formula.Measure{Age: age})
	column.Narrow(sizes.quantiles[:], quantiles[:])
	return d.figure(age, hazards, sizes)
}

// describePoint gives the same three percentiles as Describe, for less work.
func describePoint(age float64, hazards []float64) CurvePoint {
	d := describers.Get().(*describer)
	defer describers.Put(d)
	var found [3]float32
	column.Narrow(d.narrow[:], hazards)
	column.Ranks(found[:], d.narrow[:], []int{levelRanks[low], levelRanks[middle], levelRanks[high]})
	return CurvePoint{Age: age, Best: found[0], Middle: found[1], Worst: found[2]}
}

// DescribeWeighted sums up draws that count by their weights, which need not add
// up to 1. A few heavy weights give a small EffectiveDraws: check it before
// trusting the figure.
func DescribeWeighted(age float64, hazards, weights []float64) Figure {
	d := describers.Get().(*describer)
	defer describers.Put(d)
	f := Figure{Age: age}
	total := floats.Sum(weights)
	if !(total > 0) || math.IsInf(total, 0) {
		return f
	}
	column.Narrow(d.narrow[:], hazards)
	// A value's bits above its row: sorting these sorts the rows.
	order := make([]uint64, Draws)
	for row, value := range d.narrow {
		order[row] = uint64(math.Float32bits(value))<<32 | uint64(row)
	}
	slices.Sort(order)
	level, below, squares := 0, 0.0, 0.0
	for _, entry := range order {
		share := weights[uint32(entry)] / total
		below, squares = below+share, squares+share*share
		for ; level < len(levels) && below > levels[level]; level++ {
			f.Hazards[level] = d.narrow[uint32(entry)]
		}
	}
	column.Failure(d.failures[:], hazards, 1)
	f.MeanFailure, f.FailureDeviation = stat.PopMeanStdDev(d.failures[:], weights)
	// Heavy weights gather in a tail, where they hurt a percentile more than
	// their overall spread suggests, so each percentile is judged by itself.
	effective := 1 / squares
	for _, level := range []int{low, middle, high} {
		p, variance := levels[level], 0.0
		for row, value := range d.narrow {
			miss := p
			if value <= f.Hazards[level] {
				miss = 1 - p
			}
			miss *= weights[row] / total
			variance += miss * miss
		}
		effective = min(effective, p*(1-p)/variance)
	}
	f.EffectiveDraws = effective / column.Inefficiency(d.narrow[:], f.Hazards[low], f.Hazards[middle], f.Hazards[high])
	return f
}
