package web

import (
	"context"
	"strconv"

	"credence/domain/program"
	"credence/store"
	"credence/views"
)

func init() {
	register(func(s *Server) { s.get("/", signedIn, s.homeShow) })
}

func (s *Server) homeShow(c *request) error {
	programs, err := s.store.Programs(c.ctx(), c.user)
	if err != nil {
		return err
	}
	cards := make([]views.ProgramCard, len(programs))
	for i, entry := range programs {
		cards[i] = views.ProgramCard{Entry: entry, Today: program.DateOf(s.store.Now().UTC())}
		if cards[i].Outlook, err = s.briefOutlookOf(c.ctx(), entry.ID); err != nil {
			return err
		}
		if cards[i].Overdue, err = s.overdueWork(c.ctx(), entry.ID, cards[i].Today); err != nil {
			return err
		}
	}
	return c.render(views.Home(cards))
}

// overdueWork lists the open rounds and the planned work whose dates have passed.
func (s *Server) overdueWork(ctx context.Context, programID int64, today program.Date) ([]views.Overdue, error) {
	rounds, err := s.store.Rounds(ctx, programID)
	if err != nil {
		return nil, err
	}
	var overdue []views.Overdue
	for _, round := range rounds {
		if round.State == store.RoundOpen && round.Due < today {
			overdue = append(overdue, views.Overdue{What: "Round: " + round.Title, Path: "/rounds/" + strconv.FormatInt(round.ID, 10), Due: round.Due})
		}
	}
	planned, err := s.overduePlans(ctx, programID, today)
	return append(overdue, planned...), err
}
