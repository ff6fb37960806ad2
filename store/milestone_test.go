package store

import (
	"database/sql"
	"testing"
)

func TestAMilestoneKeepsItsBytes(t *testing.T) {
	s := newStore(t)
	owner, err := s.CreateUser(t.Context(), "owner", "correct horse battery", false)
	if err != nil {
		t.Fatal(err)
	}
	revision := newProgram(t, s, owner, pumpFile)
	const report = "a report by an older release\r\n\x00"
	if err := s.CreateMilestone(t.Context(), revision, revision.Steps[0], "Design freeze", owner.ID, []byte(report)); err != nil {
		t.Fatal(err)
	}
	for _, statement := range []string{`UPDATE milestones SET report = x''`, `DELETE FROM milestones`} {
		if s.write(t.Context(), func(tx *sql.Tx) error { return execOne(t.Context(), tx, "milestone", statement) }) == nil {
			t.Errorf("%s was allowed", statement)
		}
	}
	milestone, stored, err := reopened(t, s).MilestoneReport(t.Context(), revision.ProgramID, 1)
	if err != nil || string(stored) != report || milestone.Key != revision.Steps[0].Key {
		t.Errorf("got %+v, %q, %v", milestone, stored, err)
	}
}
