package web

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"

	"github.com/a-h/templ"

	"credence/domain/preview"
	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

func (s *Server) previewRecord(c *request, kind recordKind, r *views.Recording) error {
	return s.previewEvents(c, r, s.readRecord(c, kind, r), kind.placeIn(r.Form))
}

func (s *Server) previewEvents(c *request, r *views.Recording, events []program.Event, place placeFault) error {
	if err := s.tryEvents(c, r, events, place); err != nil || r.Preview == nil {
		return err
	}
	return s.addEffect(c, r.Preview)
}

// asksPreview is true of a form that was sent by its Preview button, or by the panel beside it.
func asksPreview(f *form.Form) bool {
	return f.Text("action") == "preview" || f.Text("action") == "live"
}

// renderPreview answers a form that asksPreview.
func (c *request) renderPreview(r views.Recording, page templ.Component) error {
	if r.Form.Text("action") == "live" {
		return c.render(views.PreviewPanel(r))
	}
	return c.renderForm(r.Form, page)
}

// saveRecord returns nil if the form must be shown again, with a problem or with a question.
func (s *Server) saveRecord(c *request, kind recordKind, r *views.Recording) (*store.Appended, error) {
	f, events := r.Form, s.readRecord(c, kind, r)
	if r.Corrected() != nil {
		f.Required("reason")
	} else if kind.event == program.EventRetract {
		f.Required("note")
	}
	event := &events[0]
	change := store.Change{Events: events, Clashes: func(other *program.Event) bool {
		unreviewed := r.Event(other.ID) == nil && other.Type == event.Type && other.On == event.On
		return unreviewed || kind.clashes != nil && kind.clashes(event, other)
	}}
	// A form that is sent twice must not be taken for the twin of its own first sending.
	if repeat, err := s.store.IsRepeat(c.ctx(), c.program.ID, signedChange(c, f, change)); repeat || err != nil {
		return &store.Appended{Revision: r.Revision}, err
	}
	if err := s.tryEvents(c, r, events, kind.placeIn(f)); err != nil || r.Preview == nil {
		return nil, err
	}
	if token := confirmationToken(r.Preview); r.Preview.Doubtful() && f.Text("confirmed") != token {
		r.Confirm = token
		return nil, s.addEffect(c, r.Preview)
	}
	r.Preview = nil
	appended, err := s.recordForm(c, f, change, kind.placeIn(f))
	if err != nil || !f.Valid() {
		return nil, err
	}
	return &appended, nil
}

// tryEvents gives the recording a Preview with its doubts, or else the form its problems.
func (s *Server) tryEvents(c *request, r *views.Recording, events []program.Event, place placeFault) error {
	if !r.Form.Valid() {
		return nil
	}
	if noteOvertaken(r); !r.Form.Valid() {
		return nil
	}
	after, err := r.Try(events...)
	if fault, ok := errors.AsType[*store.EventError](err); ok && fault.Earlier != nil {
		r.Broken = fault.Earlier
		r.Form.Failf("", "This cannot be saved, because “%s” (%s) would no longer be possible. %s",
			views.DescribeEvent(r.Timeline, r.Broken), views.DateLabel(r.Broken.Date), views.Sentence(fault.Message))
		return nil
	} else if err != nil {
		return s.noteEventRefusal(c, r.Form, err, place)
	}
	p := &views.Preview{Proposal: preview.Proposal{Before: r.Timeline, After: after}}
	r.Preview = p
	return s.computePreview(c, &p.Unchecked, func(ctx context.Context) (err error) {
		p.Doubts, err = p.Proposal.Doubts(ctx, s.engine)
		return err
	})
}

func (s *Server) addEffect(c *request, p *views.Preview) error {
	if p.Unchecked {
		return nil
	}
	var failed bool
	return s.computePreview(c, &failed, func(ctx context.Context) (err error) {
		p.Effect, err = p.Proposal.Effect(ctx, s.engine)
		return err
	})
}

// computePreview notes a failure instead of returning it: an error page would lose what was typed.
func (s *Server) computePreview(c *request, failed *bool, work func(context.Context) error) error {
	if err := s.heavy(c, work); err != nil && c.ctx().Err() == nil {
		s.log.Warn("preview failed", "program", c.program.ID, "error", err)
		*failed = true
	}
	return c.ctx().Err()
}

// confirmationToken ties a confirmation to what was shown, so that other figures, or a new doubt,
// are asked about again.
func confirmationToken(p *views.Preview) string {
	shown := struct {
		Event    program.Event
		Alarming bool
		Twin     program.EventID
	}{Event: *p.Event(), Alarming: p.Doubts.Surprise.Alarming()}
	shown.Event.ID = "" // it changes with any other entry
	if p.Doubts.Twin != nil {
		shown.Twin = p.Doubts.Twin.Event.ID
	}
	text, _ := json.Marshal(shown) // the replay has encoded the event
	digest := sha256.Sum256(text)
	return hex.EncodeToString(digest[:8])
}

// noteOvertaken explains that someone corrected or retracted the form's event first, and turns the
// form so that saving it again does the next best thing.
func noteOvertaken(r *views.Recording) {
	f, about := r.Form, r.About()
	if about == nil || r.WithdrawnBy(about.ID) == nil {
		return
	}
	field := "corrects"
	if r.Corrected() == nil {
		field = "event"
	}
	latest := r.Latest(about.ID)
	retraction := r.WithdrawnBy(latest.ID)
	theirs := cmp.Or(retraction, latest)
	who := cmp.Or(r.StampOf(r.Position(theirs)).UserName, "someone")
	switch {
	case retraction == nil:
		f.Set(field, string(latest.ID))
		f.Failf("", "Nothing was saved, because %s corrected this event while you were working (“%s”). It now reads “%s”. Save again to apply your change to their version.",
			who, latest.Reason, views.DescribeEvent(r.Timeline, latest))
	case field == "corrects" && r.Path != "/record/"+changeKind.name:
		f.Set(field, "")
		f.Failf("", "Nothing was saved, because %s retracted this event while you were working (“%s”). Save again to record your version as a new event.", who, retraction.Note)
	default:
		f.Failf("", "Nothing was saved, because %s has already retracted this event (“%s”).", who, retraction.Note)
	}
}
