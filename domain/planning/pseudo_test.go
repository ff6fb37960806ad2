package planning

import (
	"math"
	"testing"
)

// Percentiles and probabilities here are from the incomplete beta and gamma functions at 30 digits.

func TestKerschersSixtySurvivors(t *testing.T) {
	solve(t, "pseudo-test prior-successes=28.2 prior-failures=0.22 units=60 reliability=0.99 age=12").
		near("successes", 88.2, 1e-12).near("failures", 0.22, 0).
		near("p05", 0.987496605941, 1e-11).near("p50", 0.999669717593, 1e-11).
		near("prior_confidence", 0.788654402282, 1e-11).near("confidence", 0.929906769825, 1e-11).
		says("equals 28.42 units tested").plans(Test{60, 0, 12})
	solve(t, "pseudo-test prior-successes=28.2 prior-failures=0.22 units=60 failures=2").near("successes", 86.2, 1e-12).near("failures", 2.22, 1e-12)
}

func TestTimedPseudoTestAddsTransformedTime(t *testing.T) {
	const prior = "pseudo-test prior-failures=2 prior-time=100 failures=1 "
	solve(t, prior+"time=50").near("failures", 3, 0).near("time", 150, 0).near("rate", 0.02, 1e-15)
	solve(t, prior+"times=4,9,16 slope=0.5").near("time", 109, 1e-12)
	solve(t, prior+"units=3 age=10 slope=2").near("time", 400, 1e-12).near("mean", math.Pow(0.8, 3), 1e-12)
}

func TestTestTimeSolvesForEachUnknown(t *testing.T) {
	const prior = "test-time prior-failures=2.863 prior-time=1522.49 failures=2 mtbf=500 "
	solve(t, prior+"confidence=0.8 units=4").digits("time", 1756.087).digits("classical_time", 2139.515).plans(Test{4, 2, 439.02})
	solve(t, prior+"time=1000").digits("confidence", 0.592076)
	solve(t, "test-time prior-failures=1 prior-time=0 time=3000 failures=1 confidence=0.9").digits("mtbf", 771.2637)
	solve(t, prior+"confidence=0.1").near("time", 0, 0).says("No more test time")
}

func TestChanceToPassIsNegativeBinomial(t *testing.T) {
	// With p = 200/300: p³ for no failure, and 3·p³·(1 − p) for one.
	if got := (ratePrior{3, 200}).chanceToPass(100, 1); math.Abs(got-16.0/27) > 1e-13 {
		t.Errorf("got %v, want 16/27", got)
	}
}
