package planning

import "testing"

// References are from closed forms, Bessel-function integrals and direct maximisation of the likelihood.

const eightFailures = "crow-amsaa times=3,11,26,58,90,171,260,410 confidence=0.8 "

func TestTimeEndedGrowth(t *testing.T) {
	solve(t, eightFailures+"end=500").is("kind", `"time-ended"`).digits("slope", 0.452399).digits("rate", 0.4809265).
		digits("mtbf", 138.1524).digits("mtbf_lower", 70.56444).digits("mtbf_upper", 332.5827).
		digits("goodness_of_fit.statistic", 0.0224753).digits("duane_slope", 0.581808).says("getting rarer")
	solve(t, "crow-amsaa times=40 end=100").is("mtbf_upper", "null").says("no clear trend")
}

func TestFailureEndedGrowth(t *testing.T) {
	solve(t, eightFailures).is("kind", `"failure-ended"`).digits("slope", 0.497021).digits("rate", 0.402236).
		digits("mtbf", 103.1143).digits("mtbf_lower", 69.29545).digits("mtbf_upper", 271.6118).digits("goodness_of_fit.statistic", 0.0389272)
	solve(t, "crow-amsaa times=410,3,11,26,58,90,171,260").digits("slope", 0.497021).says("have been sorted")
}

func TestGroupedGrowth(t *testing.T) {
	for _, field := range []string{"ends", "times"} {
		solve(t, "crow-amsaa %s=200,500,900,1400,2000 counts=14,11,9,8,7", field).digits("slope", 0.517836).digits("rate", 0.956762).
			digits("mtbf", 78.82095).digits("goodness_of_fit.statistic", 0.716231).digits("goodness_of_fit.p_value", 0.869380).says("getting rarer")
	}
	solve(t, "crow-amsaa ends=1,2,3 counts=10,10,10").digits("slope", 1).says("no clear trend")
	solve(t, "crow-amsaa ends=1,2,3 counts=10,30,50").digits("slope", 2).says("more frequent")
}

func TestABrokenTrendIsFlagged(t *testing.T) {
	solve(t, "crow-amsaa times=100,101,102,103,104,105,106,107,108,109 end=1000").says("fits these failures badly")
	solve(t, "crow-amsaa ends=1,2,3,4 counts=10,60,5,30").says("fits these failures badly")
}
