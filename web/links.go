package web

import (
	"time"

	"credence/store"
	"credence/views"
	"credence/views/form"
)

const (
	invitationDays = 7
	resetLinkDays  = 1
)

// sharedLinkPaths starts the address of each kind of link that issueLink hands out.
var sharedLinkPaths = map[store.LinkKind]string{
	store.InvitationLink: "/join/",
	store.ResetLink:      "/reset/",
	store.DashboardLink:  "/share/",
}

func init() {
	register(func(s *Server) {
		s.get("/join/:secret", linkHolders(store.InvitationLink), invitationShow)
		s.post("/join/:secret", linkHolders(store.InvitationLink), s.invitationAccept, whileArchived)
		s.get("/share/:secret", linkHolders(store.DashboardLink), s.dashboardLinkOpen)
	})
}

// issueLink stores a link, of the request's program if it has one, and shows it this once.
func (s *Server) issueLink(c *request, link store.Link, days int, back string) error {
	link.ProgramID, link.CreatedBy = c.program.ID, c.user.ID
	link.ExpiresAt = s.store.Now().Add(time.Duration(days) * 24 * time.Hour)
	create := s.store.CreateLink
	if link.Kind == store.ResetLink {
		create = s.store.ReplaceLink
	}
	secret, err := create(c.ctx(), link)
	if err != nil {
		return err
	}
	return c.render(views.IssuedLink(link, c.absoluteURL(sharedLinkPaths[link.Kind]+secret), back))
}

// revokeSharedLink is the handler that revokes the link in :link, of the request's program if it has one.
func (s *Server) revokeSharedLink(kind store.LinkKind, back func(*request) string) handler {
	return func(c *request) error {
		id, err := c.id("link")
		if err != nil {
			return err
		}
		if err := s.store.RevokeLink(c.ctx(), kind, c.program.ID, id); err != nil {
			return err
		}
		return c.done(back(c), "The link no longer works.")
	}
}

func invitationShow(c *request) error { return c.render(views.Invitation(form.New(), c.link)) }

func (s *Server) invitationAccept(c *request) error {
	next := "/"
	if c.program.ID != 0 {
		next = c.programPath("")
	}
	if c.signedIn() {
		if err := s.store.Join(c.ctx(), c.link, c.user.ID); err != nil {
			return err
		}
		return c.redirect(next)
	}
	f := c.form()
	user, err := s.store.JoinAsNewUser(c.ctx(), c.link, f.Text("name"), f.Raw("password"))
	if err := noteRefusal(f, err); err != nil {
		return err
	}
	if !f.Valid() {
		return c.renderInvalid(views.Invitation(f, c.link))
	}
	return s.startSession(c, user.ID, next)
}

// dashboardLinkOpen moves the secret into a cookie for that program's pages alone. Their ordinary
// addresses then work, and the link is checked again on every request.
func (s *Server) dashboardLinkOpen(c *request) error {
	c.setCookie(dashboardCookie, c.Param("secret"), c.programPath(""), c.link.ExpiresAt.Sub(s.store.Now()))
	return c.redirect(c.programPath(""))
}
