package demo

import (
	"math"
	"strings"
	"testing"

	"credence/domain/inference"
)

func TestExamplesSayWhatTheyAreAndAreSolvedAccurately(t *testing.T) {
	timelines, err := Programs()
	if err != nil {
		t.Fatal(err)
	}
	engine := inference.NewEngine()
	for _, timeline := range timelines {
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
	timelines, err := Programs()
	if err != nil {
		t.Fatal(err)
	}
	snapshot, err := inference.NewEngine().Snapshot(t.Context(), timelines[0].Steps[1], inference.Full)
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
