package web

import (
	"credence/store"
	"credence/views"
	"credence/views/form"
)

func init() {
	register(func(s *Server) {
		s.get("/account", signedIn, s.accountShow)
		s.post("/account/tokens", signedIn, s.apiTokenCreate)
		s.post("/account/tokens/:token/revoke", signedIn, s.apiTokenRevoke)
		s.get("/reset/:secret", linkHolders(store.ResetLink), passwordResetShow)
		s.post("/reset/:secret", linkHolders(store.ResetLink), s.passwordReset)
	})
}

func (s *Server) accountShow(c *request) error { return s.renderAccount(c, views.NewAccount()) }

func (s *Server) renderAccount(c *request, account views.Account) (err error) {
	if account.Tokens, err = s.store.Tokens(c.ctx(), c.user.ID); err != nil {
		return err
	}
	account.ExampleURL = c.absoluteURL("/api/v1/programs")
	if !account.Password.Valid() {
		return c.renderInvalid(views.AccountPage(account))
	}
	return c.renderForm(account.Token, views.AccountPage(account))
}

func (s *Server) passwordChange(c *request, attempts *attemptLimiter) error {
	f := c.form()
	_, err := attempts.checkPassword(c, c.user.Name, f.Raw("current"))
	if err == nil {
		err = s.store.SetPassword(c.ctx(), c.user.ID, f.Raw("password"))
	} else if store.CodeOf(err) == store.Invalid {
		f.Fail("current", "That is not your current password.")
		err = nil
	}
	if err := noteRefusal(f, err); err != nil {
		return err
	}
	if !f.Valid() {
		account := views.NewAccount()
		account.Password = f
		return s.renderAccount(c, account)
	}
	c.setFlash("Your password is changed, and your other browsers are signed out.")
	return s.startSession(c, c.user.ID, "/account")
}

func (s *Server) apiTokenCreate(c *request) error {
	f := c.form()
	token, err := s.store.CreateToken(c.ctx(), c.user.ID, f.Text("label"))
	if err := noteRefusal(f, err); err != nil {
		return err
	}
	account := views.NewAccount()
	if f.Valid() {
		account.NewToken = token
	} else {
		account.Token = f
	}
	return s.renderAccount(c, account)
}

func (s *Server) apiTokenRevoke(c *request) error {
	id, err := c.id("token")
	if err != nil {
		return err
	}
	if err := s.store.RevokeToken(c.ctx(), c.user.ID, id); err != nil {
		return err
	}
	return c.done("/account", "The token is revoked.")
}

func passwordResetShow(c *request) error {
	return c.render(views.ResetPassword(form.New(), c.link.Label))
}

func (s *Server) passwordReset(c *request) error {
	f := c.form()
	if err := noteRefusal(f, s.store.ResetPassword(c.ctx(), c.link, f.Raw("password"))); err != nil {
		return err
	}
	if !f.Valid() {
		return c.renderInvalid(views.ResetPassword(f, c.link.Label))
	}
	c.setFlash("Your new password is set.")
	return s.startSession(c, c.link.SubjectID, "/")
}
