package review

import (
	"context"
	"strconv"

	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/web/internal/httpx"
)

func (d Deps) homeRoutes(router *httpx.Router) {
	router.Get("/", httpx.SignedIn, d.homeShow)
}

func (d Deps) homeShow(c *httpx.Request) error {
	programs, err := d.Store.Programs(c.Ctx(), c.User)
	if err != nil {
		return err
	}
	cards := make([]views.ProgramCard, len(programs))
	for i, entry := range programs {
		cards[i] = views.ProgramCard{Entry: entry, Today: entry.DateAt(d.Store.Now())}
		if cards[i].Outlook, err = d.BriefOutlookOf(c.Ctx(), entry.ID); err != nil {
			return err
		}
		if entry.Example { // its card lists nothing overdue
			continue
		}
		if cards[i].Overdue, err = d.overdueWork(c.Ctx(), entry.ID, cards[i].Today); err != nil {
			return err
		}
	}
	return c.Render(views.Home(cards))
}

// overdueWork lists the open rounds and the planned work whose dates have passed.
func (d Deps) overdueWork(ctx context.Context, programID int64, today program.Date) ([]views.Overdue, error) {
	rounds, err := d.Store.Rounds(ctx, programID)
	if err != nil {
		return nil, err
	}
	var overdue []views.Overdue
	for _, round := range rounds {
		if round.State == store.RoundOpen && round.Due < today {
			overdue = append(overdue, views.Overdue{What: "Round: " + round.Title, Path: "/rounds/" + strconv.FormatInt(round.ID, 10), Due: round.Due})
		}
	}
	planned, err := d.overduePlans(ctx, programID, today)
	return append(overdue, planned...), err
}
