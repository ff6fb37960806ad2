package web

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"credence/store"
)

func init() {
	expectAccess(forEveryone, "GET /login", "POST /login", "GET /healthz", "GET /static/*")
	expectAccess(forAccounts, "POST /logout")
	expectAccess(forLink(store.SetupLink), "GET /setup/:secret", "POST /setup/:secret")
}

func (s *site) setupLink() string {
	return must(s.server.SetupLink(s.t.Context(), strings.TrimPrefix(s.url, "http://")))(s.t)
}

func TestSetupLinkWorksOnce(t *testing.T) {
	s := newSite(t)
	stale, link, c := s.setupLink(), s.setupLink(), s.stranger()
	c.get("/").follow().wantText("no administrator yet")
	c.get(stale).wantStatus(http.StatusNotFound)

	refused := c.post(link, "name", "lead", "password", "short").wantStatus(http.StatusUnprocessableEntity).wantText("A password needs")
	if refused.value("name") != "lead" || refused.value("password") != "" {
		t.Error("the form must keep the name and not the password")
	}
	c.post(link, "name", "lead", "password", testPassword).follow().wantText("lead", "Admin")
	s.stranger().post(link, "name", "second", "password", testPassword).wantStatus(http.StatusNotFound).wantText("does not work")
	if again := s.setupLink(); again != "" {
		t.Errorf("a server with an administrator offered %s", again)
	}
}

func TestSignInAndOut(t *testing.T) {
	s := newSite(t)
	s.user("Léa")
	c := s.stranger()
	for _, attempt := range [][2]string{{"Léa", "not the password"}, {"nobody", testPassword}, {"", ""}} {
		c.post("/login", "name", attempt[0], "password", attempt[1]).wantStatus(http.StatusUnprocessableEntity).wantText("do not match")
	}
	signedIn := c.post("/login", "name", " LÉA ", "password", testPassword)
	signedIn.follow().wantText("Sign out")
	cookie := must(http.ParseSetCookie(signedIn.header.Get("Set-Cookie")))(t)

	c.post("/logout").follow().wantText("You are signed out.")
	s.stranger().with("Cookie", cookie.Name+"="+cookie.Value).get("/").wantStatus(http.StatusSeeOther)
}

func TestSignInReturnsOnlyToThisSite(t *testing.T) {
	s := newSite(t)
	s.user("lead")
	for next, want := range map[string]string{
		"/programs/1?age=2": "/programs/1?age=2", "": "/", "//example.com": "/", `/\example.com`: "/",
		"https://example.com": "/", "/\t/example.com": "/",
	} {
		got := s.stranger().post("/login", "name", "lead", "password", testPassword, "next", next).header.Get("Location")
		if got != want {
			t.Errorf("next %q led to %q, want %q", next, got, want)
		}
	}
}

func TestSessionExpires(t *testing.T) {
	s := newSite(t)
	c := s.as(s.user("lead"))
	s.wait(29 * 24 * time.Hour)
	c.get("/").wantStatus(http.StatusOK)
	s.wait(2 * 24 * time.Hour)
	c.get("/").wantStatus(http.StatusSeeOther)
}
