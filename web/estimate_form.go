package web

import (
	"math"
	"net/url"
	"slices"
	"strings"

	"credence/domain/estimate"
	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/record/estimate", engineers, s.estimateShow)
		s.post("/programs/:program/record/estimate", engineers, s.estimateSave)
		s.post("/programs/:program/record/estimate/reading", engineers, s.estimateRead)
	})
}

func (s *Server) estimateShow(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f, model := s.newEventForm(c, revision), revision.Now
	setDefault(f, "on", string(nextToEstimate(model)))
	if modes := model.Root.AllModes(); len(modes) > 0 {
		setDefault(f, "on", string(modes[0].Path))
	}
	f.Set("on", string(views.Addressed(model, program.Path(f.Text("on")))))
	if isManufacturing(model, program.Path(f.Text("on"))) {
		setDefault(f, "unit", string(estimate.PPM))
	}
	setDefault(f, "shape", "range")
	setDefault(f, "expert", c.user.Name)
	setDefault(f, "age", revision.Program.AgeLabel(revision.Program.Ages[0]))
	return c.render(views.EstimatePage(revision.Timeline, f, readingOf(revision.Timeline, &program.Event{On: program.Path(f.Text("on"))})))
}

func isManufacturing(model *program.Model, path program.Path) bool {
	mode := model.Mode(path)
	return mode != nil && mode.Kind == program.Manufacturing
}

// nextToEstimate gives a mode that lacks an estimate, or "".
func nextToEstimate(model *program.Model) program.Path {
	waiting := model.WaitingFor()
	if i := slices.IndexFunc(waiting, program.Path.IsMode); i >= 0 {
		return waiting[i]
	}
	return ""
}

func (s *Server) readEstimate(c *request, f *form.Form, t *program.Timeline) program.Event {
	event := s.readEventBasics(c, f, program.EventEstimate)
	event.On, event.Age = views.Addressed(t.Now, program.Path(f.Required("on"))), readAge(f, &t.Program, "age")
	event.Expert, event.Reconciled = f.Text("expert"), f.Checked("reconciled")
	if !event.Reconciled {
		f.Required("expert")
	}
	if f.Has("weight") {
		event.Weight = new(f.Number("weight"))
	}
	switch form.OneOf(f, "shape", "range", "beta", "gamma") {
	case "range":
		event.Range = &program.Range{Unit: form.OneOf(f, "unit", estimate.Units()...), Low: f.Number("low"), Likely: f.Number("likely"), High: f.Number("high")}
		if f.Error("low")+f.Error("likely")+f.Error("high") != "" {
			event.Range = nil // or a blank would be read back as a best case of zero
		}
	case "beta":
		event.Beta = &[2]float64{f.Number("successes"), f.Number("failures")}
	case "gamma":
		event.Gamma = &[2]float64{f.Number("gamma_shape"), f.Number("gamma_rate")}
	}
	return event
}

var estimateFieldNames = strings.NewReplacer("range.", "", "beta[0]", "successes", "beta[1]", "failures", "gamma[0]", "gamma_shape", "gamma[1]", "gamma_rate")

func (s *Server) estimateSave(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f := c.form()
	event := s.readEstimate(c, f, revision.Timeline)
	requireOnDate(f, revision.Timeline, &event)
	change := store.Change{Events: []program.Event{event}, Clashes: func(other *program.Event) bool {
		return other.Type == program.EventEstimate && other.On == event.On && (event.Reconciled || strings.EqualFold(other.Expert, event.Expert))
	}}
	appended, err := s.recordForm(c, f, change, func(_ int, field string) string {
		if name := estimateFieldNames.Replace(field); f.Has(name) {
			return name
		}
		return ""
	})
	if err != nil {
		return err
	}
	reading := readingOf(revision.Timeline, &event)
	if !f.Valid() {
		return c.renderInvalid(views.EstimatePage(revision.Timeline, f, reading))
	}
	message := confirmation(appended)
	if reading.Hazards != nil && event.Range.Mirrored() {
		message += " " + views.MirrorNote(&revision.Program, reading.Opinion)
	}
	next := nextToEstimate(appended.Now)
	if next == "" {
		return c.done(c.programPath(""), message)
	}
	// The next mode is usually judged at the same sitting.
	query := url.Values{"on": {string(next)}}
	for _, name := range []string{"expert", "date", "age", "shape"} {
		query.Set(name, f.Text(name))
	}
	if isManufacturing(appended.Now, next) == reading.Defects {
		query.Set("unit", f.Text("unit"))
	}
	return c.done(c.programPath("/record/estimate?"+query.Encode()), message+" Next: "+views.ItemLabel(appended.Timeline, next)+".")
}

func (s *Server) estimateRead(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	event := s.readEstimate(c, c.form(), revision.Timeline)
	return c.render(views.EstimateFeedback(revision.Timeline, readingOf(revision.Timeline, &event)))
}

// readingOf says as much of an estimate as can be read from it so far.
func readingOf(t *program.Timeline, event *program.Event) views.EstimateReading {
	var reading views.EstimateReading
	if opinion, err := t.Program.Opinion(event); err == nil {
		reading.Opinion = opinion
		if spread, ok := opinion.Distribution.(estimate.Spread); ok {
			reading.Hazards = []float64{math.Exp(spread.At(-estimate.Z95)), math.Exp(spread.At(0)), math.Exp(spread.At(estimate.Z95))}
		}
	}
	mode := t.Now.Mode(event.On)
	reading.Defects = isManufacturing(t.Now, event.On)
	reading.Evidence = mode == nil || len(mode.Fixes) > 0
	reading.Pooled, reading.Tests = t.Now.EstimatesOf(event.On), len(t.Now.EvidenceOn(event.On))
	return reading
}
