package web

import (
	"slices"

	"credence/domain/access"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

const maxDashboardLinkDays = 730

// Access can be changed, and above all taken away, in an archived program too.
func init() {
	register(func(s *Server) {
		const team = "/programs/:program/team"
		s.get(team, viewers, s.teamShow)
		s.post(team+"/members", owners, s.memberAdd, whileArchived)
		s.post(team+"/members/:user/role", owners, s.memberChangeRole, whileArchived)
		s.post(team+"/members/:user/remove", owners, s.memberRemove, whileArchived)
		s.post(team+"/invitations", owners, s.memberInvite, whileArchived)
		s.post(team+"/invitations/:link/revoke", owners, s.revokeSharedLink(store.InvitationLink, teamPath), whileArchived)
		s.post(team+"/links", owners, s.dashboardLinkCreate, whileArchived)
		s.post(team+"/links/:link/revoke", owners, s.revokeSharedLink(store.DashboardLink, teamPath), whileArchived)
		s.post("/programs/:program/archive", owners, s.setArchived(true, "The program is archived. It can be read, and not changed."), whileArchived)
		s.post("/programs/:program/unarchive", owners, s.setArchived(false, "The program is open again."), whileArchived)
	})
}

func teamPath(c *request) string { return c.programPath("/team") }

func (s *Server) teamShow(c *request) error { return s.renderTeam(c, views.NewTeam()) }

func (s *Server) renderTeam(c *request, team views.Team) (err error) {
	if team.Members, err = s.store.Members(c.ctx(), c.program.ID); err != nil {
		return err
	}
	if c.role == access.Owner {
		if team.Invitations, err = s.store.OpenLinks(c.ctx(), store.InvitationLink, c.program.ID); err != nil {
			return err
		}
		if team.DashboardLinks, err = s.store.OpenLinks(c.ctx(), store.DashboardLink, c.program.ID); err != nil {
			return err
		}
	}
	if !team.Change.Valid() || !team.Add.Valid() || !team.Invite.Valid() || !team.Share.Valid() {
		return c.renderInvalid(views.TeamPage(team))
	}
	return c.render(views.TeamPage(team))
}

func readMemberRole(f *form.Form) access.Role {
	role := access.MemberRole(f.Text("role"))
	if role == access.None {
		f.Fail("role", "Choose a role.")
	}
	return role
}

func (s *Server) isMember(c *request, userID int64) (bool, error) {
	members, err := s.store.Members(c.ctx(), c.program.ID)
	return slices.ContainsFunc(members, func(m store.Member) bool { return m.ID == userID }), err
}

func (s *Server) memberAdd(c *request) error {
	team, f := views.NewTeam(), c.form()
	role := readMemberRole(f)
	user, err := s.store.UserNamed(c.ctx(), f.Required("name"))
	if unlessNotFound(err) != nil {
		return err
	}
	already, err := s.isMember(c, user.ID)
	switch {
	case err != nil:
		return err
	case user.ID == 0 || user.Disabled:
		f.Fail("name", "No active account has that name. Check the spelling, or invite them instead.")
	case already:
		f.Fail("name", user.Name+" is already on the team. Change their role in the list above.")
	}
	if !f.Valid() {
		team.Add = f
		return s.renderTeam(c, team)
	}
	if err := s.store.SetRole(c.ctx(), c.program.ID, user.ID, role); err != nil {
		return err
	}
	return c.done(teamPath(c), user.Name+" is on the team as "+role.String()+".")
}

func (s *Server) memberChangeRole(c *request) error {
	f := c.form()
	role := readMemberRole(f)
	if !f.Valid() {
		return store.Errorf(store.Invalid, "Choose a role.")
	}
	return s.changeMember(c, role, "The role is changed.")
}

func (s *Server) memberRemove(c *request) error {
	return s.changeMember(c, access.None, "Removed from the team.")
}

func (s *Server) changeMember(c *request, role access.Role, confirmation string) error {
	userID, err := c.id("user")
	if err != nil {
		return err
	}
	member, err := s.isMember(c, userID)
	if err != nil {
		return err
	}
	if !member {
		return store.Errorf(store.NotFound, "That account is no longer on the team.")
	}
	team := views.NewTeam()
	if err := noteRefusal(team.Change, s.store.SetRole(c.ctx(), c.program.ID, userID, role)); err != nil {
		return err
	}
	switch {
	case !team.Change.Valid():
		return s.renderTeam(c, team)
	case userID == c.user.ID && role == access.None:
		return c.done("/", "You have left the team.")
	}
	return c.done(teamPath(c), confirmation)
}

func (s *Server) memberInvite(c *request) error {
	team, f := views.NewTeam(), c.form()
	team.Invite = f
	link := store.Link{Kind: store.InvitationLink, Label: f.Required("label"), Role: readMemberRole(f)}
	return s.issueTeamLink(c, team, f, link, invitationDays)
}

func (s *Server) dashboardLinkCreate(c *request) error {
	team, f := views.NewTeam(), c.form()
	team.Share = f
	days := f.Int("days")
	if days < 1 || days > maxDashboardLinkDays {
		f.Failf("days", "Enter from 1 to %d days.", maxDashboardLinkDays)
	}
	return s.issueTeamLink(c, team, f, store.Link{Kind: store.DashboardLink, Label: f.Required("label")}, days)
}

// issueTeamLink shows the new link, or else the team page with what is wrong in f.
func (s *Server) issueTeamLink(c *request, team views.Team, f *form.Form, link store.Link, days int) error {
	if f.Valid() {
		if err := noteRefusal(f, s.issueLink(c, link, days, teamPath(c))); err != nil || f.Valid() {
			return err
		}
	}
	return s.renderTeam(c, team)
}

func (s *Server) setArchived(archived bool, confirmation string) handler {
	return func(c *request) error {
		if err := s.store.SetArchived(c.ctx(), c.program.ID, archived); err != nil {
			return err
		}
		return c.done(teamPath(c), confirmation)
	}
}
