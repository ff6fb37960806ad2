package pages_test

import (
	"context"
	"io"
	"net/http"
	"sync"
	"testing"

	"github.com/a-h/templ"

	"credence/views"
	"credence/web/internal/app"
	"credence/web/internal/httpx"
	. "credence/web/internal/webtest"
)

const workingShown = `document.getElementById("working").checkVisibility()`

func pageOf(content string) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return views.Layout(views.Page{Title: "Slow"}).Render(templ.WithChildren(ctx, templ.Raw(content)), w)
	})
}

// slowSite has a page with that content. Its route /slow/answer waits for finish.
func slowSite(t *testing.T, content string, finish <-chan struct{}, setups ...func(*app.App)) *Browser {
	return NewSite(t, append(setups, func(s *app.App) {
		s.Get("/slow", httpx.Public, func(c *httpx.Request) error {
			return c.Render(pageOf(content))
		})
		s.Get("/slow/answer", httpx.Public, func(c *httpx.Request) error {
			select {
			case <-finish:
			case <-c.Ctx().Done():
			}
			if c.Partial() {
				return c.Render(templ.Raw("Done"))
			}
			return c.Render(pageOf("Done"))
		})
	})...).Browser()
}

func TestBrowserASlowPartShowsProgress(t *testing.T) {
	finish := make(chan struct{})
	b := slowSite(t, `<button hx-get="/slow/answer">Part</button>`, finish)
	b.Visit("/slow")
	b.Press("Part")
	b.WaitFor(workingShown)
	close(finish)
	b.WaitFor("!" + workingShown)
}

// The browser answers no question while it waits for a page, so the page itself reports the notice.
func TestBrowserASlowPageShowsProgress(t *testing.T) {
	finish := make(chan struct{})
	release := sync.OnceFunc(func() { close(finish) })
	b := slowSite(t, `<a href="/slow/answer">Link</a>`, finish, func(s *app.App) {
		s.Get("/slow/shown", httpx.Public, func(c *httpx.Request) error {
			release()
			return c.NoContent(http.StatusNoContent)
		})
	})
	b.Visit("/slow")
	Evaluate[bool](b, `(new MutationObserver(() => `+workingShown+` && fetch("/slow/shown"))
		.observe(document.getElementById("working"), {attributes: true}), true)`)
	b.Press("Link")
	b.WaitText("Done")
	Evaluate[bool](b, "(history.back(), true)")
	b.WaitFor(`location.pathname === "/slow" && !` + workingShown)
}

func TestBrowserADownloadLeavesNoProgressBehind(t *testing.T) {
	b := slowSite(t, `<form action="/slow/file"><button data-download>Save</button></form>`, nil, func(s *app.App) {
		// As with a download, the page stays and is not told.
		s.Get("/slow/file", httpx.Public, func(c *httpx.Request) error { return c.NoContent(http.StatusNoContent) })
	})
	b.Visit("/slow")
	b.Press("Save")
	if Evaluate[bool](b, `new Promise(resolve => setTimeout(() => resolve(`+workingShown+`), 1500))`) {
		t.Error("the notice is shown")
	}
}
