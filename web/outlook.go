package web

import (
	"context"
	"net/url"
	"time"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/web/internal/recompute"
)

// snapshotPatience is how long a request that recorded something waits to show its effect.
const snapshotPatience = 2 * time.Second

// statusStopPolling is htmx's own. Another poll would interrupt the reload that this one asks for.
const statusStopPolling = 286

func init() {
	register(func(s *Server) {
		s.engine = inference.NewEngine()
		s.compute = func(ctx context.Context, step program.Step) (*inference.Snapshot, error) {
			return s.engine.Snapshot(ctx, step, inference.Full)
		}
		s.worker = recompute.New(s.store, func(ctx context.Context, step program.Step) (*inference.Snapshot, error) {
			return s.compute(ctx, step)
		}, s.log)
		s.background(s.worker.Run)
		s.get("/programs/:program/progress", guests, s.progressShow)
	})
}

// current returns the request's program as it stands.
func (s *Server) current(c *request) (*store.Revision, error) {
	return s.store.Current(c.ctx(), c.program.ID)
}

// outlook returns the request's program with its newest stored snapshot. It never waits for one.
func (s *Server) outlook(c *request) (views.Outlook, error) {
	return s.outlookOf(c.ctx(), c.program.ID)
}

func (s *Server) outlookOf(ctx context.Context, programID int64) (views.Outlook, error) {
	o, err := s.briefOutlookOf(ctx, programID)
	if err == nil && o.Index >= 0 {
		o.Snapshot, err = s.store.Snapshot(ctx, programID, o.Steps[o.Index].Key)
	}
	return o, err
}

// briefOutlookOf leaves out the Snapshot: Growth[Index] has the system's figures and standing.
func (s *Server) briefOutlookOf(ctx context.Context, programID int64) (views.Outlook, error) {
	revision, err := s.store.Current(ctx, programID)
	if err != nil {
		return views.Outlook{}, err
	}
	growth, err := s.store.Growth(ctx, revision)
	if err != nil {
		return views.Outlook{}, err
	}
	o := views.Outlook{Revision: revision, Growth: growth, Index: len(growth) - 1, Pending: store.Pending(growth)}
	for o.Index >= 0 && !growth[o.Index].Computed {
		o.Index--
	}
	if o.Pending > 0 {
		s.worker.Ensure(programID)
		o.Trouble = s.worker.Trouble(programID)
	}
	return o, nil
}

// awaitNewest waits a moment for the snapshot of a revision's last step.
func (s *Server) awaitNewest(ctx context.Context, revision *store.Revision) {
	if len(revision.Steps) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, snapshotPatience)
	defer cancel()
	s.worker.Await(ctx, revision.ProgramID, revision.Steps[len(revision.Steps)-1].Key)
}

// snapshotOf returns the snapshot of any step of the request's program, current or replaced.
// One that is missing is computed in the caller's heavy turn, and stored.
func (s *Server) snapshotOf(c *request, step program.Step) (*inference.Snapshot, error) {
	snapshot, err := s.store.Snapshot(c.ctx(), c.program.ID, step.Key)
	if store.CodeOf(err) != store.NotFound {
		return snapshot, err
	}
	err = s.heavy(c, func(ctx context.Context) (err error) {
		snapshot, err = s.compute(ctx, step)
		return err
	})
	if err != nil {
		return nil, err
	}
	return snapshot, s.store.SaveSnapshot(c.ctx(), c.program.ID, step.Key, snapshot)
}

// progressShow answers a page that watches its program: with new progress, or with the word to
// load its figures again. The page's own notice stays until it has them.
func (s *Server) progressShow(c *request) error {
	o, err := s.briefOutlookOf(c.ctx(), c.program.ID)
	switch {
	case err != nil:
		return err
	case c.QueryParam("stage") != o.Stage():
		c.announceChange()
		c.Response().Header().Set("HX-Reswap", "none")
		return c.NoContent(statusStopPolling)
	}
	return c.render(views.Recomputing(o))
}

// announceChange has the Live part of the page that asked load itself again.
func (c *request) announceChange() { c.Response().Header().Set("HX-Trigger", views.ProgramChanged) }

// textParam reads a path parameter that holds a user's text, such as the id of a block or an event.
func (c *request) textParam(name string) string {
	// Echo routes on the escaped path only when that differs from the usual escaping.
	if text, err := url.PathUnescape(c.Param(name)); err == nil && c.Request().URL.RawPath != "" {
		return text
	}
	return c.Param(name)
}
