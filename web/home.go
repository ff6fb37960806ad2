package web

import (
	"credence/domain/program"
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
	}
	return c.render(views.Home(cards))
}
