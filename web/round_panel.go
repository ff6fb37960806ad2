package web

import (
	"context"

	"credence/domain/elicitation"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/rounds", viewers, s.roundList)
		s.get("/programs/:program/rounds/track-record", viewers, s.trackRecordShow)
		s.get("/programs/:program/rounds/:round", viewers, s.withRound(s.roundShow))
		s.post("/programs/:program/rounds/:round/experts", engineers, s.withRound(s.expertsAdd))
		s.post("/programs/:program/rounds/:round/experts/:expert/link", engineers, s.withRound(s.expertLinkRenew))
		s.post("/programs/:program/rounds/:round/experts/:expert/revoke", engineers, s.withRound(s.expertLinkRevoke), whileArchived)
		s.post("/programs/:program/rounds/:round/close", engineers, s.roundMove((*store.Store).CloseRound, "The round is closed. Nothing reaches the growth chart until you record it."))
		s.post("/programs/:program/rounds/:round/reopen", engineers, s.roundMove((*store.Store).ReopenRound, "The round is open again, and its answers are hidden."))
		s.post("/programs/:program/rounds/:round/abandon", engineers, s.roundMove((*store.Store).AbandonRound, "The round is abandoned. Its answers are kept here, and count for nothing."))
	})
}

// withRound gives a handler the round in :round, which must belong to the request's program.
func (s *Server) withRound(handle func(*request, store.Round) error) handler {
	return func(c *request) error {
		id, err := c.id("round")
		if err != nil {
			return err
		}
		round, err := s.store.Round(c.ctx(), c.program.ID, id)
		if err != nil {
			return err
		}
		return handle(c, round)
	}
}

func (s *Server) roundList(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	rounds, err := s.store.Rounds(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	listed := make([]views.RoundStatus, len(rounds))
	for i, round := range rounds {
		if listed[i], err = s.roundStatus(c, round); err != nil {
			return err
		}
	}
	return c.render(views.RoundsPage(revision.Timeline, listed))
}

func (s *Server) roundStatus(c *request, round store.Round) (views.RoundStatus, error) {
	panel, err := s.store.Panel(c.ctx(), round)
	return views.RoundStatus{Round: round, Panel: panel, Today: s.today()}, err
}

func (s *Server) roundShow(c *request, round store.Round) error {
	if round.State != store.RoundOpen {
		return s.reviewShow(c, round, form.New())
	}
	return s.panelShow(c, round, form.New())
}

func (s *Server) panelShow(c *request, round store.Round, f *form.Form) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	status, err := s.roundStatus(c, round)
	if err != nil {
		return err
	}
	locator, gone := elicitation.NewLocator(revision.Now), make([]string, len(round.Questions))
	for i, question := range round.Questions {
		_, gone[i] = locator.Find(question)
	}
	return c.renderForm(f, views.OpenRoundPage(&revision.Program, status, gone, f))
}

func (s *Server) expertsAdd(c *request, round store.Round) error {
	f := c.form()
	passes, err := s.store.AddExperts(c.ctx(), round, expertNames(f), c.user.ID)
	if store.CodeOf(err) == store.Invalid {
		if err := noteRefusal(f, err); err != nil {
			return err
		}
		return s.panelShow(c, round, f)
	}
	if err != nil {
		return err
	}
	return showPasses(c, round, passes...)
}

func (s *Server) expertLinkRenew(c *request, round store.Round) error {
	id, err := c.id("expert")
	if err != nil {
		return err
	}
	pass, err := s.store.RenewExpertLink(c.ctx(), round, id, c.user.ID)
	if err != nil {
		return err
	}
	return showPasses(c, round, pass)
}

func (s *Server) expertLinkRevoke(c *request, round store.Round) error {
	id, err := c.id("expert")
	if err != nil {
		return err
	}
	if err := s.store.RevokeExpertLink(c.ctx(), round, id); err != nil {
		return err
	}
	return c.done(views.RoundPath(round, ""), "The link no longer works. The answers already given are kept.")
}

func (s *Server) roundMove(move func(*store.Store, context.Context, store.Round) error, confirmation string) handler {
	return s.withRound(func(c *request, round store.Round) error {
		if err := move(s.store, c.ctx(), round); err != nil {
			return err
		}
		return c.done(views.RoundPath(round, ""), confirmation)
	})
}

func (s *Server) trackRecordShow(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	var records []elicitation.Record
	err = s.heavy(c, func(ctx context.Context) (err error) {
		records, err = elicitation.TrackRecords(ctx, revision.Timeline)
		return err
	})
	if err != nil {
		return err
	}
	return c.render(views.TrackRecordPage(revision.Timeline, records))
}
