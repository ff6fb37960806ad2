package inference

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
	"credence/domain/internal/parallel"
)

// Elasticity is the rate at which the mean of ln H would rise with the logarithm of a factor on every
// estimate. The draws grow with that factor, and the tests then weigh them differently, so the rate is
// E[∂ ln H] + Cov(ln H, ∂ ln L). Its standard error is infinite where an estimate counts as evidence,
// or the block has no figure.
func (p *Posterior) Elasticity(ctx context.Context, q Question) (rate, standardError float64, err error) {
	const step = 0.01
	p.mu.Lock()
	terms, block := p.builder.Evidence(), p.builder.Block(q.Block)
	p.mu.Unlock()
	if block.Missing || slices.ContainsFunc(terms, func(term formula.Term) bool { return term.Kind == formula.Judgment }) {
		return 0, math.Inf(1), nil
	}
	terms = slices.DeleteFunc(slices.Clone(terms), func(term formula.Term) bool { return term.Expr.Missing })
	var logHazards, logLikelihoods [2][]float64
	err = parallel.Do(ctx, 2, func(side int) {
		e := &evaluator{posterior: p, logGrowth: step * (float64(side) - 0.5)}
		logHazards[side] = make([]float64, Draws)
		column.Log(logHazards[side], e.measure(block, formula.Measure{Age: q.Age}))
		logLikelihoods[side] = e.logLikelihood(terms)
	})
	if err != nil {
		return 0, 0, err
	}
	floats.Sub(logLikelihoods[1], logLikelihoods[0])
	meanHazard, meanScore, rates := stat.Mean(logHazards[0], nil), stat.Mean(logLikelihoods[1], nil), make([]float64, Draws)
	for row, before := range logHazards[0] {
		rates[row] = (logHazards[1][row] - before + (before-meanHazard)*(logLikelihoods[1][row]-meanScore)) / step
	}
	rate, deviation := stat.MeanStdDev(rates, nil)
	return rate, deviation / math.Sqrt(RequiredDraws), nil
}

// logLikelihood adds up terms that are neither judgments nor missing.
func (e *evaluator) logLikelihood(terms []formula.Term) []float64 {
	total, logs := make([]float64, Draws), e.take()
	defer e.release(logs, true)
	for _, term := range terms {
		values, mine := e.borrow(term.Expr, term.Measure)
		addend := column.Scaled{Values: logs, By: term.Weight}
		switch term.Kind {
		case formula.Survival:
			addend = column.Scaled{Values: values, By: -term.Weight}
		case formula.Failure:
			column.LogFailure(logs, values)
		default:
			column.Log(logs, values)
		}
		column.Sum(total, []column.Scaled{{Values: total, By: 1}, addend})
		e.release(values, mine)
	}
	return total
}
