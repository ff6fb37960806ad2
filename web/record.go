package web

import (
	"net/http"
	"strings"

	"github.com/a-h/templ"

	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

// recordKind is one of the forms under /record. They share the preview, the warnings, the guards
// against two people or two clicks, and the way in which they correct an earlier event.
type recordKind struct {
	name  string
	event program.EventType
	page  func(views.Recording) templ.Component
	// read completes an event that has the fields of readEventBasics.
	read func(f *form.Form, revision *store.Revision, event *program.Event)

	// The rest may be nil.

	// open gives a new form its defaults.
	open func(f *form.Form, t *program.Timeline)
	// fill writes an event into the form, to be corrected.
	fill func(f *form.Form, t *program.Timeline, event *program.Event)
	// place names the form's field for one of the event's, where the two differ.
	place func(f *form.Form, field string) string
	// clashes reports whether the author must hear of an event that came in while they worked.
	clashes func(event, other *program.Event) bool
	// companions are recorded along with the event.
	companions func(f *form.Form, revision *store.Revision, event *program.Event) []program.Event
	// annotate adds to the page what can be said of an event, even an incomplete one.
	annotate func(r *views.Recording, event *program.Event)
	// next gives the page to go on to in place of the event's own, and more to say there.
	next func(f *form.Form, appended store.Appended) (path, advice string)
}

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/record", engineers, s.recordHub)
		for _, kind := range []recordKind{
			estimateKind, testKind, inspectionKind, capabilityKind, fixKind, redesignKind, targetKind, changeKind, retractKind,
		} {
			s.get("/programs/:program/record/"+kind.name, engineers, func(c *request) error { return s.recordShow(c, kind) })
			s.post("/programs/:program/record/"+kind.name, engineers, func(c *request) error { return s.recordSubmit(c, kind) })
		}
	})
}

func (s *Server) recordHub(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	return c.render(views.RecordHub(revision, program.Path(c.QueryParam("on"))))
}

// recording checks that the events which a form is about exist, and are of its kind.
func (k recordKind) recording(revision *store.Revision, f *form.Form) (views.Recording, error) {
	r := views.Recording{Revision: revision, Form: f, Path: "/record/" + k.name}
	corrected := r.Corrected()
	switch {
	case f.Has("corrects") && (corrected == nil || views.CorrectionForm(corrected) != r.Path):
		return r, refuse(http.StatusNotFound, "The program has no such event to correct with this form.")
	case k.name == changeKind.name && corrected == nil, k.event == program.EventRetract && r.Retracted() == nil:
		return r, refuse(http.StatusNotFound, "The program has no such event. Choose one in the history.")
	}
	return r, nil
}

func (s *Server) recordShow(c *request, kind recordKind) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f := s.newEventForm(c, revision)
	r, err := kind.recording(revision, f)
	if err != nil {
		return err
	}
	if about := r.About(); about != nil && revision.WithdrawnBy(about.ID) != nil {
		return c.redirect(c.programPath(views.EventPath(about.ID)))
	}
	if e := r.Corrected(); e != nil {
		f.Set("date", string(e.Date)).Set("on", string(e.On)).Set("title", e.Title).Set("source", e.Source).Set("note", e.Note)
		kind.fill(f, revision.Timeline, e)
	}
	if r.Corrected() == nil {
		setDefault(f, "expert", c.user.Name)
	}
	if kind.open != nil {
		kind.open(f, revision.Timeline)
	}
	if kind.annotate != nil {
		kind.annotate(&r, &program.Event{On: program.Path(f.Text("on"))})
	}
	if kind.event == program.EventRetract { // there is nothing to fill in first
		if err := s.previewRecord(c, kind, &r); err != nil {
			return err
		}
	}
	return c.render(kind.page(r))
}

func (s *Server) recordSubmit(c *request, kind recordKind) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f := c.form()
	r, err := kind.recording(revision, f)
	if err != nil {
		return err
	}
	switch action := f.Text("action"); {
	case action == "refresh", action == "more":
		return c.render(kind.page(r))
	case asksPreview(f):
		if err := s.previewRecord(c, kind, &r); err != nil {
			return err
		}
		return c.renderPreview(r, kind.page(r))
	}
	appended, err := s.saveRecord(c, kind, &r)
	switch {
	case err != nil:
		return err
	case appended == nil:
		return c.renderInvalid(kind.page(r))
	case len(appended.Events) == 0:
		return c.done(c.programPath("/history?order=entered"), confirmation(*appended))
	}
	path, advice := views.EventPath(appended.Events[0].ID), ""
	if kind.next != nil {
		path, advice = kind.next(f, *appended)
	}
	return c.done(c.programPath(path), strings.TrimSpace(confirmation(*appended)+" "+advice))
}

// readRecord gives the form's events, its own first.
func (s *Server) readRecord(c *request, kind recordKind, r *views.Recording) []program.Event {
	f := r.Form
	event := s.readEventBasics(c, f, kind.event)
	kind.read(f, r.Revision, &event)
	if corrected := r.Corrected(); corrected != nil {
		event.Corrects, event.Reason = corrected.ID, f.Text("reason")
		if event.Date == corrected.Date {
			event.Batch = corrected.Batch // or it would split the step that it stands in
		}
	}
	if kind.event != "" {
		requireOnDate(f, r.Timeline, &event)
	}
	if kind.annotate != nil {
		kind.annotate(r, &event)
	}
	if kind.companions == nil {
		return []program.Event{event}
	}
	companions := kind.companions(f, r.Revision, &event)
	return append([]program.Event{event}, companions...)
}

// placeIn puts a fault by the field of the same name, unless the kind knows better.
func (k recordKind) placeIn(f *form.Form) placeFault {
	return func(index int, field string) string {
		if k.place != nil {
			field = k.place(f, field)
		}
		if index > 0 || f.All(field) == nil {
			return ""
		}
		return field
	}
}
