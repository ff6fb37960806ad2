package web

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"credence/domain/access"
	"credence/store"
	"credence/views"
)

// audience is the callers that a route must admit. It must refuse every other.
type audience []string

func (a audience) and(callers ...string) audience { return slices.Concat(a, callers) }

var (
	forAdmins    = audience{"administrator"}
	forOwners    = forAdmins.and("owner")
	forEngineers = forOwners.and("engineer")
	forViewers   = forEngineers.and("viewer")
	forGuests    = forViewers.and("dashboard link")
	forAccounts  = forViewers.and("owner of another program")
	forEveryone  = forAccounts.and("stranger", "dashboard link", "dashboard link of another program", "expert link", "disabled owner")
)

// forLink is the audience of a route with :secret: whoever presents a working link of that kind.
func forLink(kind store.LinkKind) audience { return audience{"link:" + string(kind)} }

// expectedAccess says who may use each route, written apart from the rules that the routes declare.
var expectedAccess = map[string]audience{}

// expectAccess adds routes, given as "GET /path". Each feature's test file calls it from init.
func expectAccess(who audience, routes ...string) {
	for _, route := range routes {
		expectedAccess[route] = who
	}
}

// walk is a site with one caller of each kind.
type walk struct {
	*site
	program  int64
	accounts map[string]store.User
	secrets  map[store.LinkKind]string
	foreign  string // the secret of another program's dashboard link
}

// admittedHeader marks the reply to a request that got past its route's rule.
const admittedHeader = "X-Test-Admitted"

// newWalk keeps every handler from running: the walk is about who gets that far.
func newWalk(t *testing.T) *walk {
	s := newSite(t, func(s *Server) {
		s.dispatch = func(_ handler, c *request) error {
			c.Response().Header().Set(admittedHeader, "yes")
			return c.NoContent(http.StatusNoContent)
		}
	})
	w := &walk{site: s, secrets: map[store.LinkKind]string{}}
	owner, outsider := s.user("owner"), s.user("outsider")
	w.program = s.emptyProgram("Pump", owner)
	w.accounts = map[string]store.User{
		"administrator":            s.admin("administrator"),
		"owner":                    owner,
		"engineer":                 s.member("engineer", w.program, access.Engineer),
		"viewer":                   s.member("viewer", w.program, access.Viewer),
		"disabled owner":           s.member("disabled", w.program, access.Owner),
		"owner of another program": outsider,
	}
	link := func(kind store.LinkKind, program int64) string {
		return must(s.store.CreateLink(t.Context(), store.Link{Kind: kind, Label: "Walk", ProgramID: program, ExpiresAt: time.Now().Add(time.Hour)}))(t)
	}
	for _, kind := range []store.LinkKind{store.SetupLink, store.InvitationLink, store.ResetLink, store.DashboardLink, store.ExpertLink} {
		w.secrets[kind] = link(kind, w.program)
	}
	w.foreign = link(store.DashboardLink, s.emptyProgram("Valve", outsider))
	return w
}

// callers returns each caller's browser, and the same caller as a script with a bearer token.
func (w *walk) callers() (browsers, scripts map[string]*client) {
	browsers, scripts = map[string]*client{"stranger": w.stranger()}, map[string]*client{"stranger": w.stranger()}
	for name, user := range w.accounts {
		browsers[name], scripts[name] = w.as(user), w.api(user)
	}
	succeed(w.t, w.store.SetDisabled(w.t.Context(), w.accounts["disabled owner"].ID, true))
	for name, secret := range map[string]string{
		"dashboard link":                    w.secrets[store.DashboardLink],
		"dashboard link of another program": w.foreign,
		"expert link":                       w.secrets[store.ExpertLink],
	} {
		// A link's holder tries its secret wherever a secret goes.
		browsers[name] = w.stranger().with("Cookie", dashboardCookie+"="+secret+"; "+sessionCookie+"="+secret)
		scripts[name] = w.stranger().with("Authorization", "Bearer "+secret)
	}
	return browsers, scripts
}

func (w *walk) try(c *client, route, secret string) *reply {
	method, pattern, _ := strings.Cut(route, " ")
	segments := strings.Split(pattern, "/")
	for i, segment := range segments {
		switch {
		case segment == ":program":
			segments[i] = strconv.FormatInt(w.program, 10)
		case segment == ":secret":
			segments[i] = secret
		case strings.HasPrefix(segment, ":") || segment == "*":
			segments[i] = "1"
		}
	}
	return c.send(method, strings.Join(segments, "/"), "", nil)
}

func (w *walk) check(caller string, r *reply, want bool) {
	w.t.Helper()
	admitted := r.header.Get(admittedHeader) != ""
	switch {
	case admitted != want:
		w.t.Errorf("%s as %s: admitted is %v (status %d), want %v", r.request, caller, admitted, r.status, want)
	case admitted:
	case r.status == http.StatusSeeOther && strings.HasPrefix(r.header.Get("Location"), "/login"):
	case r.status != http.StatusUnauthorized && r.status != http.StatusForbidden && r.status != http.StatusNotFound:
		w.t.Errorf("%s as %s: refused with status %d", r.request, caller, r.status)
	}
}

func TestEveryRouteAdmitsOnlyItsAudience(t *testing.T) {
	w := newWalk(t)
	browsers, scripts := w.callers()
	unrouted := maps.Clone(expectedAccess)
	for _, known := range w.server.echo.Routes() {
		route := known.Method + " " + known.Path
		who, listed := expectedAccess[route]
		delete(unrouted, route)
		switch {
		case !listed:
			t.Errorf("%s has no expected audience: add it with expectAccess in its feature's test file", route)
		case strings.Contains(route, ":secret"):
			for kind, secret := range w.secrets {
				w.check(string(kind)+" link", w.try(browsers["stranger"], route, secret), slices.Equal(who, forLink(kind)))
			}
			for name, c := range browsers {
				w.check(name+" without the link", w.try(c, route, "UNKNOWN"), false)
			}
		default:
			// Cookies count only on pages, and tokens only on the API.
			api, open := strings.HasPrefix(known.Path, "/api/"), slices.Contains(who, "stranger")
			for name := range browsers {
				w.check(name+" in a browser", w.try(browsers[name], route, ""), open || !api && slices.Contains(who, name))
				w.check(name+" with a token", w.try(scripts[name], route, ""), open || api && slices.Contains(who, name))
			}
		}
	}
	for route := range unrouted {
		t.Errorf("%s is expected, but is not a route", route)
	}
}

func TestOutsidersCannotTellThatAProgramExists(t *testing.T) {
	w := newWalk(t)
	outsider := w.accounts["owner of another program"]
	browser, script := w.as(outsider), w.api(outsider)
	for route := range expectedAccess {
		if c := browser; strings.Contains(route, ":program") {
			if strings.Contains(route, " /api/") {
				c = script
			}
			w.try(c, route, "").wantStatus(http.StatusNotFound).wantNoText("Pump")
		}
	}
	browser.get(views.ProgramPath(999, "/team")).wantStatus(http.StatusNotFound)
}
