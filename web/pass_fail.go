package web

import (
	"fmt"
	"slices"
	"strings"

	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/record/pass-fail", engineers, s.passFailShow)
		s.post("/programs/:program/record/pass-fail", engineers, s.passFailSave)
	})
}

func (s *Server) passFailShow(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f := s.newPassFailForm(revision)
	for _, name := range []string{"on", "units", "failures", "age", "date", "title"} {
		if value := c.QueryParam(name); value != "" {
			f.Set(name, value)
		}
	}
	return c.render(views.PassFailPage(revision.Timeline, f))
}

// newPassFailForm leaves the failures blank: a zero that nobody typed would pass for a result.
func (s *Server) newPassFailForm(revision *store.Revision) *form.Form {
	return guard(form.New(), revision).Set("date", string(s.today())).Set("age", revision.Program.AgeLabel(revision.Program.Ages[0]))
}

func (s *Server) readPassFail(c *request, f *form.Form, t *program.Timeline) program.Event {
	event := s.readEventBasics(c, f, program.EventTest)
	f.Required("on")
	units, failures, age := f.Int("units"), f.Int("failures"), readAge(f, &t.Program, "age")
	switch {
	case units < 1:
		f.Fail("units", "A test has at least one unit.")
	case failures < 0:
		f.Fail("failures", "Enter 0 or more.")
	case failures > units:
		f.Failf("failures", "That is more than the %d tested.", units)
	}
	if failures < units {
		event.Results = append(event.Results, program.Result{State: program.Survived, Age: age, Count: new(program.Count(units - failures))})
	}
	if failures > 0 {
		event.Results = append(event.Results, program.Result{State: program.FailedBy, Age: age, Count: new(program.Count(failures))})
	}
	requireOnDate(f, t, &event)
	return event
}

func passFailField(_ int, field string) string {
	switch name := field[strings.LastIndex(field, ".")+1:]; name {
	case "count":
		return "units"
	case "on", "date", "age", "title", "note":
		return name
	}
	return ""
}

func (s *Server) passFailSave(c *request) error {
	before, err := s.briefOutlookOf(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	f := c.form()
	appended, err := s.recordForm(c, f, store.Change{Events: []program.Event{s.readPassFail(c, f, before.Timeline)}}, passFailField)
	switch {
	case err != nil:
		return err
	case !f.Valid() && c.partial():
		return c.renderInvalid(views.QuickTestForm(before.Timeline, f, ""))
	case !f.Valid():
		return c.renderInvalid(views.PassFailPage(before.Timeline, f))
	}
	message := confirmation(appended)
	// The test is on disk, so a failure to read its effect must not look like a failure to save.
	if after, err := s.briefOutlookOf(c.ctx(), c.program.ID); err == nil && len(appended.Events) > 0 {
		message += testEffect(before, after, appended.Events[0].ID)
	}
	if !c.partial() {
		return c.done(c.programPath(""), message)
	}
	c.announceChange()
	next := s.newPassFailForm(appended.Revision).Set("on", f.Text("on")).Set("age", f.Text("age")).Set("date", f.Text("date"))
	return c.render(views.QuickTestForm(appended.Timeline, next, message))
}

func testEffect(before, after views.Outlook, test program.EventID) string {
	effect := ""
	if before.Index >= 0 && !before.Stale() && !after.Stale() && after.Stamp().Number == before.Stamp().Number+1 {
		lens := views.LensOf(after.Timeline, nil)
		if from, to := lens.Pick(before.Growth[before.Index].Figures), lens.Pick(after.Growth[after.Index].Figures); from != nil && to != nil {
			effect = fmt.Sprintf(" The system's %s at %s went from %s to %s.", lens.LimitName(0.9), lens.AgeLabel, lens.Limit(from), lens.Limit(to))
		}
	}
	if first := after.Steps[0]; first.Number == 0 && slices.ContainsFunc(first.Events, func(e *program.Event) bool { return e.ID == test }) {
		effect += " It is dated before the estimates were complete, so it counts within R₀ and has no marker of its own."
	}
	return effect
}
