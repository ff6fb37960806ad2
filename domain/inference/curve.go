package inference

import (
	"context"
	"math"
	"slices"

	"credence/domain/inference/internal/formula"
	"credence/domain/internal/parallel"
	"credence/domain/program"
)

// Curve follows a block over age, through the reporting ages, as a Full snapshot does. It is nil while
// the block waits for an estimate.
func (p *Posterior) Curve(block *program.Node, reporting []float64) []CurvePoint {
	expr := p.block(block)
	if expr.Missing {
		return nil
	}
	ages := curveAges(reporting)
	curve := make([]CurvePoint, len(ages))
	err := parallel.Do(context.Background(), len(ages), func(i int) {
		e := evaluator{posterior: p}
		hazards, _ := e.borrow(expr, formula.Measure{Age: ages[i]})
		curve[i] = describePoint(ages[i], hazards)
	})
	if err != nil {
		panic(err) // one of the workers did
	}
	return curve
}

// curveAges runs from well before the first reporting age to a little past the
// last, and includes them all.
func curveAges(reporting []float64) []float64 {
	first, last := slices.Min(reporting), slices.Max(reporting)
	ages := slices.Clone(reporting)
	for _, age := range []float64{first / 12, first / 4, first / 2, last / 4, last / 2, last * 0.75, last * 1.25} {
		if !slices.ContainsFunc(ages, func(other float64) bool { return math.Abs(math.Log(age/other)) < 0.15 }) {
			ages = append(ages, age)
		}
	}
	slices.Sort(ages)
	return slices.Compact(ages)
}
