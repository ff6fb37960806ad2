package inference

import (
	"math"
	"slices"
	"testing"
)

// Most modes are ranked once for all ages, which must give what a sort at each age gives.
func TestAModesPercentilesAreThoseOfItsSortedDraws(t *testing.T) {
	for seed := range uint64(20) {
		engine, steps := NewEngine(), replay(t, newWorld(seed, 30, true).program).Steps
		step := steps[len(steps)-1]
		posterior, err := engine.Solve(t.Context(), step.Model)
		if err != nil {
			t.Fatal(err)
		}
		snapshot, err := posterior.snapshot(t.Context(), step, WithModes)
		if err != nil {
			t.Fatal(err)
		}
		for _, mode := range step.Model.Root.AllModes() {
			for _, figure := range snapshot.Item(mode.Path).Figures {
				hazards, _ := posterior.At(figure.Age).ModeHazards(mode)
				sorted := slices.Sorted(slices.Values(hazards))
				for i, rank := range levelRanks {
					if got, want := float64(figure.Hazards[i]), sorted[rank]; !(math.Abs(got-want) <= 1e-6*want+1e-37) {
						t.Fatalf("program %d, %s at %g: quantile %g is %g, want %g", seed, mode.Path, figure.Age, levels[i], got, want)
					}
				}
			}
		}
	}
}
