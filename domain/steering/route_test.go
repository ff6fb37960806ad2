package steering

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/program"
)

func routeOf(t *testing.T, p program.Program) *Route {
	s := assess(t, p)
	return must(s.RouteToTarget(t.Context(), must(s.Shares(t.Context()))(t)))(t)
}

func TestRouteMatchesTheBetaDistribution(t *testing.T) {
	route := routeOf(t, build(0.95, part("c", 1), beta("c", 48, 2)))
	limit := distuv.Beta{Alpha: 48, Beta: 2}.Quantile(0.1)
	near(t, "cut", route.Cut, 1-math.Log(0.95)/math.Log(limit), 0.005)
	// 1 − 0.95^m·(1 + 0.05·m) first reaches 0.9 at m = 76.
	if route.Test.Test.Units != 76-48 {
		t.Errorf("the test has %d units", route.Test.Test.Units)
	}
	near(t, "chance to pass", route.Test.Passes, betaBinomial(0, 28, 48, 2), 0.002)
}

// Fixing b, the worst part, leaves 0.02 + 0.04·0.3 failing: too many. Fixing a too leaves about 0.06·0.3.
func TestRouteFixesTheLargestRisksUntilTheTargetIsShown(t *testing.T) {
	diagram := group("system", program.Series, part("a", 1), part("b", 1), part("c", 1))
	route := routeOf(t, build(0.968, diagram, known("a", 0.02), known("b", 0.04), known("c", 0.0001)))
	if len(route.Fixes) != 2 || route.Fixes[0].On != "b/m" || route.Fixes[1].On != "a/m" || route.After.Chance < 0.9 || route.Test != nil {
		t.Errorf("got %v, %.2f sure, test %v", route.Fixes, route.After.Chance, route.Test)
	}
	for _, target := range []float64{0, 0.9} {
		if route := routeOf(t, build(target, part("c", 1), known("c", 0.01))); route != nil {
			t.Errorf("a target of %v has a route", target)
		}
	}
}

func TestCandidatesRunPastTheTargetsAgeOnlyAsFarAsTheProgramReports(t *testing.T) {
	for last, want := range map[float64]float64{6: 12, 24: 24, 100: 36} {
		p := build(0.95, part("c", 1), beta("c", 48, 2))
		p.Ages = append(p.Ages, program.Age{Value: last})
		if best := must(assess(t, p).Candidates(t.Context(), DefaultResources(), today))(t)[0]; best.Test.Age.Value != want {
			t.Errorf("reporting at %v, the test runs to %v, want %v", last, best.Test.Age.Value, want)
		}
	}
}
