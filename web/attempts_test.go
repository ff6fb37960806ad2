package web

import (
	"fmt"
	"net/http"
	"testing"
	"time"
)

func TestWrongPasswordsAreLimited(t *testing.T) {
	s := newSite(t)
	user := s.user("lead")
	s.user("other")
	c := s.stranger()
	for i := range 10 {
		// No proxy is trusted, so this header changes nothing.
		c.with("X-Forwarded-For", fmt.Sprintf("192.0.2.%d", i)).signIn("Lead", "a guess").wantStatus(http.StatusUnprocessableEntity)
	}
	c.signIn("lead", testPassword).wantStatus(http.StatusTooManyRequests).wantText("Wait 15 minutes")
	s.as(user).post("/account/password", "current", testPassword, "password", otherPassword).wantStatus(http.StatusTooManyRequests)
	s.stranger().signIn("other", testPassword).wantStatus(http.StatusSeeOther)
	s.wait(16 * time.Minute)
	c.signIn("lead", testPassword).wantStatus(http.StatusSeeOther)
}

func TestBehindAProxyEachClientHasItsOwnLimit(t *testing.T) {
	s := newSiteWith(t, Config{TrustedProxies: []string{"127.0.0.1"}})
	s.user("lead")
	for i := range 10 {
		// The proxy appends the address that it saw to whatever the client claimed.
		s.stranger().with("X-Forwarded-For", fmt.Sprintf("198.51.100.%d, 192.0.2.1", i)).signIn("lead", "a guess")
	}
	s.stranger().with("X-Forwarded-For", "192.0.2.1").signIn("lead", testPassword).wantStatus(http.StatusTooManyRequests)
	s.stranger().with("X-Forwarded-For", "192.0.2.2").signIn("lead", testPassword).wantStatus(http.StatusSeeOther)
}

func TestAttemptLimits(t *testing.T) {
	for name, test := range map[string]struct {
		attempt func(i int) (name, address string)
		allowed int
	}{
		"many names":       {func(i int) (string, string) { return fmt.Sprint("user", i), "192.0.2.1" }, 50},
		"many addresses":   {func(i int) (string, string) { return "lead", fmt.Sprint("192.0.2.", i) }, 100},
		"one IPv6 network": {func(i int) (string, string) { return "lead", fmt.Sprint("2001:db8::", i) }, 10},
	} {
		limiter, now, allowed := newAttemptLimiter(), time.Now(), 0
		for i := range 200 {
			if limiter.begin(attemptLimits(test.attempt(i)), now) {
				allowed++
			}
		}
		if allowed != test.allowed {
			t.Errorf("%s: %d attempts allowed, want %d", name, allowed, test.allowed)
		}
	}
	limiter, limits := newAttemptLimiter(), attemptLimits("lead", "192.0.2.1")
	for range 200 {
		if !limiter.begin(limits, time.Now()) {
			t.Fatal("correct passwords were counted")
		}
		limiter.succeeded(limits)
	}
}
