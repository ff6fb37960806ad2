package web

import (
	"context"
	"strings"
	"time"

	"credence/domain/program"
	"credence/store"
	"credence/store/programfile"
	"credence/views"
)

// fuelModule is at R₀, with the events e1 to e3. Alone, the pump's reliability at 12 months is
// Beta(48, 2), so its posterior after a pass/fail test has a closed form.
const fuelModule = `{"format": 1, "name": "Fuel module", "time_unit": "months", "units": {"miles": 0.001}, "ages": [12, "100000 miles"],
	"target": {"reliability": 0.95, "age": 12, "confidence": 0.9, "date": "2027-06-01"},
	"diagram": {"id": "system", "name": "Fuel module", "kind": "series", "children": [
		{"id": "pump", "name": "Pump", "kind": "component", "modes": [{"id": "seal", "name": "Seal leak", "kind": "design", "slope": 1}]},
		{"id": "valve", "name": "Valve", "kind": "component", "modes": [
			{"id": "stuck", "name": "Sticks", "kind": "wearout", "slope": 2},
			{"id": "burr", "name": "Burr", "kind": "manufacturing", "slope": 0.4, "rate": 1.5}]}]},
	"events": [
		{"date": "2025-01-06", "type": "estimate", "on": "pump/seal", "expert": "design team", "age": 12, "beta": [48, 2]},
		{"date": "2025-01-06", "type": "estimate", "on": "valve/stuck", "expert": "design team", "age": 12, "range": {"unit": "iptv", "low": 1, "likely": 3, "high": 9}},
		{"date": "2025-01-06", "type": "estimate", "on": "valve/burr", "expert": "process team", "age": 12, "range": {"unit": "ppm", "low": 100, "likely": 500, "high": 2500}}]}`

// program stores a program file, and waits for its snapshots.
func (s *site) program(owner store.User, file string) int64 {
	s.t.Helper()
	timeline := must(programfile.Read(strings.NewReader(file)))(s.t)
	id := must(s.store.CreateProgram(s.t.Context(), timeline, owner.ID))(s.t).ProgramID
	s.settled(id)
	return id
}

// record appends events, each given as JSON, and waits for their snapshots.
func (s *site) record(programID int64, events ...string) views.Outlook {
	s.t.Helper()
	var change store.Change
	for _, event := range events {
		change.Events = append(change.Events, must(programfile.ReadEvent(strings.NewReader(event)))(s.t))
	}
	must(s.store.Append(s.t.Context(), programID, change))(s.t)
	return s.settled(programID)
}

// settled waits until a program has all its snapshots.
func (s *site) settled(programID int64) views.Outlook {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(s.t.Context(), 2*time.Minute)
	defer cancel()
	for _, step := range must(s.store.Current(ctx, programID))(s.t).Steps {
		s.server.worker.Await(ctx, programID, step.Key)
	}
	o := must(s.server.outlookOf(ctx, programID))(s.t)
	if o.Pending > 0 {
		s.t.Fatalf("%d snapshots are missing: %s", o.Pending, o.Trouble)
	}
	return o
}

// events is a program's log.
func (s *site) events(programID int64) []program.Event {
	s.t.Helper()
	return must(s.store.Current(s.t.Context(), programID))(s.t).Program.Events
}
