package sampler

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"credence/domain/estimate"
	"credence/domain/inference/internal/formula"
)

func TestDensityGridKeepsToTheDensityOrGivesNoAnswer(t *testing.T) {
	narrow := estimate.Member{Distribution: logNormal(0.002), Weight: 1, Shift: 1}
	for _, prior := range []estimate.Distribution{
		logNormal(1), estimate.Gamma{Shape: 0.3, Rate: 50}, estimate.Beta{Successes: 90, Failures: 2},
		estimate.Pool{{Distribution: logNormal(1), Weight: 1}, narrow},
	} {
		for _, test := range []struct{ failures, units float64 }{{0, 0}, {3, 40}, {900, 1e5}} {
			marginal := &formula.Marginal{Variable: &formula.Variable{Prior: prior}}
			if test.units > 0 {
				mode := &formula.Expr{Leaf: &formula.Leaf{Size: marginal.Variable, Scale: 1, Slope: 1, ReferenceAge: 1}}
				marginal.Terms = poissonTerms(mode, 1, test.failures, test.units)
			}
			local := NewLocalPosterior(marginal)
			points := floats.Span(make([]float64, 3001), local.table.Quantile(1e-9), local.table.Quantile(1-1e-9))
			answered := 0
			for _, x := range points {
				got, want := local.grid().at(x), prior.LogDensity(x)+test.failures*x-test.units*math.Exp(x)
				if math.IsNaN(got) {
					continue
				}
				if answered++; !(math.Abs(got-want) < 10*gridTolerance) {
					t.Fatalf("%v with %v, at %g: the grid gives %g, want %g", prior, test, x, got, want)
				}
			}
			if answered < len(points)/2 {
				t.Errorf("%v with %v: the grid answers at only %d of %d points", prior, test, answered, len(points))
			}
		}
	}
}
