package web

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"mime"
	"net/http"
	"strings"
	"testing"

	"credence/static"
	"credence/store"
)

func TestCSRFByFetchMetadata(t *testing.T) {
	s := newSite(t)
	c := s.as(s.user("lead"))
	for site, status := range map[string]int{"same-origin": http.StatusOK, "same-site": http.StatusForbidden, "cross-site": http.StatusForbidden} {
		c.with("Sec-Fetch-Site", site).post("/account/tokens", "label", "From "+site).wantStatus(status)
	}
	c.get("/account").wantText("From same-origin").wantNoText("From same-site", "From cross-site")
}

// Browsers send no fetch metadata over plain HTTP to another machine.
func TestCSRFByToken(t *testing.T) {
	s := newSite(t)
	user := s.user("lead")
	c := s.as(user).with("Sec-Fetch-Site", "")
	token := c.get("/account").value("_csrf")
	foreign := s.as(user).with("Sec-Fetch-Site", "").get("/account").value("_csrf")

	c.post("/account/tokens", "label", "Refused").wantStatus(http.StatusForbidden).wantText("Reload the page")
	c.post("/account/tokens", "label", "Refused", "_csrf", foreign).wantStatus(http.StatusForbidden)
	c.post("/account/tokens", "label", "By field", "_csrf", token).wantStatus(http.StatusOK)
	c.with("X-CSRF-Token", token).post("/account/tokens", "label", "By header").wantStatus(http.StatusOK)
	c.upload("/account/tokens", "file", "a.txt", nil, "label", "By upload", "_csrf", token).wantStatus(http.StatusOK)
	c.get("/account").wantText("By field", "By header", "By upload").wantNoText("Refused")

	// An error page has a working sign-out button too.
	c.post("/logout", "_csrf", c.get("/nowhere").value("_csrf")).wantStatus(http.StatusSeeOther)
}

func TestOversizeBodies(t *testing.T) {
	s := newSite(t, func(s *Server) {
		accept := func(c *request) error { return c.NoContent(http.StatusNoContent) }
		s.post("/small", public, accept)
		s.post("/large", public, accept, bodyLimit(uploadLimit))
		s.post("/api/v1/read", public, func(c *request) error {
			_, err := io.ReadAll(c.Request().Body)
			return err
		})
	})
	c := s.stranger()
	const form = "application/x-www-form-urlencoded"
	over := "note=" + strings.Repeat("x", 1<<20)
	withoutLength := func(body string) io.Reader { return io.MultiReader(strings.NewReader(body)) }

	c.send(http.MethodPost, "/small", form, strings.NewReader(over[:1<<20])).wantStatus(http.StatusNoContent)
	c.send(http.MethodPost, "/small", form, strings.NewReader(over)).wantStatus(http.StatusRequestEntityTooLarge).wantText("Too large", "1 MB")
	c.send(http.MethodPost, "/small", form, withoutLength(over)).wantStatus(http.StatusRequestEntityTooLarge)
	part := "--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"f\"\r\n\r\n"
	c.send(http.MethodPost, "/small", "multipart/form-data; boundary=b", withoutLength(part+over)).wantStatus(http.StatusRequestEntityTooLarge)
	c.send(http.MethodPost, "/small", "multipart/form-data; boundary=b", withoutLength(part+"cut short")).wantStatus(http.StatusBadRequest)
	c.send(http.MethodPost, "/api/v1/read", "application/json", withoutLength(over)).wantStatus(http.StatusRequestEntityTooLarge).wantText(`{"error":`)

	c.upload("/large", "file", "log.csv", bytes.Repeat([]byte("x"), 20<<20)).wantStatus(http.StatusNoContent)
	c.upload("/large", "file", "log.csv", bytes.Repeat([]byte("x"), 21<<20)).wantStatus(http.StatusRequestEntityTooLarge).wantText("20 MB")
}

func TestErrorsReachEachCallerInItsOwnTerms(t *testing.T) {
	s := newSite(t, func(s *Server) {
		for _, root := range []string{"", "/api/v1"} {
			s.get(root+"/fault", public, func(*request) error { return errors.New("private detail") })
			s.get(root+"/panic", public, func(*request) error { panic("private detail") })
			s.get(root+"/clash", public, func(*request) error { return store.Errorf(store.Conflict, "Taken.") })
		}
	})
	c := s.stranger()
	for path, status := range map[string]int{"/fault": 500, "/panic": 500, "/clash": 409, "/nowhere": 404} {
		var answer apiError
		c.get("/api/v1" + path).wantStatus(status).wantNoText("private detail").decode(&answer)
		c.get(path).wantStatus(status).wantText("Credence", answer.Error)
		if toast := c.htmx().get(path).wantStatus(status).body; toast != answer.Error || toast == "" {
			t.Errorf("%s: htmx got %q, the API %q", path, toast, answer.Error)
		}
	}
	if logged := strings.Count(s.logs.String(), "private detail"); logged != 6 {
		t.Errorf("%d of 6 faults were logged", logged)
	}
	c.htmx().get("/account").wantStatus(http.StatusUnauthorized).wantText("signed out")
}

func TestHeadersAndAssets(t *testing.T) {
	c := newSite(t).stranger()
	c.send(http.MethodHead, "/healthz", "", nil).wantStatus(http.StatusOK)
	for _, path := range []string{"/login", "/nowhere"} {
		header := c.get(path).header
		policy := header.Get("Content-Security-Policy")
		if !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") || header.Get("Cache-Control") != "no-store" {
			t.Errorf("%s: %v", path, header)
		}
	}
	asset := c.with("Accept-Encoding", "gzip").get(static.ECharts.URL).wantStatus(http.StatusOK)
	if !strings.Contains(asset.header.Get("Cache-Control"), "immutable") || asset.header.Get("Set-Cookie") != "" || len(asset.body) > len(static.ECharts.Content)/2 {
		t.Errorf("%d bytes with %v", len(asset.body), asset.header)
	}
	c.get("/static/outdated/credence.css").wantStatus(http.StatusNotFound)
}

func TestCookieFlagsAndLinksFollowTheBaseURL(t *testing.T) {
	for _, base := range []string{"", "https://credence.example.com"} {
		s := newSiteWith(t, Config{BaseURL: base})
		admin := s.admin("administrator")
		signedIn := s.stranger().signIn(admin.Name, testPassword)
		for _, r := range []*reply{signedIn, s.stranger().with("Sec-Fetch-Site", "").get("/login")} {
			cookie := must(http.ParseSetCookie(r.header.Get("Set-Cookie")))(t)
			if !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Secure != (base != "") {
				t.Errorf("base %q: %v", base, cookie)
			}
		}
		if strict := signedIn.header.Get("Strict-Transport-Security") != ""; strict != (base != "") {
			t.Errorf("base %q: HSTS is %v", base, strict)
		}
		if link := s.as(admin).post("/admin/invitations", "label", "Deputy").value("Link"); !strings.HasPrefix(link, cmp.Or(base, s.url)+"/join/") {
			t.Errorf("base %q: link %s", base, link)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, config := range []Config{
		{BaseURL: "credence.example.com"}, {BaseURL: "https://example.com/credence"}, {BaseURL: "ftp://example.com"},
		{TrustedProxies: []string{"proxy"}},
	} {
		if _, err := New(nil, config); err == nil {
			t.Errorf("%+v was accepted", config)
		}
	}
}

func TestRuleMustFitItsRoute(t *testing.T) {
	for route, who := range map[string]rule{
		"GET /page":                     {},
		"GET /programs/:program/page":   signedIn,
		"GET /page/:secret":             public,
		"POST /programs/:program/page":  guests,
		"GET /api/v1/programs/:program": guests,
		"GET /outside/any/program":      viewers,
	} {
		if method, path, _ := strings.Cut(route, " "); who.fits(method, path) == nil {
			t.Errorf("%s was allowed the rule %+v", route, who)
		}
	}
}

func TestDownloadNameStaysText(t *testing.T) {
	const name = "Pumpe \"ü\"; a=b\r\nX-Injected: yes.csv"
	s := newSite(t, func(s *Server) {
		s.get("/file", public, func(c *request) error { return c.download(name, "text/csv", nil) })
	})
	_, parameters, err := mime.ParseMediaType(s.stranger().get("/file").header.Get("Content-Disposition"))
	if err != nil || parameters["filename"] != name {
		t.Errorf("%q, %v", parameters, err)
	}
}
