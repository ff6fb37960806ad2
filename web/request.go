package web

import (
	"bytes"
	"context"
	"errors"
	"mime"
	"net/http"
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"credence/domain/access"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

// request is one request, with what its route's rule found out about the caller.
type request struct {
	echo.Context
	server  *Server
	user    store.User    // zero unless signed in
	program store.Program // of :program, or of the link
	role    access.Role   // in the program of :program
	link    store.Link    // of :secret
}

const requestKey = "credence.request"

func (s *Server) requestOf(c echo.Context) *request {
	known, ok := c.Get(requestKey).(*request)
	if !ok {
		known = &request{Context: c, server: s}
		c.Set(requestKey, known)
	}
	return known
}

func (c *request) ctx() context.Context { return c.Request().Context() }

func (c *request) signedIn() bool { return c.user.ID != 0 }

// partial reports whether htmx asked, and so wants a fragment and not a page.
func (c *request) partial() bool { return c.Request().Header.Get("HX-Request") == "true" }

// id reads a numeric path parameter.
func (c *request) id(name string) (int64, error) {
	id, err := strconv.ParseInt(c.Param(name), 10, 64)
	if err != nil {
		return 0, errNotFound
	}
	return id, nil
}

// form returns the posted form, or the query of a GET.
func (c *request) form() *form.Form {
	if c.Request().Method == http.MethodGet {
		return form.From(c.QueryParams())
	}
	return form.From(c.Request().PostForm)
}

// programPath is the address of a page of the request's program.
func (c *request) programPath(rest string) string { return views.ProgramPath(c.program.ID, rest) }

// absoluteURL turns a path into a link that can be passed on.
func (c *request) absoluteURL(path string) string { return c.server.origin(c.Request().Host) + path }

// render answers with a page or a fragment.
func (c *request) render(view templ.Component) error { return c.renderStatus(http.StatusOK, view) }

// renderInvalid answers with a form that shows its problems.
func (c *request) renderInvalid(view templ.Component) error {
	return c.renderStatus(http.StatusUnprocessableEntity, view)
}

// renderForm is render if f is valid, and renderInvalid if not.
func (c *request) renderForm(f *form.Form, view templ.Component) error {
	if !f.Valid() {
		return c.renderInvalid(view)
	}
	return c.render(view)
}

// renderStatus renders in full before it writes, so a fault gives an error page and not half a page.
func (c *request) renderStatus(status int, view templ.Component) error {
	var page bytes.Buffer
	if err := view.Render(views.WithFrame(c.ctx(), c.frame()), &page); err != nil {
		return err
	}
	return c.HTMLBlob(status, page.Bytes())
}

func (c *request) frame() views.Frame {
	token, _ := c.Get(csrfKey).(string)
	frame := views.Frame{Path: c.Request().URL.Path, UserName: c.user.Name, Admin: c.user.Admin, CSRF: token}
	if !c.partial() {
		frame.Flash = c.takeFlash()
	}
	if p := c.program; p.ID != 0 {
		frame.Program = views.ProgramFrame{ID: p.ID, Name: p.Name, Role: c.role, Archived: p.Archived, Example: p.Example}
	}
	return frame
}

// redirect sends the browser to another page, whether or not htmx asked.
func (c *request) redirect(path string) error {
	if c.partial() {
		c.Response().Header().Set("HX-Redirect", path)
		return c.NoContent(http.StatusNoContent)
	}
	return c.Redirect(http.StatusSeeOther, path)
}

// done redirects to a page that opens with a confirmation.
func (c *request) done(path, confirmation string) error {
	c.setFlash(confirmation)
	return c.redirect(path)
}

// download answers with a file to save. The name may be a user's text.
func (c *request) download(name, contentType string, content []byte) error {
	c.Response().Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	return c.Blob(http.StatusOK, contentType, content)
}

// noteRefusal puts the store's refusal of some input on the form, by its field. It returns any other error.
func noteRefusal(f *form.Form, err error) error {
	if refusal, ok := errors.AsType[*store.Error](err); ok && (refusal.Code == store.Invalid || refusal.Code == store.Conflict) {
		f.Fail(refusal.Field, refusal.Message)
		return nil
	}
	return err
}
