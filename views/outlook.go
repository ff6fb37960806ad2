package views

import (
	"context"
	"fmt"

	"credence/domain/inference"
	"credence/store"
)

// Outlook is a revision of a program with what has been computed of it.
type Outlook struct {
	*store.Revision
	// Growth follows the system, with one point for each of the Steps.
	Growth []store.TrendPoint
	// Snapshot is that of Steps[Index], the newest step that has one; or nil, with an Index of -1.
	Snapshot *inference.Snapshot
	Index    int
	// Pending counts the steps that have no snapshot yet, and Trouble says why if that is a fault.
	Pending int
	Trouble string
}

// Stale reports whether the newest step has no snapshot yet.
func (o Outlook) Stale() bool { return o.Index < len(o.Steps)-1 }

// Stage changes whenever a page of the program would show other figures: with a new revision,
// when the newest snapshot arrives, and when the last of the rest does.
func (o Outlook) Stage() string {
	return fmt.Sprintf("%d-%t-%t", o.Stamp().Number, o.Stale(), o.Pending > 0)
}

func (o Outlook) progressURL(ctx context.Context) string {
	return InProgram(ctx, "/progress?stage="+o.Stage())
}

// ProgramChanged is the browser event at which every Live part of a page loads itself again.
const ProgramChanged = "program-changed"
