package sampler

import (
	"math/rand/v2"
	"sync"

	"credence/domain/estimate"
	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

// LocalPosterior is the distribution of a variable's logarithm given its prior and the evidence that
// speaks of it alone. It is exact, up to its grid.
type LocalPosterior struct {
	variable *formula.Variable
	// evidence is nil where there is none.
	evidence  *circuit
	whole     *plan
	table     *estimate.Table
	quantiles *column.Quantiles
	// These are made on first use, since most variables never need them.
	grid         func() *densityGrid
	priorMoments func() formula.Moments
}

// NewLocalPosterior solves one marginal.
func NewLocalPosterior(marginal *formula.Marginal) *LocalPosterior {
	b := &LocalPosterior{variable: marginal.Variable}
	b.grid = sync.OnceValue(func() *densityGrid { return newDensityGrid(b) })
	b.priorMoments = sync.OnceValue(func() formula.Moments { return formula.MomentsOf(b.variable.Prior) })
	landmarks := marginal.Variable.Prior.Landmarks()
	if len(marginal.Terms) > 0 {
		b.evidence = compile([]*formula.Variable{marginal.Variable}, marginal.Terms)
		b.whole = b.evidence.everything()
		// Evidence may raise a second peak far from the prior's.
		for x := -30.0; x <= 6; x += 2 {
			landmarks = append(landmarks, x)
		}
	}
	b.table = estimate.Tabulate(landmarks, b.evaluator())
	b.quantiles = column.NewQuantiles(b.table.Quantile)
	return b
}

// evaluator gives the unnormalised log density at any number of points. It serves one goroutine.
func (b *LocalPosterior) evaluator() func(x, logDensity []float64) {
	var scratch *machine
	if b.evidence != nil {
		scratch = newMachine(b.evidence, lanes)
	}
	return func(x, logDensity []float64) {
		for from := 0; from < len(x); from += lanes {
			to := min(from+lanes, len(x))
			b.unnormalised(scratch, logDensity[from:to], x[from:to])
		}
	}
}

// unnormalised needs a machine of the local posterior's evidence, at least as wide as x.
func (b *LocalPosterior) unnormalised(m *machine, dst, x []float64) {
	var logLikelihood [lanes]float64
	if b.evidence != nil {
		copy(m.lanes(0), x)
		m.run(b.whole)
		m.logLikelihood(logLikelihood[:], b.whole)
	}
	for i := range x {
		dst[i] = b.variable.Prior.LogDensity(x[i]) + logLikelihood[i]
	}
}

// Stratified draws a variable that no evidence links to another: its evenly
// spaced quantiles, in an order that depends only on its key. A test of one
// part then leaves the pairing of all draws as it was, and figures do not jitter.
func (b *LocalPosterior) Stratified() []float32 {
	x := make([]float64, column.Draws)
	for i := range x {
		x[i] = b.quantiles.At(uint32((2*uint64(i) + 1) << 31 / column.Draws))
	}
	column.Exp(x, x, 1)
	values := make([]float32, column.Draws)
	column.Narrow(values, x)
	source := rand.NewPCG(formula.Content(nil).Text(b.variable.Key).Sum().Seed(0))
	for i := len(values) - 1; i > 0; i-- {
		j := source.Uint64() >> 32 * uint64(i+1) >> 32
		values[i], values[j] = values[j], values[i]
	}
	return values
}
