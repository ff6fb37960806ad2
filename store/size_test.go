package store

import (
	"bytes"
	"strings"
	"testing"

	"credence/domain/program"
	"credence/store/programfile"
)

func TestAProgramNeverOutgrowsWhatCanBeImported(t *testing.T) {
	s := newStore(t)
	id := newProgram(t, s, User{}, pumpFile).ProgramID
	noted := survivors("2025-02-01", 1)
	noted.Note = "<\"é\n"
	for _, process := range []*Store{s, s, reopened(t, s)} {
		revision := appendEvents(t, process, id, noted, survivors("2025-01-20", 30))
		var file bytes.Buffer
		succeed(t, programfile.Write(&file, revision.Program))
		if revision.fileSize != file.Len() {
			t.Fatalf("the file was reckoned at %d bytes, and has %d", revision.fileSize, file.Len())
		}
	}

	appendEvents(t, s, id, noted).fileSize = maxProgramBytes - 100
	_, err := s.Append(t.Context(), id, Change{Events: []program.Event{noted}})
	if wantCode(t, err, Invalid); err == nil || !strings.Contains(err.Error(), "at most 60 MB") {
		t.Errorf("got %v", err)
	}
	wantEvents(t, s, id, 9)
}
