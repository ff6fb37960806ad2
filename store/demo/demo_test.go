package demo

import (
	"bytes"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/store"
	"credence/store/programfile"
)

func read(t *testing.T, file []byte) *program.Timeline {
	t.Helper()
	timeline, err := programfile.Read(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return timeline
}

func TestExamplesSayWhatTheyAreAndAreSolvedAccurately(t *testing.T) {
	engine := inference.NewEngine()
	for _, timeline := range []*program.Timeline{read(t, subsystemD), read(t, cargoBike)} {
		if name := timeline.Program.Name; !strings.Contains(name, "example") {
			t.Errorf("%q does not say that it is an example", name)
		}
		for _, step := range timeline.Steps {
			snapshot, err := engine.Snapshot(t.Context(), step, inference.Brief)
			if err != nil {
				t.Fatal(err)
			}
			if !snapshot.Accurate() || len(snapshot.WaitingFor)+len(snapshot.Held) > 0 {
				t.Errorf("%s, step %d: %.0f effective draws, waiting for %v, holding %v",
					timeline.Program.Name, step.Number, snapshot.EffectiveDraws, snapshot.WaitingFor, snapshot.Held)
			}
		}
	}
}

// The expected values are those of a numerical integration over component C's range.
func TestComponentCAfterSixtySurvivors(t *testing.T) {
	snapshot, err := inference.NewEngine().Snapshot(t.Context(), read(t, subsystemD).Steps[1], inference.Full)
	if err != nil {
		t.Fatal(err)
	}
	figures := snapshot.Item("C/design").Figures
	for _, c := range []struct {
		age              int
		percentile, want float64
		rounding         float64
	}{{0, 0.05, 0.9916, 5e-5}, {0, 0.5, 0.9992, 5e-5}, {0, 0.95, 0.9999, 5e-5}, {1, 0.05, 0.959, 5e-4}} {
		if got := figures[c.age].Reliability(c.percentile); math.Abs(got-c.want) > c.rounding {
			t.Errorf("percentile %v at age %v is %v, want %v", c.percentile, figures[c.age].Age, got, c.want)
		}
	}
}

func TestTheCargoBikeGetsItsPlanOnce(t *testing.T) {
	db, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "credence.db"), time.Now)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for range 2 {
		if err := Add(t.Context(), db); err != nil {
			t.Fatal(err)
		}
	}
	const id = 2
	timeline := read(t, cargoBike)
	scenarios, err := db.Scenarios(t.Context(), id)
	if err != nil || len(scenarios) != 2 {
		t.Fatalf("%d scenarios, %v", len(scenarios), err)
	}
	for _, scenario := range scenarios {
		for _, action := range scenario.Actions {
			if err := action.Check(timeline); err != nil || action.Date > timeline.Now.Goal.Date {
				t.Errorf("%q on %s: %v", action.Title, action.Date, err)
			}
		}
	}
	resources, err := db.PlanResources(t.Context(), id)
	if err != nil || resources.Budget == 0 || resources.Check(&timeline.Program) != nil {
		t.Errorf("the costs are %+v, %v", resources, err)
	}
	if fleet, err := db.Fleet(t.Context(), id); err != nil || fleet.Units == 0 {
		t.Errorf("the fleet is %+v, %v", fleet, err)
	}
}
