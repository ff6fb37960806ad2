package lifedata

import (
	"encoding/json"
	"slices"
	"testing"

	"credence/domain/program"
)

const testedPump = `{"format": 1, "name": "Pump", "time_unit": "hours", "ages": [1000],
	"diagram": {"id": "system", "kind": "series", "children": [
		{"id": "pump", "kind": "component", "modes": [{"id": "seal", "kind": "design", "slope": 1}, {"id": "shaft", "kind": "wearout", "slope": 2}]},
		{"id": "bolt", "kind": "component", "quantity": 4, "modes": [{"id": "crack", "kind": "design", "slope": 1}]}]},
	"events": [
		{"id": "old", "date": "2026-01-01", "type": "test", "on": "pump", "results": [{"state": "failed_at", "age": 5, "cause": "pump/seal"}]},
		{"date": "2026-01-02", "type": "fix", "on": "pump/seal", "factor": 0.5},
		{"id": "rig", "date": "2026-01-03", "type": "test", "on": "pump", "acceleration": 2, "results": [
			{"state": "failed_at", "age": 10, "cause": "pump/seal"}, {"state": "failed_at", "age": 20, "cause": "pump/shaft"},
			{"state": "failed_by", "after": 30, "age": 40, "cause": "pump/shaft"}]},
		{"id": "fleet", "date": "2026-01-04", "type": "test", "on": "system", "results": [{"state": "survived", "age": 90, "count": 3}]},
		{"id": "vague", "date": "2026-01-05", "type": "test", "on": "pump", "results": [{"state": "failed_at", "age": 70}]}]}`

func TestRecordedLivesOfBlocksAndModes(t *testing.T) {
	var p program.Program
	if err := json.Unmarshal([]byte(testedPump), &p); err != nil {
		t.Fatal(err)
	}
	timeline, err := program.Replay(p)
	if err != nil {
		t.Fatal(err)
	}
	for item, want := range map[program.Path]Sample{
		"pump":       {failed(20, 1), failed(40, 1), between(60, 80, 1), failed(70, 1)},
		"pump/seal":  {failed(20, 1), survived(40, 1), survived(60, 1), survived(90, 3)},
		"pump/shaft": {survived(5, 1), survived(20, 1), failed(40, 1), between(60, 80, 1), survived(90, 3)},
		"bolt/crack": nil,
	} {
		if got := Pool(NewestDesign(Recorded(timeline.Now, item))); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", item, got, want)
		}
	}
	for item, fixedSince := range map[program.Path]bool{"pump": true, "pump/seal": true, "pump/shaft": false} {
		for _, test := range Recorded(timeline.Now, item) {
			if got, want := test.Outdated(timeline.Now), fixedSince && test.Event.ID == "old"; got != want {
				t.Errorf("%s, %s: outdated is %v, want %v", item, test.Event.ID, got, want)
			}
		}
	}
}

func TestCheckSlope(t *testing.T) {
	// The rig log's slope is 1.4, from five failures.
	for _, c := range []struct {
		assumed      program.Uncertain
		contradicted bool
	}{
		{program.Uncertain{Value: 1}, false},
		{program.Uncertain{Value: 5}, true},
		{program.Uncertain{Range: &program.Range{Low: 2, Likely: 5, High: 8}}, false},
		{program.Uncertain{Range: &program.Range{Low: 4, Likely: 5, High: 8}}, true},
	} {
		if check := CheckSlope(rigLog, c.assumed, 0.9); check.Contradicted != c.contradicted {
			t.Errorf("%v: p = %g", c.assumed, check.PValue)
		}
	}
}
