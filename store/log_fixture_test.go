package store

import (
	"strings"
	"testing"

	"credence/domain/program"
	"credence/store/programfile"
)

// pumpFile is at R₀, with two events.
const pumpFile = `{"format": 1, "name": "Pump", "time_unit": "months", "units": {"miles": 0.001}, "ages": [12, "100000 miles"],
	"target": {"reliability": 0.95},
	"diagram": {"id": "system", "kind": "series", "children": [
		{"id": "pump", "kind": "component", "modes": [{"id": "seal", "kind": "design", "slope": 1}]},
		{"id": "valve", "kind": "component", "modes": [{"id": "stuck", "kind": "design", "slope": 1}]}]},
	"events": [
		{"date": "2025-01-06", "type": "estimate", "on": "pump/seal", "expert": "design", "age": 12, "beta": [48, 2]},
		{"date": "2025-01-06", "type": "estimate", "on": "valve/stuck", "expert": "design", "age": 12, "beta": [99, 1]}]}`

// newProgram stores a program file.
func newProgram(t testing.TB, s *Store, owner User, file string) *Revision {
	t.Helper()
	return must(s.CreateProgram(t.Context(), must(programfile.Read(strings.NewReader(file)))(t), owner.ID))(t)
}

// survivors is a test of the pump in which nothing fails.
func survivors(date program.Date, units program.Count) program.Event {
	return program.Event{
		Date: date, Type: program.EventTest, On: "pump",
		Results: []program.Result{{State: program.Survived, Age: &program.Age{Value: 12}, Count: &units}},
	}
}

func appendEvents(t testing.TB, s *Store, programID int64, events ...program.Event) *Revision {
	t.Helper()
	return must(s.Append(t.Context(), programID, Change{Events: events}))(t).Revision
}

// reopened is the same database with nothing cached, as another process would see it.
func reopened(t testing.TB, s *Store) *Store { return openStore(t, s.path) }
