package steering

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/domain/program/programtest"
)

// betaBinomial is the chance of k failures in n when the reliability is Beta(a, b).
func betaBinomial(k, n int, a, b float64) float64 {
	return math.Exp(combin.LogGeneralizedBinomial(float64(n), float64(k)) + mathext.Lbeta(a+float64(n-k), b+float64(k)) - mathext.Lbeta(a, b))
}

func TestEveryOutcomeMatchesTheBetaBinomialFarIntoTheTail(t *testing.T) {
	const a, b = 88.2, 0.8
	s := assess(t, build(0.98, part("c", 1), beta("c", a, b)))
	for _, units := range []int{20, 100, 3000} {
		forecast := must(s.EveryOutcome(t.Context(), yearTest("c", units), 12))(t)
		total := forecast.Beyond
		for k, outcome := range forecast.Outcomes {
			total += outcome.Probability
			if outcome.Failures != k || outcome.After == nil {
				t.Fatalf("%d units: outcome %d is %+v", units, k, outcome)
			}
			want := betaBinomial(k, units, a, b)
			near(t, numbered("probability of", k), outcome.Probability, want, 0.1*want)
			failure := distuv.Beta{Alpha: b + float64(k), Beta: a + float64(units-k)}
			for _, p := range []float64{0.05, 0.5, 0.95} {
				near(t, numbered("level after", k), failure.CDF(outcome.After.System.Figure.Failure(p)), p, 0.012)
			}
			near(t, numbered("chance after", k), outcome.After.System.Chance, failure.CDF(0.02), 0.012)
		}
		near(t, "total probability", total, 1, 1e-3)
	}
}

func linkedSystem() program.Program {
	return build(0.9, group("system", program.Series, part("a", 2), group("pair", program.Parallel, part("b", 2)), part("c", 1)),
		beta("a", 100, 1), beta("b", 9, 1), beta("c", 40, 1), programtest.PassFail("system", 12, 40, 2))
}

func TestWhatIfAgreesWithRecordingTheOutcome(t *testing.T) {
	p := linkedSystem()
	s := assess(t, p)
	accelerated := Test{On: "system", Units: 30, Age: program.Age{Value: 4}, Acceleration: 5, Covers: []program.Path{"a", "c/m"}}
	for _, test := range []Test{yearTest("a", 80), yearTest("pair", 50), accelerated} {
		reweighted := 0
		for _, outcome := range must(s.WhatIf(t.Context(), test))(t).Outcomes {
			if !outcome.Solved {
				reweighted++
			}
			real := recorded(t, p, test.Event(outcome.Failures))
			spread := math.Sqrt(1/outcome.After.Draws() + 1/real.Figure.EffectiveDraws)
			for _, level := range []float64{0.05, 0.5, 0.95} {
				got := real.Figure.ChanceBelow(outcome.After.System.Figure.Hazard(level))
				near(t, numbered(string(test.On), outcome.Failures), got, level, 4*spread*math.Sqrt(level*(1-level)))
			}
			near(t, "chance", outcome.After.System.Chance, real.Chance, 2*spread)
		}
		if reweighted == 0 {
			t.Errorf("%s: no outcome was reweighted, so the comparison shows nothing of that", test.On)
		}
		exact := must(s.Exactly(t.Context(), test, 7))(t)
		if want := recorded(t, p, test.Event(7)).Belief; exact.After.System != want {
			t.Errorf("%s: a solved outcome differs from the recorded one", test.On)
		}
	}
}

func TestNoFigureRestsOnAHandfulOfDraws(t *testing.T) {
	s := assess(t, linkedSystem())
	f := must(s.forecaster(yearTest("a", 50), 0, 12, 0))(t)
	outcome := f.outcome(20, 20)
	must(f.fill(t.Context(), &outcome, inference.RequiredDraws))(t)
	if outcome.After != nil {
		t.Errorf("20 failures in 50 got a figure from %.0f draws", outcome.After.Draws())
	}
}

func TestAMillionUnitsAreGrouped(t *testing.T) {
	forecast := must(assess(t, build(0.95, part("c", 1), beta("c", 48, 2))).WhatIf(t.Context(), yearTest("c", maxUnits)))(t)
	next, failure := 0, distuv.Beta{Alpha: 2, Beta: 48}
	for _, outcome := range forecast.Outcomes {
		if outcome.From != next || len(forecast.Outcomes) > 12 {
			t.Fatalf("outcome from %d follows %d, among %d", outcome.From, next-1, len(forecast.Outcomes))
		}
		next = outcome.To + 1
		near(t, "probability", outcome.Probability, failure.CDF(float64(next)/maxUnits)-failure.CDF(float64(outcome.From)/maxUnits), 0.002)
		near(t, "median", outcome.After.Block.Failure(0.5), float64(outcome.Failures+2)/maxUnits, 3e-5)
	}
}

func TestPassCountsTheResultsThatShowTheTarget(t *testing.T) {
	const units = 200
	allowed, probability := -1, 0.0
	for k := 0; (distuv.Beta{Alpha: float64(2 + k), Beta: float64(48 + units - k)}).CDF(0.05) >= 0.9; k++ {
		allowed, probability = k, probability+betaBinomial(k, units, 48, 2)
	}
	pass := must(assess(t, build(0.95, part("c", 1), beta("c", 48, 2))).WhatIf(t.Context(), yearTest("c", units)))(t).Pass
	if pass == nil || pass.Allowed != allowed {
		t.Fatalf("got %+v, want %d allowed", pass, allowed)
	}
	near(t, "probability", pass.Probability, probability, 0.001)
}

func TestBadTestsAreRefusedByField(t *testing.T) {
	s, year := assess(t, linkedSystem()), program.Age{Value: 12}
	for field, test := range map[string]Test{
		"units":        yearTest("a", maxUnits+1),
		"on":           yearTest("nothing", 5),
		"age":          {On: "a", Units: 5, Age: program.Age{Value: 3, Unit: "furlongs"}},
		"acceleration": {On: "a", Units: 5, Age: year, Acceleration: math.NaN()},
		"covers":       {On: "a", Units: 5, Age: year, Covers: []program.Path{"c"}},
	} {
		_, err := s.WhatIf(t.Context(), test)
		if refusal, ok := errors.AsType[*Refusal](err); !ok || refusal.Field != field {
			t.Errorf("%s: got %v", field, err)
		}
	}
	waiting := must(program.Replay(build(0, part("c", 1))))(t)
	if _, err := Assess(t.Context(), inference.NewEngine(), waiting); !errors.As(err, new(*Refusal)) {
		t.Errorf("a program without estimates: got %v", err)
	}
}

func TestFixesAndSparesMatchClosedForms(t *testing.T) {
	vote := group("vote", program.KOfN, part("b", 3))
	vote.K = new(program.Count(2))
	s := assess(t, build(0, group("system", program.Series, part("a", 2), vote), known("a", 0.1), known("b", 0.2)))
	const twoOfThree, twoOfFour = 0.8*0.8*0.8 + 3*0.8*0.8*0.2, 1 - 0.2*0.2*0.2*0.2 - 4*0.8*0.2*0.2*0.2
	median := func(change *Change) float64 { return change.After.System.Figure.Reliability(0.5) }
	near(t, "halved hazard", median(must(s.IfFixed(t.Context(), Fix{"a/m", program.Uncertain{Value: 0.5}}))(t)), 0.9*twoOfThree, 1e-4)
	near(t, "a spare for each unit", median(must(s.IfSpared("a", 1))(t)), 0.99*0.99*twoOfThree, 1e-4)
	near(t, "a spare in the group", median(must(s.IfSpared("b", 1))(t)), 0.81*twoOfFour, 1e-4)
	near(t, "a spare system", median(must(s.IfSpared("system", 1))(t)), 1-math.Pow(1-0.81*twoOfThree, 2), 1e-4)
}

func largeSituation(b *testing.B) *Situation {
	p := programtest.Large(200)
	p.Target = &program.Target{Reliability: 0.9}
	return assess(b, p)
}

func BenchmarkWhatIf(b *testing.B) {
	s := largeSituation(b)
	for _, on := range []program.BlockID{"c7", "s3", "system"} {
		b.Run(string(on), func(b *testing.B) {
			// A new age each time keeps the engine's cache from doing the work.
			for test := yearTest(on, 100); b.Loop(); test.Age.Value += 0.01 {
				must(s.WhatIf(b.Context(), test))(b)
			}
		})
	}
}

func TestAHugeTestOfLinkedPartsIsNotSolvedUnasked(t *testing.T) {
	for _, outcome := range must(assess(t, programtest.Large(10)).WhatIf(t.Context(), yearTest("system", maxUnits)))(t).Outcomes {
		if outcome.Solved {
			t.Errorf("%d failures were solved, which is past the budget", outcome.Failures)
		}
	}
}
