package inference

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/column"
)

// describer holds the scratch space for summing up a column.
type describer struct {
	selector column.Selector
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
	f := Figure{Age: age}
	column.Narrow(d.narrow[:], hazards)
	d.selector.Ranks(f.Hazards[:], d.narrow[:], levelRanks[:])
	f.EffectiveDraws = Draws / column.Inefficiency(d.narrow[:], f.Hazards[low], f.Hazards[middle], f.Hazards[high])
	column.Failure(d.failures[:], hazards, 1)
	f.MeanFailure = floats.Sum(d.failures[:]) / Draws
	floats.AddConst(-f.MeanFailure, d.failures[:])
	f.FailureDeviation = math.Sqrt(floats.Dot(d.failures[:], d.failures[:]) / Draws)
	return f
}

// describePoint gives the same three percentiles as Describe, for less work.
func describePoint(age float64, hazards []float64) CurvePoint {
	d := describers.Get().(*describer)
	defer describers.Put(d)
	var found [3]float32
	column.Narrow(d.narrow[:], hazards)
	d.selector.Ranks(found[:], d.narrow[:], []int{levelRanks[low], levelRanks[middle], levelRanks[high]})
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
