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
	// 4% of 100 fail on average.
	near(t, "failures", float64(projection.Stages[0].Failures), 4, 0)
	near(t, "chance", projection.Stages[0].Chance, distuv.Beta{Alpha: 2 + 4, Beta: 48 + 96}.CDF(0.05), 0.001)
}

// Each test most likely has no failure, but 0.4 on average: ten of them must bring about four.
func TestExpectedResultsAreNotARunOfGoodLuck(t *testing.T) {
	var parts []program.Block
	var estimates []program.Event
	var actions []Action
	for i := range 10 {
		id := program.BlockID(rune('a' + i))
		parts, estimates = append(parts, part(id, 1)), append(estimates, beta(id, 199, 1))
		actions = append(actions, Action{Date: today, Test: new(yearTest(id, 80))})
	}
	s := assess(t, build(0.93, group("system", program.Series, parts...), estimates...))
	failures := 0
	for _, stage := range must(s.Project(t.Context(), actions, AsExpected, today))(t).Stages {
		failures += stage.Failures
	}
	near(t, "failures", float64(failures), 4, 0)
}
