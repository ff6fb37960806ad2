package store

import (
	"database/sql"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"credence/domain/program"
)

func stepKeys(r *Revision) []string {
	var keys []string
	for _, step := range r.Steps {
		keys = append(keys, step.Key)
	}
	return keys
}

func wantEvents(t *testing.T, s *Store, programID int64, want int) {
	t.Helper()
	for _, s := range []*Store{s, reopened(t, s)} {
		if got := len(must(s.Current(t.Context(), programID))(t).Program.Events); got != want {
			t.Errorf("the log holds %d events, want %d", got, want)
		}
	}
}

func TestAppendedEventsComeBackWithWhoAndWhen(t *testing.T) {
	s := newStore(t)
	owner, engineer := newUser(t, s, "owner"), newUser(t, s, "engineer")
	id := newProgram(t, s, owner, pumpFile).ProgramID
	rename := program.Event{Date: "2025-03-01", Type: program.EventEditBlock, On: "pump", Edit: &program.Edit{Name: new("")}}
	before := time.Now().Add(-time.Second)
	appended := must(s.Append(t.Context(), id, Change{Events: []program.Event{survivors("2025-02-01", 60), rename}, UserID: engineer.ID}))(t)
	if len(appended.Events) != 2 || appended.Events[0].ID != "e3" {
		t.Fatalf("appended %+v", appended.Events)
	}
	stored := must(reopened(t, s).Current(t.Context(), id))(t)
	if !reflect.DeepEqual(stored.Program, appended.Program) || !reflect.DeepEqual(stored.Stamps, appended.Stamps) || !slices.Equal(stepKeys(stored), stepKeys(appended.Revision)) {
		t.Errorf("stored %+v\nappended %+v", stored.Program, appended.Program)
	}
	for position, want := range []string{"owner", "owner", "engineer", "engineer"} {
		if stamp := stored.StampOf(position); stamp.UserName != want || stamp.At.Before(before) {
			t.Errorf("event %d has the stamp %+v", position, stamp)
		}
	}
}

func TestTheLogCannotBeRewritten(t *testing.T) {
	s := newStore(t)
	newProgram(t, s, User{}, pumpFile)
	for _, statement := range []string{`UPDATE events SET body = '{}'`, `DELETE FROM events`, `UPDATE revisions SET events = 0`, `DELETE FROM revisions`} {
		if _, err := s.writer.Exec(statement); err == nil || !strings.Contains(err.Error(), "append-only") {
			t.Errorf("%s: %v", statement, err)
		}
	}
}

func TestABadChangeStoresNothingAndNamesItsPlace(t *testing.T) {
	s := newStore(t)
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	appendEvents(t, s, id, survivors("2025-06-01", 10))

	bad := survivors("2025-07-01", 5)
	bad.Relevance = new(math.NaN())
	_, err := s.Append(t.Context(), id, Change{Events: []program.Event{survivors("2025-07-01", 5), bad}, Once: "form"})
	wantCode(t, err, Invalid)
	if fault, _ := errors.AsType[*EventError](err); fault == nil || fault.Index != 1 || fault.Field != "relevance" {
		t.Errorf("got %#v", err)
	}

	_, err = s.Append(t.Context(), id, Change{Events: []program.Event{{Date: "2025-03-01", Type: program.EventRemoveBlock, On: "pump"}}})
	if fault, _ := errors.AsType[*EventError](err); fault == nil || fault.Earlier == nil || fault.Earlier.ID != "e3" {
		t.Errorf("a removal before a test gave %#v", err)
	}

	ownRows := errors.New("the feature's rows failed")
	_, err = s.Append(t.Context(), id, Change{Events: []program.Event{survivors("2025-07-01", 5)}, also: func(*sql.Tx, *Revision) error { return ownRows }})
	if !errors.Is(err, ownRows) {
		t.Errorf("got %v", err)
	}
	wantEvents(t, s, id, 3)
}

func TestRepeatsRecordNothing(t *testing.T) {
	s := newStore(t)
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	named := survivors("2025-02-01", 60)
	named.ID = "rig-7"
	for _, change := range []Change{{Events: []program.Event{named}}, {Events: []program.Event{survivors("2025-02-02", 9)}, Once: "form"}} {
		for _, want := range []int{1, 0} {
			if got := len(must(s.Append(t.Context(), id, change))(t).Events); got != want {
				t.Errorf("recorded %d events, want %d", got, want)
			}
		}
	}
	must(s.Append(t.Context(), id, Change{Events: []program.Event{survivors("2025-02-02", 10)}, Once: "form"}))(t)
	named.Note = "other content"
	_, err := s.Append(t.Context(), id, Change{Events: []program.Event{named}})
	wantCode(t, err, Conflict)
	wantEvents(t, s, id, 5)
}

func TestAChangeIsRefusedIfItsAuthorMissedOneThatClashes(t *testing.T) {
	s := newStore(t)
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	appendEvents(t, s, id, survivors("2025-02-01", 60))
	change := Change{Events: []program.Event{survivors("2025-02-02", 1)}, Seen: new(2)}
	_, err := s.Append(t.Context(), id, change)
	wantCode(t, err, Conflict)
	change.Clashes = func(e *program.Event) bool { return e.On == "valve" }
	must(s.Append(t.Context(), id, change))(t)
}

func TestConcurrentWritersLoseNothing(t *testing.T) {
	s := newStore(t)
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	var writers sync.WaitGroup
	for _, process := range []*Store{s, reopened(t, s)} {
		for range 10 {
			writers.Go(func() {
				if _, err := process.Append(t.Context(), id, Change{Events: []program.Event{survivors("2025-02-01", 1)}}); err != nil {
					t.Error(err)
				}
			})
		}
	}
	writers.Wait()
	wantEvents(t, s, id, 22)
}

func TestThePastCanBeReadBack(t *testing.T) {
	s := newStore(t)
	clock := time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)
	s.now = func() time.Time { return clock }
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	march := appendEvents(t, s, id, survivors("2025-02-20", 60))
	clock = clock.AddDate(0, 1, 0)
	appendEvents(t, s, id, survivors("2025-02-01", 5))
	must(s.ChangeSettings(t.Context(), id, 0, 3, Settings{Name: "Renamed", Ages: []program.Age{{Value: 24}}}))(t)

	for _, past := range []*Revision{
		must(s.RevisionAt(t.Context(), id, clock.AddDate(0, 0, -1)))(t), must(s.Revision(t.Context(), id, 2))(t),
	} {
		if !slices.Equal(stepKeys(past), stepKeys(march)) || past.Program.Name != "Pump" {
			t.Errorf("revision %d is not what stood in March", past.Stamp().Number)
		}
	}
	_, err := s.RevisionAt(t.Context(), id, clock.AddDate(-1, 0, 0))
	wantCode(t, err, NotFound)

	tenures := must(s.Tenures(t.Context(), id, 1))(t)
	if len(tenures) != 3 || !tenures[0].Until.IsZero() || tenures[2].Key != march.Steps[1].Key || !tenures[2].Until.Equal(clock) {
		t.Errorf("R1 had the tenures %+v", tenures)
	}
}

func TestSettingsNeverChangeWhatWasRecorded(t *testing.T) {
	s := newStore(t)
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	change := func(seen int, ages ...program.Age) (*Revision, error) {
		return s.ChangeSettings(t.Context(), id, 0, seen, Settings{Name: "Pump 2", Ages: ages})
	}
	if goal := must(change(1, program.Age{Value: 36}))(t).Now.Goal; goal.Age != 12 {
		t.Errorf("the target moved to age %g", goal.Age)
	}
	if name := must(s.Program(t.Context(), id))(t).Name; name != "Pump 2" {
		t.Errorf("the list still says %q", name)
	}
	_, err := change(1, program.Age{Value: 48})
	wantCode(t, err, Conflict)
	_, err = change(2, program.Age{Value: 1, Unit: "furlongs"})
	wantCode(t, err, Invalid)

	ageless := survivors("2025-02-01", 60)
	ageless.Results[0].Age = nil
	appendEvents(t, s, id, ageless)
	_, err = change(3, program.Age{Value: 48})
	wantCode(t, err, Invalid)
	must(change(3, program.Age{Value: 36, Unit: "months"}, program.Age{Value: 48}))(t)
}

func TestAnExampleIsAddedOnce(t *testing.T) {
	s := newStore(t)
	timeline := newProgram(t, s, User{}, pumpFile).Timeline
	must(s.AddExample(t.Context(), timeline))(t)
	must(s.ChangeSettings(t.Context(), 2, 0, 1, Settings{Name: "Renamed", Ages: timeline.Program.Ages[:1]}))(t)
	must(s.AddExample(t.Context(), timeline))(t)
	if programs := must(s.Programs(t.Context(), User{Admin: true}))(t); len(programs) != 2 || !programs[1].Example {
		t.Errorf("got %+v", programs)
	}
}

func BenchmarkAppend(b *testing.B) {
	huge := survivors("2025-02-01", 1)
	huge.Results = slices.Repeat(huge.Results, 100_000)
	for name, log := range map[string][]program.Event{
		"after 4500 events": slices.Repeat([]program.Event{survivors("2025-02-01", 1)}, 4500),
		"after 100000 rows": {huge},
	} {
		b.Run(name, func(b *testing.B) {
			s := newStore(b)
			id := newProgram(b, s, User{}, pumpFile).ProgramID
			appendEvents(b, s, id, log...)
			for b.Loop() {
				appendEvents(b, s, id, survivors("2025-03-01", 1))
			}
		})
	}
}
