package steering

import (
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/program"
)

func TestAProjectionIsWhatRecordingThePlanWouldGive(t *testing.T) {
	p := linkedSystem()
	fix := Fix{"c/m", program.Uncertain{Range: &program.Range{Low: 0.1, Likely: 0.3, High: 0.6}}}
	retest, gone := yearTest("c", 60), yearTest("removed", 5)
	s := assess(t, p)
	projection := must(s.Project(t.Context(), []Action{
		{Date: "2026-05-01", Test: &retest, Allowed: 1}, {Date: "2025-12-01", Fix: &fix}, {Date: "2026-03-01", Test: &gone},
	}, AsPlanned, today))(t)
	if first := projection.Stages[0]; first.Action != 1 || first.Date != today || projection.Stages[1].Problem == "" {
		t.Errorf("the overdue fix is not first and today, or the test of a missing block has no problem: %+v", projection.Stages)
	}
	if projection.On("2026-04-01") != recorded(t, p, fix.Event()).Belief || projection.On("") != recorded(t, p, fix.Event(), retest.Event(1)).Belief {
		t.Error("the projection differs from the recorded program")
	}
	if len(s.timeline.Program.Events) != len(p.Events) {
		t.Error("the history changed")
	}
}

func TestExpectedResultsAndTheChanceOfPassing(t *testing.T) {
	test := yearTest("c", 100)
	s := assess(t, build(0.95, part("c", 1), beta("c", 48, 2)))
	projection := must(s.Project(t.Context(), []Action{{Date: today, Test: &test}, {Date: today, Test: &test}}, AsExpected, today))(t)
	near(t, "both pass", projection.AllPass, betaBinomial(0, 200, 48, 2), 0.001)
	median := 0
	for below := betaBinomial(0, 100, 48, 2); below < 0.5; below += betaBinomial(median, 100, 48, 2) {
		median++
	}
	near(t, "failures", float64(projection.Stages[0].Failures), float64(median), 0)
	near(t, "chance", projection.Stages[0].Chance, distuv.Beta{Alpha: float64(2 + median), Beta: float64(148 - median)}.CDF(0.05), 0.001)
}
