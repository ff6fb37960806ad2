package web

import (
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"credence/domain/program"
	"credence/store"
	"credence/views"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/history/compare", viewers, s.compareShow)
		s.get("/programs/:program/history/reported", viewers, s.reportedShow)
	})
}

func (s *Server) compareShow(c *request) error {
	current, err := s.current(c)
	if err != nil {
		return err
	}
	f := c.form()
	page := views.Comparison{Revision: current, Form: f, Query: c.QueryParams(), Lens: views.LensOf(current.Timeline, c.QueryParams())}
	if len(current.Steps) > 0 {
		setDefault(f, "from", strconv.Itoa(current.Steps[0].Number))
		setDefault(f, "to", strconv.Itoa(current.Steps[len(current.Steps)-1].Number))
		if page.From, err = s.comparedSide(c, current, f.Text("from")); err != nil {
			return err
		}
		if page.To, err = s.comparedSide(c, current, f.Text("to")); err != nil {
			return err
		}
	}
	return c.render(views.ComparePage(page))
}

// comparedSide reads "7" as the current R₇, and "7@12" as R₇ of revision 12.
func (s *Server) comparedSide(c *request, current *store.Revision, name string) (side views.Compared, err error) {
	step, revision, past := strings.Cut(name, "@")
	side = views.Compared{Revision: current, Name: name, Past: past}
	if past {
		number, _ := strconv.Atoi(revision) // no revision has the number 0
		if side.Revision, err = s.store.Revision(c.ctx(), c.program.ID, number); err != nil {
			return side, err
		}
	}
	if side.Index = slices.IndexFunc(side.Steps, func(s program.Step) bool { return strconv.Itoa(s.Number) == step }); side.Index < 0 {
		return side, refuse(http.StatusNotFound, "The program has no snapshot of that number.")
	}
	side.Snapshot, err = s.snapshotOf(c, side.Steps[side.Index])
	return side, err
}

func (s *Server) reportedShow(c *request) error {
	current, err := s.current(c)
	if err != nil {
		return err
	}
	f := c.form()
	page := views.Reported{Current: current, Form: f, Query: c.QueryParams()}
	if !f.Has("date") {
		return c.render(views.ReportedPage(page))
	}
	day := f.Date("date")
	if !f.Valid() {
		return c.renderInvalid(views.ReportedPage(page))
	}
	page.Date = program.DateOf(day)
	then, err := s.store.RevisionAt(c.ctx(), c.program.ID, day.AddDate(0, 0, 1).Add(-time.Nanosecond))
	if store.CodeOf(err) == store.NotFound {
		return c.render(views.ReportedPage(page))
	} else if err != nil {
		return err
	}
	page.Then, page.Lens = then, views.LensOf(then.Timeline, c.QueryParams())
	if page.Since, err = s.effectBetween(c, then.Steps, current.Steps); err != nil {
		return err
	}
	if page.Growth, err = s.store.Growth(c.ctx(), then); err != nil {
		return err
	}
	return c.render(views.ReportedPage(page))
}
