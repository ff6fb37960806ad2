package steering

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/program"
)

func TestFewestUnitsAndRisksMatchTheBeta(t *testing.T) {
	const a, b, limit = 48.0, 2.0, 0.05
	good := func(k, n int) float64 { return distuv.Beta{Alpha: b + float64(k), Beta: a + float64(n-k)}.CDF(limit) }
	sizing := must(assess(t, build(1-limit, part("c", 1), beta("c", a, b))).FewestUnits(t.Context(), yearTest("c", 0), 0.2))(t)
	for allowed, option := range sizing.Options {
		units := allowed + 1
		for good(allowed, units) < 0.9 {
			units++
		}
		near(t, numbered("units allowing", allowed), float64(option.Test.Units), float64(units), 1)
		passes, goodAndPasses := 0.0, 0.0
		for k := range allowed + 1 {
			chance := betaBinomial(k, option.Test.Units, a, b)
			passes, goodAndPasses = passes+chance, goodAndPasses+chance*good(k, option.Test.Units)
		}
		near(t, "passes", option.Passes, passes, 0.001)
		near(t, "consumer's risk", *option.ConsumersRisk, 1-goodAndPasses/passes, 0.001)
		near(t, "producer's risk", *option.ProducersRisk, 1-goodAndPasses/good(0, 0), 0.001)
	}
	if last := len(sizing.Options) - 1; last <= 3 || sizing.Within(0.2) != &sizing.Options[last] {
		t.Errorf("the %d options do not end with the first that is within the risk", last+1)
	}
}

func TestSizingFarFromThePresentBelief(t *testing.T) {
	// Hardly one draw in a thousand meets this target, so reweighting alone could not find the answer.
	sizing := must(assess(t, build(0.999, part("c", 1), beta("c", 48, 2))).FewestUnits(t.Context(), yearTest("c", 0), 1))(t)
	if sizing.Reach != Reachable {
		t.Fatalf("reach %d", sizing.Reach)
	}
	option := sizing.Options[0]
	near(t, "confidence", distuv.Beta{Alpha: 2, Beta: float64(48 + option.Test.Units)}.CDF(0.001), 0.9, 0.003)
	if option.ProducersRisk != nil || option.ConsumersRisk != nil {
		t.Error("a risk was given from a handful of draws")
	}
}

func TestShortestTestMatchesTheGamma(t *testing.T) {
	prior := program.Event{Type: program.EventEstimate, On: "c/m", Expert: "design team", Gamma: &[2]float64{2, 40}}
	test := Test{On: "c", Units: 10, Acceleration: 2}
	sizing := must(assess(t, build(0.95, part("c", 1), prior)).ShortestTest(t.Context(), test, 1))(t)
	// Survivors add units × acceleration × age / 12 to the gamma's rate.
	rate := distuv.Gamma{Alpha: 2, Beta: 1}.Quantile(0.9) / -math.Log(0.95)
	near(t, "age", sizing.Options[0].Test.Age.Value, math.Ceil((rate-40)*12/20), 0)
}

func TestSizingSaysWhenThereIsNoTestToRun(t *testing.T) {
	pair := group("system", program.Series, part("a", 1), part("b", 1))
	for want, p := range map[Reach]program.Program{
		Unreachable:  build(0.95, pair, beta("a", 48, 2), beta("b", 48, 2)),
		AlreadyShown: build(0.5, pair, beta("a", 48, 2), beta("b", 48, 2)),
		PastLimits:   build(1-1e-8, part("a", 1), beta("a", 48, 2)),
	} {
		sizing := must(assess(t, p).FewestUnits(t.Context(), yearTest("a", 0), 1))(t)
		if sizing.Reach != want || len(sizing.Options) > 0 {
			t.Errorf("got reach %d with %d options, want %d", sizing.Reach, len(sizing.Options), want)
		}
		if want == Unreachable {
			near(t, "ceiling", sizing.Ceiling, distuv.Beta{Alpha: 2, Beta: 48}.CDF(0.05), 0.001)
		}
	}
}

// 28 units must survive 12 months, and the mode's slope is 1: a million need 28·12/1e6 months.
func TestTheShortestTestOfVeryManyUnits(t *testing.T) {
	s := assess(t, build(0.95, part("c", 1), beta("c", 48, 2)))
	sizing := must(s.ShortestTest(t.Context(), yearTest("c", maxUnits), 1))(t)
	near(t, "age", sizing.Options[0].Test.Age.Value, 28*12/1e6, 1e-5)
}
