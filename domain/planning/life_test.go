package planning

import (
	"math"
	"testing"
)

// Likelihood-ratio references are from a brute-force profile over the slope.

const fiveLives = "life-goal goal=1000 lives=1750,3100,5225,7790,10600 "

func TestLifeGoalOfTheBulletin(t *testing.T) {
	solve(t, "life-goal goal=1000 slope=1.44 life=1385 units=5").near("evidence", 1.411, 5e-4).near("confidence", 0.80, 5e-3).
		near("likelihood_confidence", 0.67496, 1e-5).says("lower, at 67.5%")
	// The bulletin rounds the slope to 1.44 before using it.
	solve(t, fiveLives).near("slope", 1.44, 5e-3).near("life", 1385, 0.5).near("evidence", 1.411*1.4351/1.44, 1e-3).digits("likelihood_confidence", 0.826028)
}

// The bulletin's |Z| would give this design the same credit as one that beats its goal.
func TestMissedGoalIsEvidenceAgainst(t *testing.T) {
	solve(t, "life-goal goal=1385 slope=1.44 life=1000 units=5").near("evidence", -1.411, 5e-4).says("short of the goal")
}

func TestSurvivorsPutTheLikelihoodFirst(t *testing.T) {
	solve(t, fiveLives+"survivors=11000,11000,11000").digits("likelihood_confidence", 0.852416).says("85.2% confident (one-sided, by likelihood)").says("at 2,388")
	solve(t, "life-compare old-lives=470,760,1010,1290,1690 new-lives=720,1050,1330,1570,1860 new-survivors=2000,2000").
		digits("likelihood_confidence", 0.807462).says("80.7% confident (one-sided, by likelihood)")
}

func TestLifeCompareOfTheBulletin(t *testing.T) {
	solve(t, "life-compare old-slope=2.1 old-life=411 old-units=5 new-slope=2.5 new-life=742 new-units=8").near("evidence", 3.149, 1e-3).near("confidence", 0.959, 5e-4)
	solve(t, "life-compare new-slope=2.1 new-life=411 new-units=5 old-slope=2.5 old-life=742 old-units=8").near("evidence", -3.149, 1e-3)
}

func TestEvidenceAdds(t *testing.T) {
	solve(t, "life-goal goal=1000 slope=1.44 life=1385 units=5 other-evidence=1,-0.411").near("total_evidence", 2, 5e-4).near("total_confidence", 1/(1+math.Exp(-2)), 1e-4)
}
