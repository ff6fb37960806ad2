package web

import (
	"context"
	"net/http"
	"slices"

	"credence/domain/elicitation"
	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
	"credence/views/format"
)

const mostWeight = 1000

func init() {
	register(func(s *Server) {
		s.post("/programs/:program/rounds/:round/weights", engineers, s.withRound(s.weightsSave))
		s.post("/programs/:program/rounds/:round/record", engineers, s.withRound(s.roundRecord))
	})
}

// proposal is a round that is no longer open, with the batch that it makes.
type proposal struct {
	round store.Round
	// against is the program as it stands, or as it stood just before the round was recorded.
	against *store.Revision
	items   []elicitation.Item
	events  []program.Event
}

func (s *Server) propose(c *request, id int64) (p proposal, err error) {
	var answers *elicitation.Round
	if p.round, answers, err = s.store.RoundAnswers(c.ctx(), c.program.ID, id); err != nil {
		return p, err
	}
	if p.round.State == store.RoundRecorded {
		p.against, err = s.store.Revision(c.ctx(), c.program.ID, p.round.RecordedIn-1)
	} else {
		p.against, err = s.current(c)
	}
	if err != nil {
		return p, err
	}
	if p.items, err = answers.Items(p.against.Timeline); err != nil {
		return p, refuse(http.StatusConflict, "The program's units have changed: "+err.Error()+". Restore the unit in the settings.")
	}
	p.events = answers.Events(p.against.Timeline, p.items, s.today(), c.user.Name)
	return p, nil
}

func (s *Server) review(c *request, id int64) (r views.RoundReview, err error) {
	p, err := s.propose(c, id)
	if err != nil {
		return r, err
	}
	if r.RoundStatus, err = s.roundStatus(c, p.round); err != nil {
		return r, err
	}
	r.Events, r.Seen = len(p.events), len(p.against.Program.Events)
	if r.Proposed, err = p.against.Try(p.events...); err != nil {
		r.Proposed, r.Refusal = p.against.Timeline, views.Sentence(err.Error())
	}
	if p.round.State == store.RoundRecorded {
		if r.Step, err = s.recordedStep(c, len(p.against.Program.Events)); err != nil {
			return r, err
		}
	}
	err = s.heavy(c, func(ctx context.Context) (err error) {
		r.Review, err = elicitation.Assess(ctx, s.engine, p.items, r.Proposed.Now)
		return err
	})
	return r, err
}

// recordedStep finds the step that now holds the batch which starts at a position of the log, or nil.
func (s *Server) recordedStep(c *request, position int) (*program.Step, error) {
	current, err := s.current(c)
	if err != nil {
		return nil, err
	}
	batch := current.Program.Events[position].Batch
	for i, step := range current.Steps {
		if slices.ContainsFunc(step.Events, func(event *program.Event) bool { return event.Batch == batch }) {
			return &current.Steps[i], nil
		}
	}
	return nil, nil
}

func (s *Server) reviewShow(c *request, round store.Round, f *form.Form) error {
	review, err := s.review(c, round.ID)
	if err != nil {
		return err
	}
	for _, panelist := range review.Panel {
		if name := views.WeightField(panelist.ID); !f.Has(name) {
			f.SetNumber(name, panelist.Weight)
		}
	}
	return c.renderForm(f, views.ReviewPage(review, f, c.QueryParams()))
}

func readWeight(f *form.Form, expert elicitation.Expert) float64 {
	name := views.WeightField(expert.ID)
	weight := f.NumberOr(name, expert.Weight)
	if weight != 0 && !(weight >= 1.0/mostWeight && weight <= mostWeight) {
		f.Failf(name, "Give a weight from %g to %d, or 0.", 1.0/mostWeight, mostWeight)
	}
	return weight
}

func (s *Server) weightsSave(c *request, round store.Round) error {
	panel, err := s.store.Panel(c.ctx(), round)
	if err != nil {
		return err
	}
	f, weights := c.form(), map[int64]float64{}
	for _, panelist := range panel {
		weights[panelist.ID] = readWeight(f, panelist.Expert)
	}
	if !f.Valid() {
		return s.reviewShow(c, round, f)
	}
	if err := s.store.WeighExperts(c.ctx(), round, weights); err != nil {
		return err
	}
	return c.done(views.RoundPath(round, ""), "The weights are saved.")
}

func (s *Server) roundRecord(c *request, round store.Round) error {
	p, err := s.propose(c, round.ID)
	if err != nil {
		return err
	}
	if p.round.State == store.RoundRecorded {
		return c.done(views.RoundPath(round, ""), "This round was already recorded, so nothing was added.")
	}
	// What is recorded must be what the lead saw: the same version of the round, on a log in
	// which nothing but results has arrived since.
	f := c.form()
	p.round.Version = f.IntOr("version", p.round.Version)
	change := store.Change{
		Events: p.events, UserID: c.user.ID, Seen: new(min(f.IntOr("seen", len(p.against.Program.Events)), len(p.against.Program.Events))),
		Clashes: func(other *program.Event) bool {
			return other.Type != program.EventTest && other.Type != program.EventInspection && other.Type != program.EventTarget
		},
	}
	appended, err := s.store.RecordRound(c.ctx(), p.round, change)
	if err != nil {
		refused := form.New()
		if err := s.noteEventRefusal(c, refused, err, func(int, string) string { return "" }); err != nil {
			return err
		}
		return s.reviewShow(c, round, refused)
	}
	s.awaitNewest(c.ctx(), appended.Revision)
	outcome := "The round is recorded as one step, " + views.StepLabel(appended.Steps[len(appended.Steps)-1].Number) + "."
	if waiting := len(appended.Now.WaitingFor()); waiting > 0 {
		outcome = "The round is recorded. The system has no figure until " + format.Plural(waiting, "more item has", "more items have") + " an estimate."
	}
	return c.done(c.programPath(""), outcome)
}
