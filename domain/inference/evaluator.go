package inference

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
	"credence/domain/inference/internal/sampler"
)

// evaluator works expressions out over whole columns. It serves one goroutine.
type evaluator struct {
	posterior *Posterior
	// kept, if not nil, holds the columns worked out so far, but for those that are quick to redo.
	kept map[measured][]float64
	// visit, if not nil, sees each column while it is at hand.
	visit func(*formula.Expr, []float64)
	// needs, if not nil, tells which expressions visit must still see. The rest
	// may come from the engine's cache.
	needs func(*formula.Expr) bool
	// rows, if not 0, limits every column to the first so many draws.
	rows int
	// logGrowth is the logarithm of a factor on the size of every mode.
	logGrowth float64

	inBundle bool
	spare    [][]float64
	gate     column.Gate
}

// A sum of more parts than this is cached in at most so many bundles, so that a
// change to one part redoes little.
const mostBundles = 32

type measured struct {
	expr    *formula.Expr
	measure formula.Measure
}

// measure returns a column that the caller must not change.
func (e *evaluator) measure(expr *formula.Expr, m formula.Measure) []float64 {
	values, _ := e.borrow(expr, m)
	return values
}

// borrow also reports whether the column may be handed to release afterwards.
func (e *evaluator) borrow(expr *formula.Expr, m formula.Measure) (values []float64, mine bool) {
	if values := e.kept[measured{expr, m}]; values != nil {
		return values, false
	}
	// Only assemblies are worth their room in the cache, and of very many, only their bundles.
	var key aged
	shared := (len(expr.Parts) > 3 || expr.Lattice != nil) && !e.inBundle && e.rows == 0 && e.logGrowth == 0 && m == formula.Measure{Age: m.Age}
	if shared {
		key = aged{e.posterior.identity(expr), m.Age}
		if values, found := e.posterior.engine.columns.Get(key); found && (e.needs == nil || !e.needs(expr)) {
			return values, false
		}
	}
	values = e.take()
	switch {
	case expr.Leaf != nil:
		e.leaf(values, expr.Leaf, m)
	case expr.IsSum() && len(expr.Parts) > mostBundles:
		e.sum(values, e.posterior.bundles(expr), m)
	case expr.IsSum():
		outer := e.inBundle
		e.inBundle = outer || expr.Bundle
		defer func() { e.inBundle = outer }()
		e.sum(values, expr.Parts, m)
	case expr.Lattice != nil:
		sampler.Evaluate(values, expr, m, e.posterior.values)
	default:
		e.redundant(values, expr, m)
	}
	if e.visit != nil {
		e.visit(expr, values)
	}
	if shared {
		e.posterior.engine.columns.Put(key, values, 8*Draws)
	}
	keep := e.kept != nil && !expr.IsFewModes()
	if keep {
		e.kept[measured{expr, m}] = values
	}
	return values, !shared && !keep
}

func (e *evaluator) product(dst []float64, leaf *formula.Leaf, scale float64) {
	e.posterior.product(dst, leaf, scale*math.Exp(e.logGrowth))
}

func (e *evaluator) take() []float64 {
	if len(e.spare) == 0 {
		return make([]float64, cmp.Or(e.rows, Draws))
	}
	values := e.spare[len(e.spare)-1]
	e.spare = e.spare[:len(e.spare)-1]
	return values
}

func (e *evaluator) release(values []float64, mine bool) {
	if mine {
		e.spare = append(e.spare, values)
	}
}

// sum takes two parts at a time: fewer passes, with the columns still in the processor's cache.
func (e *evaluator) sum(dst []float64, parts []formula.Part, m formula.Measure) {
	if len(parts) == 0 {
		clear(dst)
	}
	terms := make([]column.Scaled, 0, 3)
	for pair := range slices.Chunk(parts, 2) {
		var mine [2]bool
		for i, part := range pair {
			term := column.Scaled{By: float64(part.Count)}
			term.Values, mine[i] = e.borrow(part.Expr, m)
			terms = append(terms, term)
		}
		column.Sum(dst, terms)
		for i, term := range terms[len(terms)-len(pair):] {
			e.release(term.Values, mine[i])
		}
		terms = append(terms[:0], column.Scaled{Values: dst, By: 1})
	}
}

func (e *evaluator) leaf(dst []float64, leaf *formula.Leaf, m formula.Measure) {
	switch {
	case leaf.Pace != nil:
		e.pacedLeaf(dst, leaf, m)
	case leaf.Linear():
		e.product(dst, leaf, leaf.Coefficient(m))
	case leaf.Surfacing > 0:
		e.product(dst, leaf, 1)
		leaf.EvaluateSizes(dst, m)
	default:
		size, slope := e.take(), e.take()
		e.product(size, leaf, 1)
		column.Widen(slope, e.posterior.values(leaf.UncertainSlope)[:len(slope)], 1)
		leaf.EvaluateSloped(dst, size, slope, m)
		e.spare = append(e.spare, size, slope)
	}
}

func (e *evaluator) redundant(dst []float64, expr *formula.Expr, m formula.Measure) {
	if m.After > 0 {
		floats.SubTo(dst, e.measure(expr, formula.Measure{Age: m.Age}), e.measure(expr, formula.Measure{Age: m.After}))
		return
	}
	children := make([]column.Units, len(expr.Parts))
	for i, part := range expr.Parts {
		hazard, mine := e.borrow(part.Expr, formula.Measure{Age: m.Age})
		defer e.release(hazard, mine)
		if children[i] = (column.Units{Hazard: hazard, Count: part.Count}); m.Rate {
			children[i].Rate = e.measure(part.Expr, m)
		}
	}
	if m.Rate {
		e.gate.Rate(dst, children, expr.Gate)
	} else {
		e.gate.Hazard(dst, children, expr.Gate)
	}
}
