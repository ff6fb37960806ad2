package web

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/url"
	"path"
	"strings"

	"credence/domain/preview"
	"credence/domain/program"
	"credence/store"
	"credence/store/sheet"
	"credence/views"
	"credence/views/form"
	"credence/views/sheets"
)

// sheetPages are the pages that read an uploaded sheet.
type sheetPages struct {
	*Server
	uploads *uploads
}

func init() {
	register(func(s *Server) {
		pages := sheetPages{s, &uploads{}}
		s.get("/programs/:program/import", engineers, pages.importStart)
		s.post("/programs/:program/import", engineers, pages.importUpload, bodyLimit(uploadLimit))
		s.get("/programs/:program/import/review", engineers, pages.importReview)
		s.post("/programs/:program/import/review", engineers, pages.importReview)
		s.get("/programs/:program/import/templates/:file", engineers, s.importTemplate)
		s.get("/weibull", signedIn, pages.weibullShow)
		s.post("/weibull", signedIn, pages.weibullUpload, bodyLimit(uploadLimit))
	})
}

func sheetKind(f *form.Form) sheet.Kind {
	setDefault(f, "kind", string(sheet.LifeData))
	return form.OneOf(f, "kind", sheet.LifeData, sheet.TestLog, sheet.PartsList)
}

func (s sheetPages) importStart(c *request) error {
	f := c.form()
	sheetKind(f)
	return c.render(sheets.ImportStart(f))
}

func (s sheetPages) importUpload(c *request) error {
	f := c.form()
	kind := sheetKind(f)
	token, err := s.uploads.receive(c, f)
	if err != nil {
		return err
	}
	if !f.Valid() {
		return c.renderInvalid(sheets.ImportStart(f))
	}
	query := url.Values{"upload": {token}, "kind": {string(kind)}, "on": {f.Text("on")}}
	return c.redirect(c.programPath("/import/review?" + query.Encode()))
}

// importReview shows what a sheet would record and, once that very reading has been seen, records it.
func (s sheetPages) importReview(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f, posted := c.form(), len(c.Request().PostForm) > 0
	if !posted {
		f = s.newEventForm(c, revision)
	}
	file, held := s.uploads.find(c.user.ID, f.Text("upload"), s.store.Now())
	review := sheets.Import{Reading: sheets.Reading{Token: f.Text("upload"), Name: file.Name}, Kind: sheetKind(f), Before: revision.Timeline}
	if !held && c.partial() {
		return c.redirect(c.programPath("/import/review"))
	} else if !held {
		f.Fail("", uploadGone)
		return c.renderInvalid(sheets.ImportStart(f))
	}
	to := s.importDestination(c, f, revision)
	options := sheetCorrections(c, f, review.Kind)
	err = s.heavy(c, func(context.Context) (err error) {
		if review.Table, err = sheet.Read(file, review.Kind, options); err == nil && f.Valid() {
			review.Events, review.After, err = review.Table.Events(to)
		}
		review.Problems = sheetProblems(err)
		return nil
	})
	if err != nil {
		return err
	}

	reading := fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, review.Kind, to.Defaults.On, to.Defaults.Covers, options, len(review.Events))))
	if posted && f.Has("import") && review.After != nil && !review.Waiting() {
		if f.Text("shown") != reading {
			f.Fail("", "Your changes altered how the sheet is read, so nothing was recorded yet. Check what will be recorded, then import.")
		}
		// Repeats were looked for in this revision, so a later one needs another look.
		change := store.Change{Events: review.Events, Seen: new(len(revision.Program.Events))}
		appended, err := s.recordForm(c, f, change, func(int, string) string { return "" })
		switch {
		case err != nil:
			return err
		case f.Valid() && len(appended.Events) == 0:
			return c.done(c.programPath(""), confirmation(appended))
		case f.Valid():
			return c.done(c.programPath(""), review.Confirmation())
		}
	}
	f.Set("shown", reading)
	if review.After != nil {
		review.Preview = &views.Preview{Proposal: preview.Proposal{Before: revision.Timeline, After: review.After}}
		if review.EffectAsked = asksPreview(f); review.EffectAsked {
			if err := s.addEffect(c, review.Preview); err != nil {
				return err
			}
		}
	}
	if f.Text("action") == "live" {
		return c.render(sheets.ImportEffect(review))
	}
	if review.Kind != sheet.PartsList && review.After != nil {
		if review.Unlikely, err = s.unlikelyTests(c, review.Preview.Proposal); err != nil {
			return err
		}
	}
	view := sheets.ImportPage(f, review)
	if c.partial() {
		view = sheets.ImportReview(f, review)
	}
	if !f.Valid() {
		return c.renderInvalid(view)
	}
	return c.render(view)
}

// unlikelyTests catches a misreading that no rule can: swapped states, a wrong unit, the wrong block.
// It is only advice, so tests that are slow to judge go unjudged.
func (s *Server) unlikelyTests(c *request, proposal preview.Proposal) (unlikely []preview.UnlikelyTest, err error) {
	err = s.heavy(c, func(ctx context.Context) (err error) {
		brief, cancel := context.WithTimeout(ctx, snapshotPatience)
		defer cancel()
		if unlikely, err = proposal.UnlikelyTests(brief, s.engine); brief.Err() != nil {
			return ctx.Err()
		}
		return err
	})
	return unlikely, err
}

func (s *Server) importDestination(c *request, f *form.Form, revision *store.Revision) sheet.Destination {
	block, _ := program.Path(f.Text("on")).Split()
	if revision.Now.Block(block) == nil {
		if block != "" {
			f.Fail("on", "That block is not in the diagram. Choose another.")
		}
		block = revision.Now.Root.ID
	}
	f.Set("on", string(block))
	defaults := s.readEventBasics(c, f, "")
	if f.Has("acceleration") {
		defaults.Acceleration = new(f.Number("acceleration"))
	}
	defaults.Relevance, defaults.Covers = readRelevance(f), readAll[program.Path](f, "covers")
	return sheet.Destination{Timeline: revision.Timeline, Defaults: defaults, Latest: program.DateOf(s.store.Now().AddDate(0, 0, 1))}
}

func (s *Server) importTemplate(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	extension := path.Ext(c.Param("file"))
	kind := sheet.Kind(strings.TrimSuffix(c.Param("file"), extension))
	if kind.Roles() == nil {
		return errNotFound
	}
	template := kind.Template(&revision.Program)
	return downloadTables(c, template.Name+" template", extension, template)
}
