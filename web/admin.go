package web

import (
	"context"

	"credence/store"
	"credence/views"
	"credence/views/form"
)

func init() {
	register(func(s *Server) {
		s.get("/admin", adminOnly, s.adminShow)
		s.post("/admin/invitations", adminOnly, s.adminInvite)
		s.post("/admin/invitations/:link/revoke", adminOnly, s.revokeSharedLink(store.InvitationLink, func(*request) string { return "/admin" }))
		s.post("/admin/users/:user/reset", adminOnly, s.resetLinkCreate)
		s.post("/admin/users/:user/disable", adminOnly, s.setAccountFlag(s.store.SetDisabled, true, " is disabled."))
		s.post("/admin/users/:user/enable", adminOnly, s.setAccountFlag(s.store.SetDisabled, false, " can sign in again."))
		s.post("/admin/users/:user/promote", adminOnly, s.setAccountFlag(s.store.SetAdmin, true, " is now an administrator."))
		s.post("/admin/users/:user/demote", adminOnly, s.setAccountFlag(s.store.SetAdmin, false, " is no longer an administrator."))
	})
}

func (s *Server) adminShow(c *request) error { return s.renderAdmin(c, form.New()) }

func (s *Server) renderAdmin(c *request, invite *form.Form) error {
	users, err := s.store.Users(c.ctx())
	if err != nil {
		return err
	}
	invitations, err := s.store.OpenLinks(c.ctx(), store.InvitationLink, 0)
	if err != nil {
		return err
	}
	return c.renderForm(invite, views.AdminPage(invite, users, c.user.ID, invitations))
}

func (s *Server) adminInvite(c *request) error {
	f := c.form()
	err := s.issueLink(c, store.Link{Kind: store.InvitationLink, Label: f.Text("label")}, invitationDays, "/admin")
	if err := noteRefusal(f, err); err != nil || f.Valid() {
		return err
	}
	return s.renderAdmin(c, f)
}

func (s *Server) accountInPath(c *request) (store.User, error) {
	id, err := c.id("user")
	if err != nil {
		return store.User{}, err
	}
	return s.store.User(c.ctx(), id)
}

func (s *Server) resetLinkCreate(c *request) error {
	user, err := s.accountInPath(c)
	if err != nil {
		return err
	}
	if user.Disabled {
		return store.Errorf(store.Conflict, "%s is disabled. Enable the account first.", user.Name)
	}
	return s.issueLink(c, store.Link{Kind: store.ResetLink, Label: user.Name, SubjectID: user.ID}, resetLinkDays, "/admin")
}

func (s *Server) setAccountFlag(set func(context.Context, int64, bool) error, value bool, outcome string) handler {
	return func(c *request) error {
		user, err := s.accountInPath(c)
		if err != nil {
			return err
		}
		if user.ID == c.user.ID {
			return store.Errorf(store.Conflict, "You cannot change your own standing. Ask another administrator.")
		}
		if err := set(c.ctx(), user.ID, value); err != nil {
			return err
		}
		return c.done("/admin", user.Name+outcome)
	}
}
