package web

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"credence/store"
	"credence/views"
	"credence/views/form"
)

const setupLinkLifetime = 24 * time.Hour

func init() {
	register(func(s *Server) {
		attempts := newAttemptLimiter()
		s.get("/login", public, s.signInShow)
		s.post("/login", public, func(c *request) error { return s.signInSubmit(c, attempts) })
		s.post("/account/password", signedIn, func(c *request) error { return s.passwordChange(c, attempts) })
		s.post("/logout", signedIn, s.signOut)
		s.get("/setup/:secret", linkHolders(store.SetupLink), setupShow)
		s.post("/setup/:secret", linkHolders(store.SetupLink), s.setupSubmit)
	})
}

func (s *Server) signInShow(c *request) error {
	if c.signedIn() {
		return c.redirect(localPath(c.QueryParam("next")))
	}
	return s.renderSignIn(c, http.StatusOK, c.form())
}

func (s *Server) renderSignIn(c *request, status int, f *form.Form) error {
	hasAdmin, err := s.store.HasAdmin(c.ctx())
	if err != nil {
		return err
	}
	return c.renderStatus(status, views.SignIn(f, hasAdmin))
}

func (s *Server) signInSubmit(c *request, attempts *attemptLimiter) error {
	f := c.form()
	user, err := attempts.checkPassword(c, f.Text("name"), f.Raw("password"))
	if errors.Is(err, errTooManyAttempts) {
		f.Fail("", err.Error())
		return s.renderSignIn(c, http.StatusTooManyRequests, f)
	}
	if err := noteRefusal(f, err); err != nil {
		return err
	}
	if !f.Valid() {
		return s.renderSignIn(c, http.StatusUnprocessableEntity, f)
	}
	return s.startSession(c, user.ID, localPath(f.Text("next")))
}

// startSession signs the browser in and sends it on.
func (s *Server) startSession(c *request, userID int64, next string) error {
	secret, err := s.store.CreateSession(c.ctx(), userID)
	if err != nil {
		return err
	}
	c.setCookie(sessionCookie, secret, "/", store.SessionLifetime)
	return c.redirect(next)
}

func (s *Server) signOut(c *request) error {
	if err := s.store.EndSession(c.ctx(), c.cookie(sessionCookie)); err != nil {
		return err
	}
	c.clearCookie(sessionCookie)
	return c.done("/login", "You are signed out.")
}

// localPath returns next if it is an address on this site, and the home page otherwise.
func localPath(next string) string {
	_, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

// SetupLink returns a new one-time link that creates the administrator, or "" if there is one
// already. host is where the server listens.
func (s *Server) SetupLink(ctx context.Context, host string) (string, error) {
	if exists, err := s.store.HasAdmin(ctx); err != nil || exists {
		return "", err
	}
	secret, err := s.store.ReplaceLink(ctx, store.Link{Kind: store.SetupLink, Label: "First start", ExpiresAt: s.store.Now().Add(setupLinkLifetime)})
	if err != nil {
		return "", err
	}
	return s.origin(host) + "/setup/" + secret, nil
}

func setupShow(c *request) error { return c.render(views.Setup(form.New())) }

func (s *Server) setupSubmit(c *request) error {
	f := c.form()
	user, err := s.store.CreateFirstAdmin(c.ctx(), c.link, f.Text("name"), f.Raw("password"))
	if err := noteRefusal(f, err); err != nil {
		return err
	}
	if !f.Valid() {
		return c.renderInvalid(views.Setup(f))
	}
	return s.startSession(c, user.ID, "/")
}
