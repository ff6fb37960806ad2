package web

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"
)

const (
	defaultBodyLimit = 1 << 20
	// uploadLimit admits a 20 MB file and the form around it.
	uploadLimit = 21 << 20
)

type handler func(c *request) error

// route is what the router knows of a route besides its handler.
type route struct {
	rule          rule
	bodyLimit     int64
	whileArchived bool
}

type routeOption func(*route)

// bodyLimit replaces the default limit on the size of a request's body.
func bodyLimit(bytes int64) routeOption { return func(r *route) { r.bodyLimit = bytes } }

// whileArchived lets a route be posted to in an archived program: it leaves the program's record as it is.
func whileArchived(r *route) { r.whileArchived = true }

func (s *Server) get(path string, who rule, handle handler, options ...routeOption) {
	s.add(http.MethodGet, path, who, handle, options)
}

func (s *Server) post(path string, who rule, handle handler, options ...routeOption) {
	s.add(http.MethodPost, path, who, handle, options)
}

func (s *Server) add(method, path string, who rule, handle handler, options []routeOption) {
	r := route{rule: who, bodyLimit: defaultBodyLimit}
	for _, option := range options {
		option(&r)
	}
	if err := who.fits(method, path); err != nil {
		panic(fmt.Sprintf("route %s %s: %v", method, path, err))
	}
	for _, known := range s.echo.Routes() {
		if known.Method == method && known.Path == path {
			panic(fmt.Sprintf("route %s %s is declared twice", method, path))
		}
	}
	run := func(c echo.Context) error { return s.dispatch(handle, s.requestOf(c)) }
	if !isAPI(path) {
		// The API takes no cookies, so a foreign page cannot act through it.
		run = s.csrf(run)
	}
	s.echo.Add(method, path, func(c echo.Context) error {
		if err := s.admit(s.requestOf(c), r); err != nil {
			return err
		}
		if err := readBody(c, r.bodyLimit); err != nil {
			return err
		}
		return run(c)
	})
}

func isAPI(path string) bool { return strings.HasPrefix(path, "/api/") }

// readBody caps the body and, for a page, parses its form: left to Echo, a form cut short by the
// cap would reach the handler as an empty one.
func readBody(c echo.Context, limit int64) error {
	r := c.Request()
	if r.ContentLength > limit {
		return &http.MaxBytesError{Limit: limit}
	}
	r.Body = http.MaxBytesReader(c.Response(), r.Body, limit)
	if r.Method != http.MethodPost || isAPI(c.Path()) {
		return nil
	}
	err := r.ParseForm()
	if err == nil {
		// With this much memory allowed, no upload is spilled to a temporary file.
		err = r.ParseMultipartForm(limit)
	}
	if err == nil || errors.Is(err, http.ErrNotMultipart) {
		return nil
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return err
	}
	return refuse(http.StatusBadRequest, "The form did not arrive whole. Go back and send it again.")
}
