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

var passFailKind = recordKind{
	name: "pass-fail", event: program.EventTest, page: views.PassFailPage, read: readPassFail, place: passFailField,
	open: func(f *form.Form, t *program.Timeline) {
		openOnBlock(f)
		setDefault(f, "age", t.Program.AgeLabel(t.Program.Ages[0]))
	},
}

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/record/pass-fail", engineers, func(c *request) error { return s.recordShow(c, passFailKind) })
		s.post("/programs/:program/record/pass-fail", engineers, func(c *request) error {
			if c.partial() && c.form().Text("action") != "live" {
				return s.quickTestSubmit(c)
			}
			return s.recordSubmit(c, passFailKind)
		})
	})
}

// newPassFailForm leaves the failures blank: a zero that nobody typed would pass for a result.
func (s *Server) newPassFailForm(revision *store.Revision) *form.Form {
	return guard(form.New(), revision).Set("date", string(s.today())).Set("age", revision.Program.AgeLabel(revision.Program.Ages[0]))
}

func readPassFail(f *form.Form, revision *store.Revision, event *program.Event) {
	requireItem(f)
	units, failures, age := f.Int("units"), f.Int("failures"), readAge(f, &revision.Program, "age")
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
}

func passFailField(_ *form.Form, field string) string {
	if name := field[strings.LastIndex(field, ".")+1:]; name != "count" {
		return name
	}
	return "units"
}

// quickTestSubmit answers the pass/fail form where it is a part of another page.
func (s *Server) quickTestSubmit(c *request) error {
	before, err := s.briefOutlookOf(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	f := c.form()
	r, err := passFailKind.recording(before.Revision, f)
	if err != nil {
		return err
	}
	if f.Text("action") == "preview" {
		if err := s.previewRecord(c, passFailKind, &r); err != nil {
			return err
		}
		return c.renderForm(f, views.QuickTestForm(r.Timeline, f, views.QuickAnswer{Preview: r.Preview}))
	}
	appended, err := s.saveRecord(c, passFailKind, &r)
	if err != nil {
		return err
	} else if appended == nil {
		return c.renderInvalid(views.QuickTestForm(r.Timeline, f, views.QuickAnswer{Preview: r.Preview, Confirm: r.Confirm}))
	}
	message := confirmation(*appended)
	// The test is on disk, so a failure to read its effect must not look like a failure to save.
	if after, err := s.briefOutlookOf(c.ctx(), c.program.ID); err == nil && len(appended.Events) > 0 {
		message += testEffect(before, after, appended.Events[0].ID)
	}
	c.announceChange()
	next := s.newPassFailForm(appended.Revision).Set("on", f.Text("on")).Set("age", f.Text("age")).Set("date", f.Text("date"))
	return c.render(views.QuickTestForm(appended.Timeline, next, views.QuickAnswer{Recorded: message}))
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
