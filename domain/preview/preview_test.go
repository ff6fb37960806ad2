package preview

import (
	"encoding/json"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/inference"
	"credence/domain/program"
)

// Every mode is conjugate to the tests that are put to it: the pump's reliability at 12 months is
// Beta(48, 2), the motor's hazard there Gamma(3, 60), and the share of sound castings Beta(198, 2).
const rig = `{"format": 1, "name": "Rig", "time_unit": "months", "units": {"miles": 0.001}, "ages": [12],
	"diagram": {"id": "system", "kind": "series", "children": [
		{"id": "pump", "kind": "component", "modes": [{"id": "seal", "kind": "design", "slope": 1}]},
		{"id": "motor", "kind": "component", "modes": [{"id": "wear", "kind": "wearout", "slope": 2}]},
		{"id": "clip", "kind": "component", "modes": [{"id": "snap", "kind": "design", "slope": 1}]},
		{"id": "case", "kind": "component", "modes": [{"id": "pore", "kind": "manufacturing", "slope": 0.4, "rate": 1.5}]}]},
	"events": [
		{"date": "2025-01-06", "type": "estimate", "on": "pump/seal", "expert": "design", "beta": [48, 2]},
		{"date": "2025-01-06", "type": "estimate", "on": "motor/wear", "expert": "design", "gamma": [3, 60]},
		{"date": "2025-01-06", "type": "estimate", "on": "clip/snap", "expert": "design", "range": {"unit": "iptv", "low": 0.01, "likely": 0.1, "high": 1}},
		{"date": "2025-01-06", "type": "estimate", "on": "case/pore", "expert": "process", "beta": [198, 2]}]}`

var engine = inference.NewEngine()

func decode[T any](t testing.TB, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func replay(t testing.TB, p program.Program) *program.Timeline {
	t.Helper()
	timeline, err := program.Replay(p)
	if err != nil {
		t.Fatal(err)
	}
	return timeline
}

// propose records all the events but the last on the rig, and proposes that one. Each is the
// inside of a JSON object, and by default a test of 1 March.
func propose(t testing.TB, events ...string) Proposal {
	t.Helper()
	p := decode[program.Program](t, rig)
	var proposal Proposal
	for _, text := range events {
		proposal.Before = replay(t, p)
		p = p.With(decode[program.Event](t, `{"date": "2025-03-01", "type": "test", `+text+`}`))
	}
	proposal.After = replay(t, p)
	return proposal
}

func doubtsOf(t testing.TB, p Proposal) Doubts {
	t.Helper()
	doubts, err := p.Doubts(t.Context(), engine)
	if err != nil {
		t.Fatal(err)
	}
	return doubts
}

const (
	fortySurvive = `"on": "pump", "results": [{"state": "survived", "count": 40}]`
	swapped      = `"id": "typo", "on": "pump", "results": [{"state": "survived", "count": 2}, {"state": "failed_by", "count": 38}]`
)

func TestEffectIsTheConjugateUpdate(t *testing.T) {
	for name, c := range map[string]struct {
		events        []string
		before, after [2]float64
		replaced      int
	}{
		"new":        {[]string{fortySurvive}, [2]float64{48, 2}, [2]float64{88, 2}, 0},
		"back-dated": {[]string{swapped, fortySurvive + `, "date": "2025-02-01"`}, [2]float64{50, 40}, [2]float64{90, 40}, 1},
		"correction": {[]string{swapped, fortySurvive, fortySurvive + `, "corrects": "typo"`}, [2]float64{90, 40}, [2]float64{128, 2}, 2},
		"retraction": {[]string{swapped, `"type": "retract", "event": "typo"`}, [2]float64{50, 40}, [2]float64{48, 2}, 1},
	} {
		proposal := propose(t, c.events...)
		effect, err := proposal.Effect(t.Context(), engine)
		if err != nil {
			t.Fatal(err)
		}
		for snapshot, beta := range map[*inference.Snapshot][2]float64{effect.Before: c.before, effect.After: c.after} {
			got, want := snapshot.Item("pump").Figures[0].Reliability(0.1), distuv.Beta{Alpha: beta[0], Beta: beta[1]}.Quantile(0.1)
			if math.Abs(got-want) > 2e-4 {
				t.Errorf("%s: the lower limit is %.5f, and that of Beta%v is %.5f", name, got, beta, want)
			}
		}
		if got := proposal.Replaced(); got != c.replaced {
			t.Errorf("%s replaces %d snapshots, want %d", name, got, c.replaced)
		}
	}
}

func TestMovedTellsAChangeFromNoise(t *testing.T) {
	// By the beta distribution, one more survivor moves the limit by 0.0015 and forty by 0.034.
	// Among 8,192 independent draws its standard error would be 0.0008.
	for count, want := range map[string]bool{"1": false, "40": true} {
		effect, err := propose(t, `"on": "pump", "results": [{"state": "survived", "count": `+count+`}]`).Effect(t.Context(), engine)
		if err != nil {
			t.Fatal(err)
		}
		if got := Moved(&effect.Before.Item("pump").Figures[0], &effect.After.Item("pump").Figures[0]); got != want {
			t.Errorf("%s survivors: moved is %t", count, got)
		}
	}
}

func TestTwins(t *testing.T) {
	const (
		exact      = `"results": [{"state": "failed_at", "age": 3.2}, {"state": "failed_at", "age": 7.9}, {"state": "survived", "age": 8, "count": 20}]`
		inspection = `"type": "inspection", "on": "case/pore", "parts": 200, "defective": 1`
		fix        = `"type": "fix", "on": "pump/seal", "factor": 0.3`
		estimate   = `"type": "estimate", "on": "pump/seal", "expert": "supplier", "beta": [20, 1]`
	)
	for _, c := range []struct {
		name, want string
		events     []string
	}{
		{"other units and rows", "copy", []string{fortySurvive,
			`"date": "2025-03-09", "on": "pump", "results": [{"state": "survived", "age": "12000 miles", "count": 15}, {"state": "survived", "count": 25}]`}},
		{"one day, two titles", "copy", []string{fortySurvive + `, "title": "Rig"`, fortySurvive + `, "title": "Durability"`}},
		{"exact ages on another block", "copy", []string{`"on": "pump", ` + exact, `"date": "2026-01-01", "on": "motor", ` + exact}},
		{"inspection", "copy", []string{inspection, inspection}},
		{"fix", "copy", []string{fix, fix + `, "date": "2025-03-05"`}},
		{"redesign", "copy", []string{`"type": "redesign", "on": "pump"`, `"type": "redesign", "on": "pump"`}},
		{"estimate", "copy", []string{estimate, estimate}},
		{"run further", "continued", []string{`"on": "pump", ` + exact,
			`"on": "pump", "results": [{"state": "failed_at", "age": 3.2}, {"state": "failed_at", "age": 7.9}, {"state": "survived", "age": 16, "count": 20}]`}},
		{"survivors run further", "continued", []string{fortySurvive + `, "title": "Rig A"`, `"title": "rig a", "on": "pump", "results": [{"state": "survived", "age": 20, "count": 40}]`}},
		{"brought back", "copy", []string{fortySurvive, `"type": "retract", "event": "e5"`, fortySurvive, `"type": "retract", "event": "e6"`}},
		{"next quarter's run", "", []string{fortySurvive, fortySurvive + `, "date": "2025-06-01"`}},
		{"next week's lot", "", []string{inspection + `, "title": "Lot 1"`, inspection + `, "title": "Lot 2", "date": "2025-03-08"`}},
		{"another block", "", []string{fortySurvive, `"on": "motor", "results": [{"state": "survived", "count": 40}]`}},
		{"another count", "", []string{fortySurvive, `"on": "pump", "results": [{"state": "survived", "count": 41}]`}},
		{"after a retraction", "", []string{fortySurvive, `"type": "retract", "event": "e5"`, fortySurvive}},
		{"its own correction", "", []string{fortySurvive, fortySurvive + `, "corrects": "e5", "title": "Rig"`}},
	} {
		got := ""
		if twin := doubtsOf(t, propose(t, c.events...)).Twin; twin != nil {
			got = map[bool]string{false: "copy", true: "continued"}[twin.Continued]
		}
		if got != c.want {
			t.Errorf("%s: found %q, want %q", c.name, got, c.want)
		}
	}
}
