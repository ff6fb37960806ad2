package web

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"credence/domain/access"
	"credence/store"
	"credence/views"
)

func init() {
	expectAccess(forViewers, "GET /programs/:program/team")
	expectAccess(forOwners,
		"POST /programs/:program/team/members",
		"POST /programs/:program/team/members/:user/role",
		"POST /programs/:program/team/members/:user/remove",
		"POST /programs/:program/team/invitations",
		"POST /programs/:program/team/invitations/:link/revoke",
		"POST /programs/:program/team/links",
		"POST /programs/:program/team/links/:link/revoke",
		"POST /programs/:program/archive",
		"POST /programs/:program/unarchive")
	expectAccess(forLink(store.InvitationLink), "GET /join/:secret", "POST /join/:secret")
	expectAccess(forLink(store.DashboardLink), "GET /share/:secret")
}

// teamFixture is a program with its owner signed in. It has a page for guests, and a route that writes.
type teamFixture struct {
	*site
	program int64
	owner   store.User
	asOwner *client
}

func newTeamFixture(t *testing.T) teamFixture {
	s := newSite(t, func(s *Server) {
		page := func(c *request) error { return c.render(views.Layout(views.Page{Title: "Open"})) }
		s.get("/programs/:program/open", guests, page)
		s.post("/programs/:program/write", engineers, func(c *request) error { return c.render(templ.NopComponent) })
	})
	owner := s.user("lead")
	return teamFixture{s, s.emptyProgram("Pump", owner), owner, s.as(owner)}
}

func (f teamFixture) path(format string, args ...any) string {
	return views.ProgramPath(f.program, fmt.Sprintf(format, args...))
}

func (f teamFixture) wantRole(name string, want access.Role) {
	f.t.Helper()
	user := must(f.store.UserNamed(f.t.Context(), name))(f.t)
	if got := must(f.store.Role(f.t.Context(), f.program, user))(f.t); got != want {
		f.t.Errorf("%s is %s, want %s", name, got, want)
	}
}

func (f teamFixture) invite(role string) string {
	return f.asOwner.post(f.path("/team/invitations"), "label", "Colleague", "role", role).wantStatus(http.StatusOK).value("Link")
}

func (f teamFixture) newestLink(kind store.LinkKind) int64 {
	return must(f.store.OpenLinks(f.t.Context(), kind, f.program))(f.t)[0].ID
}

func TestOwnerManagesMembers(t *testing.T) {
	f := newTeamFixture(t)
	tester := f.user("tester")
	add := func(name, role string) *reply {
		return f.asOwner.post(f.path("/team/members"), "name", name, "role", role)
	}

	if kept := add("tseter", "viewer").wantStatus(http.StatusUnprocessableEntity).wantText("No active account").value("name"); kept != "tseter" {
		t.Errorf("the form kept %q", kept)
	}
	add("tester", "guest").wantStatus(http.StatusUnprocessableEntity).wantText("Choose a role")
	f.asOwner.post(f.path("/team/members/%d/role", tester.ID), "role", "owner").wantStatus(http.StatusNotFound)
	f.wantRole("tester", access.None)

	add("Tester", "viewer").follow().wantText("tester is on the team as viewer")
	add("tester", "owner").wantText("already on the team")
	f.as(tester).get(f.path("/team")).wantText("lead", "Owner", "Read-only").wantNoText("Remove", "Settings", "Record")

	f.asOwner.post(f.path("/team/members/%d/role", tester.ID), "role", "engineer").follow()
	f.wantRole("tester", access.Engineer)
	f.asOwner.post(f.path("/team/members/%d/remove", tester.ID)).follow()
	f.wantRole("tester", access.None)
}

func TestLastOwnerStays(t *testing.T) {
	f := newTeamFixture(t)
	deputy := f.member("deputy", f.program, access.Owner)
	succeed(t, f.store.SetDisabled(t.Context(), deputy.ID, true))
	f.asOwner.post(f.path("/team/members/%d/role", f.owner.ID), "role", "viewer").wantStatus(http.StatusUnprocessableEntity).wantText("needs an owner")
	f.asOwner.post(f.path("/team/members/%d/remove", f.owner.ID)).wantText("needs an owner")
	f.wantRole("lead", access.Owner)

	succeed(t, f.store.SetDisabled(t.Context(), deputy.ID, false))
	wayBack := f.invite("owner")
	f.asOwner.post(f.path("/team/members/%d/remove", f.owner.ID)).follow().wantText("You have left")
	f.asOwner.post(wayBack).wantStatus(http.StatusNotFound)
	f.wantRole("lead", access.None)
}

func TestInvitations(t *testing.T) {
	f := newTeamFixture(t)
	link, newcomer := f.invite("engineer"), f.stranger()
	newcomer.get(link).wantText("Join Pump", "as engineer")
	newcomer.post(link, "name", "LEAD", "password", testPassword).wantStatus(http.StatusUnprocessableEntity).wantText("already an account")
	newcomer.post(link, "name", "tester", "password", testPassword, "role", "owner").wantStatus(http.StatusSeeOther)
	newcomer.get(f.path("/team")).wantStatus(http.StatusOK)
	f.wantRole("tester", access.Engineer)
	f.stranger().post(link, "name", "second", "password", testPassword).wantStatus(http.StatusNotFound)

	f.as(f.user("manager")).post(f.invite("viewer")).wantStatus(http.StatusSeeOther)
	f.wantRole("manager", access.Viewer)
	f.asOwner.post(f.invite("viewer")).wantStatus(http.StatusSeeOther)
	f.wantRole("lead", access.Owner)

	revoked := f.invite("viewer")
	f.asOwner.post(f.path("/team/invitations/%d/revoke", f.newestLink(store.InvitationLink))).follow().wantNoText("Colleague")
	f.stranger().get(revoked).wantStatus(http.StatusNotFound)

	expired := f.invite("viewer")
	f.wait(7*24*time.Hour + time.Minute)
	f.stranger().get(expired).wantStatus(http.StatusNotFound)

	f.asOwner.post(f.path("/team/invitations"), "label", strings.Repeat("x", 101), "role", "viewer").
		wantStatus(http.StatusUnprocessableEntity).wantText("at most 100")
}

func TestDashboardLink(t *testing.T) {
	f := newTeamFixture(t)
	f.asOwner.post(f.path("/team/links"), "label", "Customer", "days", "0").wantStatus(http.StatusUnprocessableEntity).wantText("from 1 to")
	link := f.asOwner.post(f.path("/team/links"), "label", "Customer", "days", "30").value("Link")
	other := f.emptyProgram("Valve", f.owner)
	otherLink := f.asOwner.post(views.ProgramPath(other, "/team/links"), "label", "Customer", "days", "10").value("Link")

	customer := f.stranger()
	if next := customer.get(link).wantStatus(http.StatusSeeOther).header.Get("Location"); next != f.path("") {
		t.Errorf("the link led to %s", next)
	}
	customer.get(f.path("/open")).wantStatus(http.StatusOK).wantText("Pump", "Dashboard", "Read-only").wantNoText("History", "Team", "Methods")
	customer.get(f.path("/team")).follow().wantText("Sign in")
	customer.get(views.ProgramPath(other, "/open")).wantStatus(http.StatusSeeOther)

	// One browser can hold links to two programs.
	customer.get(otherLink)
	customer.get(views.ProgramPath(other, "/open")).wantStatus(http.StatusOK)
	customer.get(f.path("/open")).wantStatus(http.StatusOK)

	id := f.newestLink(store.DashboardLink)
	f.asOwner.post(views.ProgramPath(other, fmt.Sprintf("/team/links/%d/revoke", id))).wantStatus(http.StatusNotFound)
	f.asOwner.post(f.path("/team/links/%d/revoke", id)).follow()
	customer.get(f.path("/open")).wantStatus(http.StatusNotFound).wantText("This link does not work")

	f.wait(11 * 24 * time.Hour)
	customer.get(views.ProgramPath(other, "/open")).wantStatus(http.StatusNotFound)
}

func TestArchivedProgramRefusesWrites(t *testing.T) {
	f := newTeamFixture(t)
	f.asOwner.post(f.path("/archive")).follow().wantText("Archived", "Bring it back")
	f.asOwner.post(f.path("/write")).wantStatus(http.StatusConflict).wantText("is archived")
	f.asOwner.get(f.path("/open")).wantStatus(http.StatusOK).wantNoText("Record")
	f.asOwner.post(f.path("/unarchive")).follow()
	f.asOwner.post(f.path("/write")).wantStatus(http.StatusOK)
}

func TestBrowserTeam(t *testing.T) {
	s := newSite(t)
	b := s.browser()
	b.visit(s.setupLink())
	b.fill("name", "Programme lead")
	b.fill("password", "short")
	b.press("Create the administrator")
	b.waitFor(`document.activeElement.matches("[name=password][aria-invalid]")`)
	b.review("setup")
	b.fill("password", testPassword)
	b.press("Create the administrator")
	b.waitText("Sign out")

	program := s.emptyProgram("Pump "+markup, must(s.store.UserNamed(t.Context(), "Programme lead"))(t))
	team := views.ProgramPath(program, "/team")
	s.member(markup, program, access.Viewer)
	b.visit(team)
	b.fill("label", "Test engineer")
	b.press("Create invitation")
	b.waitText("Copy this link now")
	link := b.text(".copyable input")
	b.review("invitation-link")
	b.press("Done")
	b.waitText("As engineer")
	b.review("team")
	if name := b.text(".entries strong"); name != markup {
		t.Errorf("a member's name shows as %q", name)
	}
	b.press("Admin")
	b.waitText("Reset password")
	b.review("admin")
	b.press("Sign out")
	b.waitText("You are signed out")
	b.review("sign-in")

	b.visit(link)
	b.review("join")
	b.fill("name", "Test engineer")
	b.fill("password", testPassword)
	b.expectConsoleError("status of 40")
	b.press("Create my account")
	b.waitText("Sign out")
	b.visit("/account")
	b.fill("label", "Vibration rig")
	b.press("Create token")
	b.waitText("Copy your new token")
	b.review("account")
	b.visit("/admin")
	b.waitText("Not allowed")
	b.review("not-allowed")
}
