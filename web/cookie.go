package web

import (
	"encoding/base64"
	"net/http"
	"strings"
	"time"
)

const (
	sessionCookie   = "credence_session"
	dashboardCookie = "credence_dashboard"
	flashCookie     = "credence_flash"
	csrfCookie      = "credence_csrf"

	maxFlashBytes = 1000
)

func (c *request) cookie(name string) string {
	cookie, err := c.Cookie(name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (c *request) setCookie(name, value, path string, lifetime time.Duration) {
	c.SetCookie(&http.Cookie{
		Name: name, Value: value, Path: path, MaxAge: int(lifetime.Seconds()),
		HttpOnly: true, Secure: c.server.secure(), SameSite: http.SameSiteLaxMode,
	})
}

func (c *request) clearCookie(name string) { c.setCookie(name, "", "/", -time.Second) }

func (c *request) setFlash(message string) {
	if len(message) > maxFlashBytes {
		message = strings.ToValidUTF8(message[:maxFlashBytes], "") + "…"
	}
	c.setCookie(flashCookie, base64.RawURLEncoding.EncodeToString([]byte(message)), "/", time.Minute)
}

func (c *request) takeFlash() string {
	message, err := base64.RawURLEncoding.DecodeString(c.cookie(flashCookie))
	if err != nil || len(message) == 0 {
		return ""
	}
	c.clearCookie(flashCookie)
	return string(message)
}
