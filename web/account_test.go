package web

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"credence/store"
	"credence/views"
)

func init() {
	expectAccess(forAccounts, "GET /account", "POST /account/password", "POST /account/tokens", "POST /account/tokens/:token/revoke")
	expectAccess(forLink(store.ResetLink), "GET /reset/:secret", "POST /reset/:secret")
	expectAccess(forAdmins,
		"GET /admin", "POST /admin/invitations", "POST /admin/invitations/:link/revoke", "POST /admin/users/:user/reset",
		"POST /admin/users/:user/disable", "POST /admin/users/:user/enable",
		"POST /admin/users/:user/promote", "POST /admin/users/:user/demote")
}

const otherPassword = "another long password"

// whoAmI adds an API route that answers with the caller's name.
func whoAmI(s *Server) {
	s.get("/api/v1/whoami", signedIn, func(c *request) error { return c.String(http.StatusOK, c.user.Name) })
}

func (c *client) signIn(name, password string) *reply {
	c.site.t.Helper()
	return c.post("/login", "name", name, "password", password)
}

func adminPath(user store.User, action string) string {
	return fmt.Sprintf("/admin/users/%d/%s", user.ID, action)
}

func TestPasswordChange(t *testing.T) {
	s := newSite(t)
	user := s.user("lead")
	here, elsewhere := s.as(user), s.as(user)
	here.post("/account/password", "current", "a guess", "password", otherPassword).wantStatus(http.StatusUnprocessableEntity).wantText("not your current")
	here.post("/account/password", "current", testPassword, "password", "short").wantStatus(http.StatusUnprocessableEntity).wantText("A password needs")
	elsewhere.get("/account").wantStatus(http.StatusOK)

	here.post("/account/password", "current", testPassword, "password", otherPassword).follow().wantText("password is changed")
	elsewhere.get("/account").wantStatus(http.StatusSeeOther)
	s.stranger().signIn("lead", testPassword).wantStatus(http.StatusUnprocessableEntity)
	s.stranger().signIn("lead", otherPassword).wantStatus(http.StatusSeeOther)
}

func TestPasswordResetLink(t *testing.T) {
	s := newSite(t)
	admin, user := s.as(s.admin("administrator")), s.user("lead")
	before := s.as(user)
	issue := func() string { return admin.post(adminPath(user, "reset")).value("Link") }
	replaced, link, c := issue(), issue(), s.stranger()
	c.get(replaced).wantStatus(http.StatusNotFound)
	c.post(link, "password", "short").wantStatus(http.StatusUnprocessableEntity)
	c.post(link, "password", otherPassword).follow().wantText("lead", "new password is set")
	c.post(link, "password", testPassword).wantStatus(http.StatusNotFound)
	before.get("/account").wantStatus(http.StatusSeeOther)
	s.stranger().signIn("lead", otherPassword).wantStatus(http.StatusSeeOther)

	expired := issue()
	s.wait(25 * time.Hour)
	c.get(expired).wantStatus(http.StatusNotFound)
}

func TestAPITokens(t *testing.T) {
	s := newSite(t, whoAmI)
	user := s.user("lead")
	c := s.as(user)
	c.post("/account/tokens", "label", " ").wantStatus(http.StatusUnprocessableEntity).wantNoText("Copy your new token")
	token := c.post("/account/tokens", "label", "Rig").value("New token")
	rig := s.stranger().with("Authorization", "Bearer "+token)
	rig.get("/api/v1/whoami").wantStatus(http.StatusOK).wantText("lead")
	if page := c.get("/account").wantText("Rig"); strings.Contains(page.body, token) {
		t.Error("the token is shown a second time")
	}

	revoke := fmt.Sprintf("/account/tokens/%d/revoke", must(s.store.Tokens(t.Context(), user.ID))(t)[0].ID)
	s.as(s.user("other")).post(revoke).wantStatus(http.StatusNotFound)
	rig.get("/api/v1/whoami").wantStatus(http.StatusOK)
	c.post(revoke).follow()
	rig.get("/api/v1/whoami").wantStatus(http.StatusUnauthorized).wantText(`{"error":`)
}

func TestDisablingEndsAllAccess(t *testing.T) {
	s := newSite(t, whoAmI)
	admin, user := s.as(s.admin("administrator")), s.user("lead")
	browser, script := s.as(user), s.api(user)
	reset := admin.post(adminPath(user, "reset")).value("Link")
	invitation := browser.post(views.ProgramPath(s.emptyProgram("Pump", user), "/team/invitations"), "label", "Spare", "role", "owner").value("Link")

	admin.post(adminPath(user, "disable")).follow().wantText("lead is disabled")
	s.stranger().signIn("lead", testPassword).wantStatus(http.StatusUnprocessableEntity)
	admin.post(adminPath(user, "reset")).wantStatus(http.StatusConflict)

	// Enabling brings back the password, and none of the rest.
	admin.post(adminPath(user, "enable")).follow()
	s.stranger().signIn("lead", testPassword).wantStatus(http.StatusSeeOther)
	browser.get("/account").wantStatus(http.StatusSeeOther)
	script.get("/api/v1/whoami").wantStatus(http.StatusUnauthorized)
	s.stranger().get(reset).wantStatus(http.StatusNotFound)
	s.stranger().get(invitation).wantStatus(http.StatusNotFound)
}

func TestAdministrators(t *testing.T) {
	s := newSite(t)
	first := s.admin("first")
	admin, newcomer := s.as(first), s.stranger()
	admin.post("/admin/invitations", "label", "").wantStatus(http.StatusUnprocessableEntity)
	link := admin.post("/admin/invitations", "label", "Deputy").value("Link")
	newcomer.post(link, "name", "second", "password", testPassword).wantStatus(http.StatusSeeOther)
	newcomer.get("/admin").wantStatus(http.StatusForbidden).wantText("Not allowed")

	admin.post(adminPath(first, "demote")).wantStatus(http.StatusConflict)
	admin.post(adminPath(must(s.store.UserNamed(t.Context(), "second"))(t), "promote")).follow()
	newcomer.post(adminPath(first, "demote")).follow().wantText("no longer an administrator")
	admin.get("/admin").wantStatus(http.StatusForbidden)
}

func TestSecretsReachNeitherTheDatabaseNorTheLog(t *testing.T) {
	s := newSite(t, whoAmI)
	admin := s.admin("administrator")
	c := s.stranger()
	session := must(http.ParseSetCookie(c.signIn(admin.Name, testPassword).header.Get("Set-Cookie")))(t).Value
	token := c.post("/account/tokens", "label", "Rig").value("New token")
	s.stranger().with("Authorization", "Bearer "+token).get("/api/v1/whoami").wantStatus(http.StatusOK)
	secrets := []string{testPassword, session, token}
	for _, issued := range []*reply{
		c.post("/admin/invitations", "label", "Deputy"),
		c.post(adminPath(s.user("lead"), "reset")),
		c.post(views.ProgramPath(s.emptyProgram("Pump", admin), "/team/links"), "label", "Customer", "days", "1"),
	} {
		link := issued.value("Link")
		for _, address := range []string{link, link + "/mistyped", "/login?next=" + link} {
			s.stranger().get(address)
		}
		secrets = append(secrets, link[strings.LastIndex(link, "/")+1:])
	}

	kept := s.logs.String()
	for _, path := range must(filepath.Glob(s.database + "*"))(t) {
		kept += string(must(os.ReadFile(path))(t))
	}
	if !strings.Contains(kept, "route=/join/:secret") || !strings.Contains(kept, "$argon2id$") {
		t.Fatal("the log or the database was not read")
	}
	for _, secret := range secrets {
		if strings.Contains(kept, secret) {
			t.Errorf("%s was kept", secret)
		}
	}
}
