package planning

import (
	"fmt"
	"testing"
)

const paperMandate = " reliability=0.9 fallback=0.8 confidence=0.9 "

func TestNecessaryPriorOfThePaper(t *testing.T) {
	solve(t, "necessary-prior"+paperMandate+"units=10 failures=1").
		near("required_db", 9.5424, 5e-5).near("prior_db", 7.9492, 3e-4).near("prior", 0.862, 5e-4)
	// The paper's case 1 prints E + n·wₛ, by which passed tests would call for more belief.
	solve(t, "necessary-prior"+paperMandate+"units=10").near("prior_db", 9.5424-10*0.5115, 3e-4)
}

func TestHypothesisOfThePaper(t *testing.T) {
	const line = "hypothesis" + paperMandate + "prior=0.862 "
	solve(t, line+"units=25").near("success_db", 0.5115, 5e-5).near("failure_db", -3.0103, 5e-5).
		near("min_units", 4, 0).near("allowed_failures", 3, 0).near("uniform_confidence", 0.259058373197, 1e-11).
		says("only 25.9% confidence").plans(Test{25, 3, 0})
	// The odds are 0.862/0.138 · (9/8)^21 · (1/2)^4.
	solve(t, line+"units=25 failures=4").digits("confidence", 0.822424).is("met", "false").says("falls short")
	solve(t, line+"units=3").is("allowed_failures", "null").says("at least 4")
	solve(t, line).near("units", 4, 0)
	// Six successes make up for one failure (section 3.2).
	solve(t, "hypothesis"+paperMandate+"prior=0.9 failures=1").near("units", 7, 0)
	// Section 3 prints 12.94 dB for 95%.
	solve(t, line+"confidence=0.95").near("required_db", 12.7875, 5e-5)
}

func TestNecessaryPriorIsJustEnough(t *testing.T) {
	for failures := range 5 {
		prior := solve(t, "necessary-prior"+paperMandate+"units=30 failures=%d", failures).raw("prior")
		solve(t, "hypothesis"+paperMandate+"units=30 prior=%s", prior).near("allowed_failures", float64(failures), 0)
	}
}

const paperLoads = "load-curve" + paperMandate + "prior=0.863 "

// Table 2 follows from a prior of 0.863, though the text says 0.862. Only its last rows are legible.
func TestLoadCurveOfThePaper(t *testing.T) {
	got := solve(t, paperLoads+"counts=1,1,1,4,2,3,6,4,2,1").near("limit_interval", 3, 0).near("allowed_failures", 3, 0)
	for i, printed := range []float64{0.35702, 0.21059, 0.14429, 0.11642} {
		got.near(fmt.Sprint("reliabilities.", i+6), printed, 1e-4)
	}
	// Solved independently. The first two rest on the reconstructed backward step.
	for i, want := range []float64{0.982976, 0.939355, 0.9, 0.746788, 0.688970, 0.585933, 0.357004, 0.210554, 0.144241, 0.116368} {
		got.digits(fmt.Sprint("reliabilities.", i), want)
	}
}

func TestLoadLimitFromSingleLoads(t *testing.T) {
	// Twelve samples allow one failure, so the limit is the second lowest load, ties counted.
	solve(t, paperLoads+"loads=20,12,11,13,14,15,16,17,18,19,21,22").near("allowed_failures", 1, 0).near("load_limit", 12, 0).near("reliabilities.1", 0.9, 0)
	solve(t, paperLoads+"loads=20,11,11,13,14,15,16,17,18,19,21,22").near("load_limit", 11, 0)
	solve(t, paperLoads+"ends=1,2,3,4,5,6,7,8,9,10 loads=1,2,3,4,4,3.5,4,5,5,6,6,6,7,7,7,7,7,7,8,8,8,8,9,9,10").
		near("load_limit", 3, 0).digits("reliabilities.3", 0.746788)
}

func TestLoadCurveSaysWhereItBreaksDown(t *testing.T) {
	// Three failures in 25 favour no reliability over 0.9 by more than 1.05 to 1, and K is 1.43.
	solve(t, paperLoads+"counts=3,0,22").says("no figure for interval 1").is("reliabilities.0", "null")
	// The root is 0.901, less than the 0.96 that failed.
	solve(t, paperLoads+"counts=1,24").says("stops before interval 2").is("reliabilities.1", "null")
	solve(t, paperLoads+"counts=1,2,0,4,8,10").near("limit_interval", 3, 0)
	solve(t, paperLoads+"counts=3,4,0,8,10").says("rises at interval 3")
}
