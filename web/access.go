package web

import (
	"errors"
	"net/http"
	"strings"

	"credence/domain/access"
	"credence/store"
)

// rule says who may use a route. The zero rule is not valid, so no route is open by oversight.
type rule struct {
	anyone  bool
	account bool
	admin   bool
	role    access.Role    // the least role in the program named by :program
	link    store.LinkKind // the kind of link named by :secret
}

var (
	public    = rule{anyone: true}
	signedIn  = rule{account: true}
	adminOnly = rule{account: true, admin: true}
	guests    = rule{role: access.Guest} // viewers, and holders of a dashboard link
	viewers   = rule{role: access.Viewer}
	engineers = rule{role: access.Engineer}
	owners    = rule{role: access.Owner}
)

// linkHolders admits whoever has a working link of that kind, with or without an account.
func linkHolders(kind store.LinkKind) rule { return rule{link: kind} }

// fits checks a rule against its route, when the server is built.
func (r rule) fits(method, path string) error {
	switch {
	case r == rule{}:
		return errors.New("it has no access rule")
	case strings.Contains(path+"/", "/:program/") != (r.role != access.None):
		return errors.New("a program role and :program go together")
	case strings.Contains(path+"/", "/:secret/") != (r.link != ""):
		return errors.New("linkHolders and :secret go together")
	case r.role == access.Guest && (method != http.MethodGet || isAPI(path)):
		return errors.New("a dashboard link only reads pages")
	}
	return nil
}

var (
	errSignIn   = refuse(http.StatusUnauthorized, "Sign in to go on.")
	errNotFound = refuse(http.StatusNotFound, "There is nothing at this address, or nothing that you have been given access to.")
	errDeadLink = refuse(http.StatusNotFound, "This link does not work. It may have expired, been used or been revoked: ask whoever sent it for a new one.")
	errArchived = refuse(http.StatusConflict, "This program is archived, so it cannot be changed. An owner can bring it back on the Team page.")
)

// admit finds out who is calling, and refuses them unless the route's rule lets them in.
func (s *Server) admit(c *request, r route) error {
	err := s.identify(c)
	switch {
	case err != nil:
	case r.rule.link != "":
		err = s.admitLink(c, r.rule.link)
	case r.rule.role != access.None:
		err = s.admitToProgram(c, r.rule.role)
	case r.rule.account && !c.signedIn():
		err = errSignIn
	case r.rule.admin && !c.user.Admin:
		err = refuse(http.StatusForbidden, "Only an administrator may do this.")
	}
	if err == nil && c.program.Archived && c.Request().Method != http.MethodGet && !r.whileArchived {
		return errArchived
	}
	return err
}

// identify sets c.user from the bearer token on the API, and from the session cookie elsewhere.
func (s *Server) identify(c *request) (err error) {
	if isAPI(c.Request().URL.Path) {
		scheme, token, _ := strings.Cut(c.Request().Header.Get("Authorization"), " ")
		if strings.EqualFold(scheme, "Bearer") {
			c.user, err = s.store.TokenUser(c.ctx(), strings.TrimSpace(token))
		}
	} else if secret := c.cookie(sessionCookie); secret != "" {
		c.user, err = s.store.SessionUser(c.ctx(), secret)
	}
	return unlessNotFound(err)
}

func (s *Server) admitLink(c *request, kind store.LinkKind) (err error) {
	c.link, err = s.store.OpenLink(c.ctx(), kind, c.Param("secret"))
	if store.CodeOf(err) == store.NotFound {
		return errDeadLink
	}
	if err == nil && c.link.ProgramID != 0 {
		c.program, err = s.store.Program(c.ctx(), c.link.ProgramID)
	}
	return err
}

func (s *Server) admitToProgram(c *request, least access.Role) error {
	id, _ := c.id("program") // no program has the id 0
	role, err := s.roleIn(c, id)
	switch {
	case err != nil:
		return err
	case role == access.None && !c.signedIn() && c.cookie(dashboardCookie) != "" && least == access.Guest:
		return errDeadLink
	case role < least && !c.signedIn():
		return errSignIn
	case role == access.None:
		return errNotFound
	}
	if c.program, err = s.store.Program(c.ctx(), id); err != nil {
		return err
	}
	c.role = role
	if role < least {
		return refuse(http.StatusForbidden, "This needs the role of "+least.String()+" in the program, and yours is "+role.String()+". Ask one of its owners.")
	}
	return nil
}

func (s *Server) roleIn(c *request, programID int64) (access.Role, error) {
	if c.signedIn() {
		if role, err := s.store.Role(c.ctx(), programID, c.user); err != nil || role != access.None {
			return role, err
		}
	}
	secret := c.cookie(dashboardCookie)
	if secret == "" || isAPI(c.Path()) {
		return access.None, nil
	}
	link, err := s.store.OpenLink(c.ctx(), store.DashboardLink, secret)
	if err != nil || link.ProgramID != programID {
		return access.None, unlessNotFound(err)
	}
	return access.Guest, nil
}

func unlessNotFound(err error) error {
	if store.CodeOf(err) == store.NotFound {
		return nil
	}
	return err
}
