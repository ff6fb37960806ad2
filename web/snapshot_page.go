package web

import (
	"net/http"
	"slices"
	"strconv"

	"credence/domain/program"
	"credence/views"
)

func init() {
	register(func(s *Server) { s.get("/programs/:program/snapshots/:step", guests, s.snapshotShow) })
}

func (s *Server) snapshotShow(c *request) error {
	revision, err := s.askedRevision(c)
	if err != nil {
		return err
	}
	page := views.StepPage{Revision: revision, Query: c.QueryParams(), Lens: views.LensOf(revision.Timeline, c.QueryParams())}
	page.Index = slices.IndexFunc(revision.Steps, func(step program.Step) bool { return strconv.Itoa(step.Number) == c.Param("step") })
	if page.Index < 0 {
		return refuse(http.StatusNotFound, "The program has no snapshot of that number.")
	}
	step := revision.Steps[page.Index]
	if page.Snapshot, err = s.snapshotOf(c, step); err != nil {
		return err
	}
	if page.Index > 0 {
		if page.Previous, err = s.snapshotOf(c, revision.Steps[page.Index-1]); err != nil {
			return err
		}
	} else if page.Prior, err = s.priorOf(c, step.Model, step.Model.Root.ID.Path(), page.Lens.Age); err != nil {
		return err
	}
	if page.Tenures, err = s.store.Tenures(c.ctx(), c.program.ID, step.Number); err != nil {
		return err
	}
	return c.render(views.SnapshotPage(page))
}
