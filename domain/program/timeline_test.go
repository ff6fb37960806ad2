package program

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

const pumps = `{"id": "s", "kind": "series", "children": [
	{"id": "vote", "kind": "k_of_n", "k": 2, "children": [
		{"id": "pump", "kind": "component", "quantity": 2, "modes": [{"id": "wear", "kind": "design", "slope": 1}]},
		{"id": "spare", "same_as": "pump"}]},
	{"id": "fuse", "kind": "component", "modes": [{"id": "blow", "kind": "demand"}, {"id": "make", "kind": "manufacturing", "slope": 1, "rate": 1}]},
	{"id": "return", "same_as": "pump"}]}`

// withEvents is the pumps at R₀, which events e1 to e3 make, and then the given
// events. One with no date has that of the estimates.
func withEvents(t *testing.T, events ...string) Program {
	t.Helper()
	var all []string
	for _, mode := range []string{"pump/wear", "fuse/blow", "fuse/make"} {
		all = append(all, `"type": "estimate", "on": "`+mode+`", "expert": "first", "beta": [9, 1]`)
	}
	for i, fields := range append(all, events...) {
		if !strings.Contains(fields, `"date"`) {
			fields += `, "date": "2026-02-01"`
		}
		all = append(all[:i], "{"+fields+"}")
	}
	var p Program
	if err := json.Unmarshal([]byte(`{"format": 1, "name": "pumps", "time_unit": "months", "units": {"miles": 0.001}, "ages": [12],
		"diagram": `+pumps+`, "events": [`+strings.Join(all, ",")+`]}`), &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func replayed(t *testing.T, events ...string) *Timeline {
	t.Helper()
	timeline, err := Replay(withEvents(t, events...))
	if err != nil {
		t.Fatal(err)
	}
	return timeline
}

const survivor = `"type": "test", "on": "s", "results": [{"state": "survived"}]`

func TestSteps(t *testing.T) {
	for name, c := range map[string]struct {
		events []string
		want   string
	}{
		"each event after R₀":       {[]string{survivor, survivor}, "e3 e4 e5"},
		"by date, then by entry":    {[]string{survivor + `, "date": "2026-04-01"`, survivor + `, "date": "2026-03-01"`}, "e3 e5 e4"},
		"a test before R₀":          {[]string{survivor + `, "date": "2026-01-01"`}, "e3"},
		"a batch is one":            {[]string{survivor + `, "batch": "x"`, survivor + `, "batch": "x"`, survivor}, "e3 e5 e6"},
		"a broken batch is two":     {[]string{survivor + `, "batch": "x"`, survivor, survivor + `, "batch": "x"`}, "e3 e4 e5 e6"},
		"a retracted event is none": {[]string{survivor, `"type": "retract", "event": "e4"`}, "e3 e5"},
		"until that is retracted":   {[]string{survivor, `"type": "retract", "event": "e4"`, `"type": "retract", "event": "e5"`}, "e3 e4 e6"},
		"a correction keeps place":  {[]string{survivor, survivor, survivor + `, "corrects": "e4"`}, "e3 e6 e5"},
		"a typo stays out for good": {[]string{survivor, survivor + `, "corrects": "e4"`, `"type": "retract", "event": "e5"`}, "e3 e6"},
		"default ids avoid others":  {[]string{survivor, survivor + `, "id": "e4"`}, "e3 e5 e4"},
	} {
		var got []string
		for i, step := range replayed(t, c.events...).Steps {
			if got = append(got, string(step.Last().ID)); step.Number != i {
				t.Errorf("%s: step %d is numbered %d", name, i, step.Number)
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: the steps end in %v, want %s", name, got, c.want)
		}
	}
}

func TestThereIsOneProvisionalStepUntilEveryModeHasAnEstimate(t *testing.T) {
	steps := replayed(t, `"type": "retract", "event": "e2"`).Steps
	if len(steps) != 1 || steps[0].Number != BeforeFirstSnapshot || !slices.Equal(steps[0].Model.WaitingFor(), []Path{"fuse/blow"}) {
		t.Errorf("got %+v", steps)
	}
}

func TestABackDatedEventChangesOnlyTheKeysAfterIt(t *testing.T) {
	late := survivor + `, "date": "2026-04-01"`
	before, after := replayed(t, late).Steps, replayed(t, late, survivor).Steps
	if before[0].Key != after[0].Key || before[1].Key == after[2].Key || before[1].Key == after[1].Key {
		t.Errorf("before: %+v; after: %+v", before, after)
	}
}

func TestPools(t *testing.T) {
	estimate := func(on, fields string) string {
		return `"type": "estimate", "beta": [9, 1], "on": "` + on + `", ` + fields
	}
	steps := replayed(t,
		estimate("return/wear", `"expert": "second"`), estimate("pump/wear", `"expert": " First"`), estimate("pump/wear", `"reconciled": true`),
		estimate("vote", `"expert": "first"`), `"type": "fix", "on": "fuse/blow", "factor": 0.5`, estimate("vote", `"expert": "second"`),
		`"type": "fix", "on": "return/wear", "factor": 0.5`, estimate("vote", `"expert": "first"`), estimate("pump/wear", `"expert": "first"`),
	).Steps
	ids := func(opinions []*Opinion) (ids []EventID) {
		for _, opinion := range opinions {
			ids = append(ids, opinion.Event.ID)
		}
		return ids
	}
	for step, want := range map[int]string{0: "[e1]", 1: "[e1 e4]", 2: "[e4 e5]", 3: "[e6]", 9: "[e6]"} {
		model := steps[step].Model
		if got := fmt.Sprint(ids(model.Prior(model.Mode("pump/wear").Parameter))); got != want {
			t.Errorf("the prior at step %d is %s, want %s", step, got, want)
		}
	}
	var judgments []string
	for _, pool := range steps[9].Model.Judgments() {
		judgments = append(judgments, fmt.Sprint(ids(pool)))
	}
	if got := strings.Join(judgments, ""); got != "[e7 e9][e11][e12]" {
		t.Errorf("the pools that count as evidence are %s", got)
	}
}

func TestATestKeepsTheDesignOfItsDate(t *testing.T) {
	model := replayed(t, survivor, `"type": "redesign", "on": "return"`, `"type": "remove_block", "on": "fuse"`).Now
	tested := model.Trials[0].Block.AllModes()
	if len(tested) != 3 || tested[0].Parameter == model.Mode("pump/wear").Parameter || !slices.Equal(model.WaitingFor(), []Path{"pump/wear"}) {
		t.Errorf("the test is of %v, and the model waits for %v", tested, model.WaitingFor())
	}
}

func TestMovedItemsKeepTheirEstimates(t *testing.T) {
	model := replayed(t, `"type": "edit_mode", "on": "fuse/blow", "edit": {"parent": "s"}`, `"type": "edit_block", "on": "fuse", "edit": {"parent": "vote"}`).Now
	if len(model.WaitingFor()) > 0 || model.Mode("s/blow") == nil || model.Parent("fuse").ID != "vote" || model.Block("vote").FailsAt != 3 {
		t.Errorf("got %+v, waiting for %v", model.Root, model.WaitingFor())
	}
}

func TestCoverageAndCausesTellCopiesApart(t *testing.T) {
	children := func(node *Node) (ids []BlockID) {
		for _, child := range node.Children {
			ids = append(ids, child.ID)
		}
		return ids
	}
	trials := replayed(t,
		`"type": "test", "on": "s", "covers": ["spare", "return"], "results": [{"state": "survived"}]`,
		`"type": "test", "on": "s", "acceleration": 2, "results": [{"state": "failed_at", "age": "3000 Miles", "cause": "pump/wear"}]`,
	).Now.Trials
	// One unit of three cannot fail a two-out-of-three group.
	if got := children(trials[0].Block); !slices.Equal(got, []BlockID{"return"}) {
		t.Errorf("the covered blocks are %v", got)
	}
	if row := trials[1].Rows[0]; !slices.Equal(children(row.Cause), []BlockID{"return"}) || row.Age != 6 {
		t.Errorf("the cause is %v at age %v", children(row.Cause), row.Age)
	}
}
