package web

import (
	"github.com/a-h/templ"

	"credence/domain/access"
	"credence/domain/program"
	"credence/views"
)

// fragmentKey names all that a part of the dashboard depends on, so that it is rendered once for all its readers.
type fragmentKey struct {
	part                     string
	programID, milestoneID   int64
	revision, index, pending int
	lens                     views.Lens
	today                    program.Date
	viewer, editor           bool
}

// dashboardShow only reads: whatever takes computation is at hand, or loads afterwards.
func (r *reviewer) dashboardShow(c *request) error {
	o, err := r.outlook(c)
	if err != nil {
		return err
	}
	d := views.Dashboard{
		Outlook: o, Reviewed: newestReviewed(c, o), Query: c.QueryParams(), Today: r.today(), Test: r.newPassFailForm(o.Revision),
	}
	if o.Index >= 0 {
		milestones, err := r.store.Milestones(c.ctx(), c.program.ID)
		if err != nil {
			return err
		}
		if d.Since, err = r.lastReview(c.ctx(), d.Reviewed, milestones); err != nil {
			return err
		}
		if findings, atHand := r.findings.Peek(keyOf(d.Reviewed)); atHand {
			d.Findings = &findings
		}
	}
	page := &sharedPage{known: r.fragments}
	d.Shared = func(part string, content templ.Component) templ.Component {
		return page.part(fragmentKey{
			part: part, programID: c.program.ID, milestoneID: d.Since.Milestone.ID, revision: o.Stamp().Number, index: o.Index, pending: o.Pending,
			lens: d.Reviewed.Lens, today: d.Today, viewer: c.role >= access.Viewer, editor: c.role >= access.Engineer && !c.program.Archived,
		}, content)
	}
	return page.send(c, views.DashboardPage(d))
}

// renderPart answers htmx with a part of a page, and a browser without script with a page of it.
func renderPart(c *request, title, tab string, part templ.Component) error {
	if c.partial() {
		return c.render(part)
	}
	return c.render(views.PartPage(title, tab, part))
}
