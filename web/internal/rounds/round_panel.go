package rounds

import (
	"context"

	"credence/domain/elicitation"
	"credence/store"
	"credence/views"
	"credence/views/form"
	"credence/views/format"
	"credence/web/internal/httpx"
)

func (d Deps) roundPanelRoutes(router *httpx.Router) {
	router.Get("/programs/:program/rounds", httpx.Viewers, d.roundList)
	router.Get("/programs/:program/rounds/track-record", httpx.Viewers, d.trackRecordShow)
	router.Get("/programs/:program/rounds/:round", httpx.Viewers, d.withRound(d.roundShow))
	router.Post("/programs/:program/rounds/:round/experts", httpx.Engineers, d.withRound(d.expertsAdd))
	router.Post("/programs/:program/rounds/:round/experts/:expert/link", httpx.Engineers, d.withRound(d.expertLinkRenew))
	router.Post("/programs/:program/rounds/:round/experts/:expert/revoke", httpx.Engineers, d.withRound(d.expertLinkRevoke), httpx.WhileArchived)
	router.Post("/programs/:program/rounds/:round/remind", httpx.Engineers, d.withRound(d.expertsRemind))
	router.Post("/programs/:program/rounds/:round/close", httpx.Engineers, d.roundMove((*store.Store).CloseRound, "The round is closed. Nothing reaches the growth chart until you record it."))
	router.Post("/programs/:program/rounds/:round/reopen", httpx.Engineers, d.roundMove((*store.Store).ReopenRound, "The round is open again, and its answers are hidden."))
	router.Post("/programs/:program/rounds/:round/abandon", httpx.Engineers, d.roundMove((*store.Store).AbandonRound, "The round is abandoned. Its answers are kept here, and count for nothing."))
}

// withRound gives a handler the round in :round, which must belong to the request's program.
func (d Deps) withRound(handle func(*httpx.Request, store.Round) error) httpx.Handler {
	return func(c *httpx.Request) error {
		id, err := c.ID("round")
		if err != nil {
			return err
		}
		round, err := d.Store.Round(c.Ctx(), c.Program.ID, id)
		if err != nil {
			return err
		}
		return handle(c, round)
	}
}

func (d Deps) roundList(c *httpx.Request) error {
	revision, err := d.Current(c)
	if err != nil {
		return err
	}
	rounds, err := d.Store.Rounds(c.Ctx(), c.Program.ID)
	if err != nil {
		return err
	}
	listed := make([]views.RoundStatus, len(rounds))
	for i, round := range rounds {
		if listed[i], err = d.roundStatus(c, round); err != nil {
			return err
		}
	}
	return c.Render(views.RoundsPage(revision.Timeline, listed))
}

func (d Deps) roundStatus(c *httpx.Request, round store.Round) (views.RoundStatus, error) {
	panel, err := d.Store.Panel(c.Ctx(), round)
	if err != nil {
		return views.RoundStatus{}, err
	}
	renewals, err := d.Store.Renewals(c.Ctx(), round)
	return views.RoundStatus{Round: round, Panel: panel, Today: c.Today(), Renewals: renewals, Example: c.Program.Example}, err
}

func (d Deps) roundShow(c *httpx.Request, round store.Round) error {
	if round.State != store.RoundOpen {
		return d.reviewShow(c, round, form.New())
	}
	return d.panelShow(c, round, form.New())
}

func (d Deps) panelShow(c *httpx.Request, round store.Round, f *form.Form) error {
	revision, err := d.Current(c)
	if err != nil {
		return err
	}
	status, err := d.roundStatus(c, round)
	if err != nil {
		return err
	}
	locator, gone := elicitation.NewLocator(revision.Now), make([]string, len(round.Questions))
	for i, question := range round.Questions {
		_, gone[i] = locator.Find(question)
	}
	return c.RenderForm(f, views.OpenRoundPage(&revision.Program, status, gone, f))
}

func (d Deps) expertsAdd(c *httpx.Request, round store.Round) error {
	f := c.Form()
	invitees := readInvitees(c, f)
	if !f.Valid() {
		return d.panelShow(c, round, f)
	}
	passes, err := d.Store.InviteExperts(c.Ctx(), round, invitees, c.User.ID)
	if store.CodeOf(err) == store.Invalid {
		if err := httpx.NoteRefusal(f, err); err != nil {
			return err
		}
		return d.panelShow(c, round, f)
	}
	if err != nil {
		return err
	}
	return showPasses(c, round, passes...)
}

func (d Deps) expertLinkRenew(c *httpx.Request, round store.Round) error {
	id, err := c.ID("expert")
	if err != nil {
		return err
	}
	renew := d.Store.RenewExpertLink
	if c.Form().Checked("mail") && c.Offers().Mail {
		renew = d.Store.MailNewExpertLink
	}
	pass, err := renew(c.Ctx(), round, id, c.User.ID)
	if err != nil {
		return err
	}
	return showPasses(c, round, pass)
}

func (d Deps) expertsRemind(c *httpx.Request, round store.Round) error {
	if !c.Offers().Mail {
		return httpx.ErrNoMail
	}
	reminded, err := d.Store.RemindExperts(c.Ctx(), round)
	if err != nil {
		return err
	}
	if reminded == 0 {
		return c.Done(views.RoundPath(round, ""), "Nobody was reminded. A reminder needs a working link that was mailed, and goes out at most once an hour.")
	}
	return c.Done(views.RoundPath(round, ""), format.Plural(reminded, "reminder is on its", "reminders are on their")+" way.")
}

func (d Deps) expertLinkRevoke(c *httpx.Request, round store.Round) error {
	id, err := c.ID("expert")
	if err != nil {
		return err
	}
	if err := d.Store.RevokeExpertLink(c.Ctx(), round, id); err != nil {
		return err
	}
	return c.Done(views.RoundPath(round, ""), "The link no longer works. The answers already given are kept.")
}

func (d Deps) roundMove(move func(*store.Store, context.Context, store.Round) error, confirmation string) httpx.Handler {
	return d.withRound(func(c *httpx.Request, round store.Round) error {
		if err := move(d.Store, c.Ctx(), round); err != nil {
			return err
		}
		return c.Done(views.RoundPath(round, ""), confirmation)
	})
}

func (d Deps) trackRecordShow(c *httpx.Request) error {
	revision, err := d.Current(c)
	if err != nil {
		return err
	}
	var records []elicitation.Record
	err = d.Heavy(c, func(ctx context.Context) (err error) {
		records, err = elicitation.TrackRecords(ctx, revision.Timeline)
		return err
	})
	if err != nil {
		return err
	}
	return c.Render(views.TrackRecordPage(revision.Timeline, records))
}
