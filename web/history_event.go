package web

import (
	"net/http"

	"credence/domain/inference"
	"credence/domain/preview"
	"credence/domain/program"
	"credence/store"
	"credence/views"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/history/events/:event", viewers, s.eventShow)
		s.get("/programs/:program/events/:event", viewers, func(c *request) error {
			return c.redirect(c.programPath(views.EventPath(program.EventID(c.textParam("event")))))
		})
	})
}

func (s *Server) eventShow(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	event := revision.Event(program.EventID(c.textParam("event")))
	if event == nil {
		return refuse(http.StatusNotFound, "The program has no such event.")
	}
	page := views.EventDetails{Revision: revision, Entry: event, Query: c.QueryParams(), Lens: views.LensOf(revision.Timeline, c.QueryParams())}
	page.Page, page.Pages = askedPage(c, len(event.Results), views.RowsPerPage)
	page.StepIndex = stepIndexOf(revision.Timeline, event)
	if page.StepIndex > 0 && event.Type != program.EventRetract {
		if page.InPlace, err = s.effectBetween(c, revision.Steps[:page.StepIndex], revision.Steps[:page.StepIndex+1]); err != nil {
			return err
		}
	}
	// What a retraction did, or an event that is out, shows only across the change that entered it.
	if number := page.Stamp().Number; number > 1 && (page.StepIndex < 0 || event.Type == program.EventRetract || event.Corrects != "") {
		if page.OnEntry, err = s.effectOfRevision(c, number); err != nil {
			return err
		}
	}
	return c.render(views.EventPage(page))
}

func (s *Server) effectOfRevision(c *request, number int) (preview.Effect, error) {
	var sides [2]*store.Revision
	for i := range sides {
		var err error
		if sides[i], err = s.store.Revision(c.ctx(), c.program.ID, number-1+i); err != nil {
			return preview.Effect{}, err
		}
	}
	return s.effectBetween(c, sides[0].Steps, sides[1].Steps)
}

func (s *Server) effectBetween(c *request, before, after []program.Step) (effect preview.Effect, err error) {
	if effect.Before, err = s.lastSnapshot(c, before); err == nil {
		effect.After, err = s.lastSnapshot(c, after)
	}
	return effect, err
}

// lastSnapshot is that of the last of some steps, or nil if there are none.
func (s *Server) lastSnapshot(c *request, steps []program.Step) (snapshot *inference.Snapshot, err error) {
	if len(steps) > 0 {
		snapshot, err = s.snapshotOf(c, steps[len(steps)-1])
	}
	return snapshot, err
}
