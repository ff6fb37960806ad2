package rollup

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/estimate"
)

// integrand is a posterior of one or two variables, and the hazard whose moments are wanted.
type integrand struct {
	// landmarks say, for each variable, where its prior holds mass.
	landmarks  [][]float64
	logDensity func(x []float64) float64
	hazard     func(x []float64) float64
	// spent reports that no more work may be done.
	spent func() bool
}

// rule is a quadrature rule for one variable.
type rule struct{ nodes, weights []float64 }

var unitRule = func() rule {
	r := rule{make([]float64, 6), make([]float64, 6)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}()

func ruleBetween(edges []float64) rule {
	edges = slices.Compact(slices.Sorted(slices.Values(edges)))
	var r rule
	for i, edge := range edges[1:] {
		for j, node := range unitRule.nodes {
			r.nodes = append(r.nodes, edges[i]+node*(edge-edges[i]))
			r.weights = append(r.weights, unitRule.weights[j]*(edge-edges[i]))
		}
	}
	return r
}

// moments integrates by Gauss-Legendre panels, which it first moves to where the mass is.
func (f integrand) moments() (moments, bool) {
	rules := [2]rule{1: {[]float64{0}, []float64{1}}}
	// The variance of a small failure probability comes from far up its tail.
	squared := func(x []float64) float64 { return f.logDensity(x) + 2*math.Log(-math.Expm1(-f.hazard(x))) }
	if len(f.landmarks) == 1 {
		rules[0] = f.fit(0, rules[1], 0.25, f.logDensity, squared)
	} else {
		rules[1] = ruleBetween(f.landmarks[1])
		rules[0] = f.fit(0, rules[1], 1, f.logDensity)
		rules[1] = f.fit(1, rules[0], 1, f.logDensity, squared)
		rules[0] = f.fit(0, rules[1], 1, f.logDensity, squared)
	}
	if f.spent() {
		return moments{}, false
	}
	var hazards, weights []float64
	x := make([]float64, 2)
	for i, first := range rules[0].nodes {
		for j, second := range rules[1].nodes {
			x[0], x[1] = first, second
			if weight := f.logDensity(x) + math.Log(rules[0].weights[i]*rules[1].weights[j]); weight > math.Inf(-1) {
				hazards, weights = append(hazards, f.hazard(x)), append(weights, weight)
			}
		}
	}
	if len(weights) == 0 {
		return moments{}, false
	}
	peak := slices.Max(weights)
	for i := range weights {
		weights[i] = math.Exp(weights[i] - peak)
	}
	m := momentsOf(hazards, weights)
	return m, m.spread >= 0
}

// fit puts one variable's panel edges at quantiles of each density, step normal scores apart,
// with the other variable integrated out.
func (f integrand) fit(variable int, other rule, step float64, densities ...func([]float64) float64) rule {
	edges := slices.Clone(f.landmarks[variable])
	x, terms := make([]float64, 2), make([]float64, len(other.nodes))
	for _, density := range densities {
		table := estimate.Tabulate(f.landmarks[variable], func(values, logDensity []float64) {
			for i := 0; i < len(values) && !f.spent(); i++ {
				for j, node := range other.nodes {
					x[variable], x[1-variable] = values[i], node
					if terms[j] = density(x) + math.Log(other.weights[j]); math.IsNaN(terms[j]) {
						terms[j] = math.Inf(-1)
					}
				}
				logDensity[i] = floats.LogSumExp(terms)
			}
		})
		for z := -7.0; z <= 7; z += step {
			edges = append(edges, table.Quantile(distuv.UnitNormal.CDF(z)))
		}
	}
	return ruleBetween(edges)
}
