package planning

import (
	"encoding/json"
	"maps"
	"math"
	"strings"
	"testing"

	"credence/domain/inference"
	"credence/domain/program"
)

func modelWith(t *testing.T, events ...string) *program.Model {
	t.Helper()
	var p program.Program
	err := json.Unmarshal([]byte(`{"format": 1, "name": "Pump", "time_unit": "hours", "ages": [100],
		"target": {"reliability": 0.9, "age": 100, "confidence": 0.8},
		"diagram": {"id": "S", "kind": "series", "children": [
			{"id": "A", "kind": "component", "modes": [{"id": "wear", "kind": "wearout", "slope": 2}]},
			{"id": "B", "kind": "component", "modes": [{"id": "leak", "kind": "design", "slope": 1.5}]}]},
		"events": [`+strings.Join(events, ",")+`]}`), &p)
	if err != nil {
		t.Fatal(err)
	}
	timeline, err := program.Replay(p)
	if err != nil {
		t.Fatal(err)
	}
	return timeline.Now
}

const (
	firstRun  = `{"date": "2026-01-01", "type": "test", "on": "S", "results": [{"state": "survived", "age": 100}, {"state": "failed_at", "age": 40}, {"state": "failed_at", "age": 10}]}`
	secondRun = `{"date": "2026-02-01", "type": "test", "on": "S", "acceleration": 2, "results": [{"state": "failed_at", "age": 25}, {"state": "survived", "age": 40}]}`
)

func wantInputs(t *testing.T, got Filling, err error, want Inputs) {
	t.Helper()
	if err != nil || !maps.Equal(got.Inputs, want) {
		t.Errorf("got %v, %v; want %v", got.Inputs, err, want)
	}
}

func TestHistoryLaysTestsEndToEnd(t *testing.T) {
	history := TestHistory(modelWith(t, secondRun, firstRun,
		`{"date": "2026-03-01", "type": "test", "on": "S", "covers": ["A"], "results": [{"state": "survived", "age": 9}]}`,
		`{"date": "2026-03-01", "type": "test", "on": "S", "relevance": 0.5, "results": [{"state": "survived", "age": 9}]}`,
		`{"date": "2026-03-01", "type": "test", "on": "A", "results": [{"state": "survived", "age": 9}]}`), "S")
	// 3·10, then 10 + 2·40; the first test ends at 150, and the second fails at 2·50 and ends at 50 + 80.
	got, err := history.Filling()
	wantInputs(t, got, err, Inputs{"times": "30, 90, 250", "end": "280"})
	if len(history.LeftOut) != 2 {
		t.Errorf("left out %v, want the partial and the half-relevant test", history.LeftOut)
	}
}

func TestHistoryGroupsFailuresWithoutExactAges(t *testing.T) {
	got, err := TestHistory(modelWith(t, firstRun, `{"date": "2026-02-01", "type": "test", "on": "S", "results": [
		{"state": "repaired", "age": 100, "count": 4, "failures": 3}, {"state": "failed_by", "after": 20, "age": 40}]}`), "S").Filling()
	wantInputs(t, got, err, Inputs{"ends": "150, 580", "counts": "2, 4"})
}

func TestFillFromARecordedTest(t *testing.T) {
	model := modelWith(t, firstRun, secondRun)
	for _, c := range []struct {
		method, role string
		trial        int
		want         Inputs
	}{
		{"success-run", "", 0, Inputs{"units": "3", "failures": "2", "age": "100", "confidence": "0.8"}},
		{"hypothesis", "", 0, Inputs{"units": "3", "failures": "2", "age": "100", "confidence": "0.8", "reliability": "0.9"}},
		// This test stopped short of the target's age.
		{"hypothesis", "", 1, Inputs{"units": "2", "failures": "1", "age": "80", "confidence": "0.8"}},
		{"test-time", "", 0, Inputs{"prior-failures": "1", "prior-time": "0", "time": "150", "failures": "2", "units": "3", "confidence": "0.8"}},
		{"life-goal", "", 0, Inputs{"lives": "40, 10", "survivors": "100", "goal": "100", "fraction": "0.1"}},
		{"life-compare", "old-", 0, Inputs{"old-lives": "40, 10", "old-survivors": "100"}},
	} {
		method, _ := Find(c.method)
		got, err := method.FromTest(model, model.Trials[c.trial], c.role)
		wantInputs(t, got, err, c.want)
	}
	if _, err := lifeGoal().FromTest(model, model.Trials[1], ""); err == nil {
		t.Error("a life was fitted to one failure")
	}
}

func TestFillFromABlock(t *testing.T) {
	model := modelWith(t)
	block := func(meanFailure, variance float64) Block {
		return Block{Model: model, Node: model.Root, Figure: &inference.Figure{Age: 100, MeanFailure: meanFailure, FailureDeviation: math.Sqrt(variance)}}
	}
	got, err := pseudoTest().FromBlock(block(0.1, 0.09/21)) // Beta(18, 2)
	wantInputs(t, got, err, Inputs{"prior-successes": "18", "prior-failures": "2", "age": "100", "reliability": "0.9"})
	got, err = testTime().FromBlock(block(1-0.64, 4.0/9-0.64*0.64)) // Gamma(2, 4): E R = (4/5)², E R² = (4/6)²
	// The 80th percentile of Gamma(2) is 2.9943, so the test needs 2.9943·949.12 − 400 = 2,442 hours: 25 units.
	wantInputs(t, got, err, Inputs{"prior-failures": "2", "prior-time": "400", "mtbf": "949.12", "confidence": "0.8", "units": "25"})
	got, err = successRun().FromBlock(Block{Model: model, Node: model.Root})
	wantInputs(t, got, err, Inputs{"reliability": "0.9", "confidence": "0.8", "age": "100", "slope": "1.5"})
	if _, err := pseudoTest().FromBlock(Block{Model: model, Node: model.Root}); err == nil {
		t.Error("a block with no distribution filled a prior")
	}
}
