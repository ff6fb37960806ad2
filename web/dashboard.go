package web

import "credence/views"

func init() {
	register(func(s *Server) { s.get("/programs/:program", guests, s.dashboardShow) })
}

func (s *Server) dashboardShow(c *request) error {
	o, err := s.outlook(c)
	if err != nil {
		return err
	}
	return c.render(views.DashboardPage(views.Dashboard{
		Outlook: o, Query: c.QueryParams(), Lens: views.LensOf(o.Timeline, c.QueryParams()), Test: s.newPassFailForm(o.Revision),
	}))
}
