package store

import (
	"reflect"
	"slices"
	"testing"

	"credence/domain/inference"
	"credence/domain/program"
)

func TestSnapshotsComeBackExactlyAndShareWhatDidNotChange(t *testing.T) {
	s, engine := newStore(t), inference.NewEngine()
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	revision := appendEvents(t, s, id, survivors("2025-02-01", 60), survivors("2025-03-01", 40))
	var computed []*inference.Snapshot
	for i, step := range revision.Steps {
		if behind := must(s.ProgramsBehind(t.Context()))(t); !slices.Equal(behind, []int64{id}) {
			t.Errorf("behind: %v", behind)
		}
		if pending := Pending(must(s.Growth(t.Context(), revision))(t)); pending != 3-i {
			t.Errorf("%d are pending after %d were saved", pending, i)
		}
		computed = append(computed, must(engine.Snapshot(t.Context(), step, inference.Full))(t))
		// A restart in between must not store an item twice either.
		succeed(t, reopened(t, s).SaveSnapshot(t.Context(), id, step.Key, computed[i]))
		succeed(t, s.SaveSnapshot(t.Context(), id, step.Key, computed[i]))
	}
	if behind := must(s.ProgramsBehind(t.Context()))(t); behind != nil {
		t.Errorf("still behind: %v", behind)
	}
	// Five items at R0; each test then changes the pump, its mode and the system.
	if items := must(queryOne(t.Context(), s.reader, "", scanValue[int], `SELECT count(*) FROM snapshot_items`))(t); items != 5+3+3 {
		t.Errorf("%d items are stored", items)
	}

	appendEvents(t, s, id, survivors("2025-01-20", 1)) // replaces R1 and R2, which must stay readable
	cold := reopened(t, s)
	trend := must(cold.Trend(t.Context(), revision, "pump/seal"))(t)
	for i, want := range computed {
		got := must(cold.Snapshot(t.Context(), id, revision.Steps[i].Key))(t)
		if !reflect.DeepEqual(got.Items, want.Items) || !reflect.DeepEqual(got.Standing, want.Standing) || !reflect.DeepEqual(got.Summary(), want.Summary()) {
			t.Errorf("R%d changed in the store", i)
		}
		if !slices.Equal(trend[i].Figures, want.Item("pump/seal").Figures) || *trend[i].Standing != *want.Standing {
			t.Errorf("the trend differs from R%d", i)
		}
	}
	for _, point := range must(cold.Trend(t.Context(), revision, program.Path("absent")))(t) {
		if !point.Computed || point.Figures != nil {
			t.Errorf("an absent item has the point %+v", point)
		}
	}
	_, err := cold.Snapshot(t.Context(), id+1, revision.Steps[0].Key)
	wantCode(t, err, NotFound)
}
