package web

import "credence/views"

func init() {
	register(func(s *Server) { s.get("/", signedIn, s.homeShow) })
}

func (s *Server) homeShow(c *request) error {
	programs, err := s.store.Programs(c.ctx(), c.user)
	if err != nil {
		return err
	}
	var links []views.NavLink
	for _, p := range programs {
		links = append(links, views.NavLink{Label: p.Name, URL: views.ProgramPath(p.ID, "")})
	}
	return c.render(views.Home(links))
}
