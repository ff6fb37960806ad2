package sampler

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

// blockEvidence is roughly what the failures of one block, or a judgment of it, say. It only guides
// proposals, so its roughness costs no accuracy.
type blockEvidence struct {
	expr *formula.Expr
	// failures is the weight of the evidence, and level the hazard that it shows at age.
	failures, level, age float64
	// total is the cell that holds the block's hazard, or a like measure.
	total      scaled
	span       span
	isJudgment bool
}

// judgmentFailures is the weight given to a judgment: ten failures fix a hazard within a factor of about 1.7.
const judgmentFailures = 10

// span is the ages between which the middle two thirds of the failures lie.
type span struct{ early, late float64 }

// wide reports whether the ages differ enough for modes of unlike slopes to be told apart.
func (s span) wide() bool { return s.late > 1.2*s.early }

func spanOf(failures []*formula.Term) span {
	slices.SortStableFunc(failures, func(a, b *formula.Term) int { return cmp.Compare(a.Measure.Age, b.Measure.Age) })
	ages, weights := make([]float64, len(failures)), make([]float64, len(failures))
	for i, term := range failures {
		ages[i], weights[i] = term.Measure.Age, math.Abs(term.Weight)
	}
	return span{stat.Quantile(1.0/6, stat.Empirical, ages, weights), stat.Quantile(5.0/6, stat.Empirical, ages, weights)}
}

func (c *circuit) blockEvidence(terms []formula.Term) []blockEvidence {
	type record struct {
		failed              []*formula.Term
		failures, survivors float64
	}
	records := map[*formula.Expr]*record{}
	var order []*formula.Expr
	var all []blockEvidence
	for i := range terms {
		term := &terms[i]
		for _, voice := range term.Voices {
			marks := voice.Distribution.Landmarks()
			all = append(all, blockEvidence{voice.Expr, judgmentFailures, math.Exp(marks[len(marks)/2]), voice.Age, c.measure(voice.Expr, formula.Measure{Age: voice.Age}), span{}, true})
		}
		if term.Kind == formula.Judgment {
			continue
		}
		if records[term.Expr] == nil {
			records[term.Expr], order = &record{}, append(order, term.Expr)
		}
		r := records[term.Expr]
		if term.Kind == formula.Survival {
			r.survivors += term.Weight
		} else {
			r.failed, r.failures = append(r.failed, term), r.failures+term.Weight
		}
	}
	for _, expr := range order {
		if r := records[expr]; len(r.failed) > 0 && expr.Leaf == nil {
			m := slices.MaxFunc(r.failed, func(a, b *formula.Term) int { return cmp.Compare(a.Weight, b.Weight) }).Measure
			all = append(all, blockEvidence{expr, r.failures, r.failures / (r.survivors + r.failures/2), m.Age, c.measure(expr, m), spanOf(r.failed), false})
		}
	}
	return all
}

// isSurprising reports whether the evidence shows twice the hazard that the local posteriors reach one
// time in ten. Short of that, tempering finds every explanation by itself. The batch must hold draws from
// them.
func (f blockEvidence) isSurprising(cb *chainBatch) bool {
	expected := slices.Sorted(slices.Values(cb.lanes(f.total.cell)))
	return f.failures >= 2 && f.level > 2*f.total.by*expected[lanes*9/10]
}

// modeHazard is a mode whose hazard is about proportional to one variable, which belongs to that mode
// alone.
type modeHazard struct {
	variable    int
	coefficient float64
	// factors are the cells of the mode's size; slope is a cell, or 0 for none.
	factors []int
	slope   int
	logAge  float64
	// early and late are the same mode at the ends of a wide span.
	early, late *modeHazard
}

func (c *circuit) modeHazard(leaf *formula.Leaf, copies, age float64) modeHazard {
	s := modeHazard{variable: c.variables[leaf.Size], coefficient: copies * leaf.Coefficient(formula.Measure{Age: age})}
	s.factors = c.factors(leaf)
	if leaf.UncertainSlope != nil {
		s.coefficient, s.slope, s.logAge = copies*leaf.Scale, c.value(c.variables[leaf.UncertainSlope]), math.Log(age/leaf.ReferenceAge)
	}
	return s
}

// share sets dst to the mode's hazard.
func (cb *chainBatch) share(dst []float64, s *modeHazard) {
	column.Sum(dst, []column.Scaled{{Values: cb.lanes(s.factors[0]), By: s.coefficient}})
	for _, factor := range s.factors[1:] {
		floats.Mul(dst, cb.lanes(factor))
	}
	if s.slope > 0 {
		var ageing [lanes]float64
		column.Exp(ageing[:], cb.lanes(s.slope), s.logAge)
		floats.Mul(dst, ageing[:])
	}
}
