package inference

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/program"
)

// voting is the conflict's program with a system that works while so many of its parts do.
func (c conflict) voting(needed program.Count) program.Program {
	p := c.program("m")
	p.Diagram.Kind, p.Diagram.K = program.KOfN, &needed
	return p
}

// Any three of five unlike units could be the weak ones. The reference is
// importance sampling, with each unit drawn either from its prior or as a weak one.
func TestUnlikeUnitsOfAGroupShareTheBlameAsByImportanceSampling(t *testing.T) {
	t.Parallel()
	const parts, needed, samples = 5, 3, 2_000_000
	c := conflict{parts: parts, units: 100, failed: 20, likely: []float64{2e-3, 4e-3, 5e-3, 1e-2, 2e-2}, factor: []float64{7, 5, 4, 4, 3}}
	random, weak := rand.New(rand.NewPCG(1, 2)), distuv.Normal{Mu: -0.7, Sigma: 0.8}
	hazards, weights := make([][parts]float32, samples), make([]float64, samples)
	for i := range samples {
		weight, working := 1.0, [parts + 1]float64{1}
		for part := range parts {
			prior := c.prior(part)
			from := [2]distuv.Normal{prior, weak}[random.IntN(2)]
			x := from.Mu + from.Sigma*random.NormFloat64()
			weight /= 1 + weak.Prob(x)/prior.Prob(x)
			hazards[i][part] = float32(math.Exp(x))
			reliability := math.Exp(-math.Exp(x))
			for n := part; n >= 0; n-- {
				working[n], working[n+1] = working[n]*(1-reliability), working[n+1]+working[n]*reliability
			}
		}
		weights[i] = weight * math.Exp(c.logLikelihood(-math.Log1p(-floats.Sum(working[:needed]))))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	if effective := 1 / floats.Dot(weights, weights); !(effective > 5*RequiredDraws) {
		t.Fatalf("the reference has only %.0f effective draws", effective)
	}
	for part, item := range lastSnapshot(t, NewEngine(), c.voting(needed), Brief).Items[1:] {
		holdShare(t, string(item.Path), item.Figures[0], func(hazard float64) (share float64) {
			for i, weight := range weights {
				if float64(hazards[i][part]) < hazard {
					share += weight
				}
			}
			return share
		})
	}
}

// This group has 792 cut sets, far more than are tried out one by one.
func TestEqualUnitsOfAWideGroupShareTheBlameEqually(t *testing.T) {
	t.Parallel()
	const parts = 12
	snapshot := lastSnapshot(t, NewEngine(), conflict{parts: parts, units: 100, failed: 20, likely: []float64{5e-3}, factor: []float64{5}}.voting(8), Brief)
	if !snapshot.Accurate() {
		t.Errorf("only %.0f effective draws", snapshot.EffectiveDraws)
	}
	overall := 0.0
	for _, part := range snapshot.Items[1:] {
		overall += part.Figures[0].MeanFailure / parts
	}
	for _, part := range snapshot.Items[1:] {
		if f := part.Figures[0]; math.Abs(f.MeanFailure-overall) > 4*f.FailureDeviation/math.Sqrt(RequiredDraws) {
			t.Errorf("%s fails %.4f of the time, and its equals %.4f", part.Path, f.MeanFailure, overall)
		}
	}
}
