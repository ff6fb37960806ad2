package web

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"credence/domain/elicitation"
	"credence/domain/estimate"
	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
	"credence/views/format"
)

// offerSources lists the other programs that the user may see, and loads the one in "from".
func (s *Server) offerSources(c *request, f *form.Form, page *views.ToolPage) error {
	programs, err := s.store.Programs(c.ctx(), c.user)
	if err != nil {
		return err
	}
	programs = slices.DeleteFunc(programs, func(p store.Program) bool { return p.ID == c.program.ID })
	if len(programs) == 0 && !f.Has("from") {
		return nil
	}
	if !f.Has("from") {
		f.Set("from", strconv.FormatInt(programs[0].ID, 10))
	}
	for _, p := range programs {
		id := strconv.FormatInt(p.ID, 10)
		page.Sources = append(page.Sources, views.Option{Value: id, Label: p.Name})
		if id == f.Text("from") {
			source, err := s.store.Current(c.ctx(), p.ID)
			if err != nil {
				return err
			}
			page.Source = source.Timeline
		}
	}
	if page.Source == nil {
		return errNotFound
	}
	if c.Request().Method == http.MethodGet {
		setDefault(f, "item", string(views.Addressed(page.Source.Now, page.On)))
		setDefault(f, "source_age", views.AgeLabel(&page.Program, nil))
	}
	return nil
}

func (s *Server) readCarryOver(c *request, f *form.Form, page *views.ToolPage) ([]program.Event, error) {
	if page.Source == nil {
		return nil, errNotFound
	}
	source, item := page.Source, program.Path(f.Required("item"))
	age, _ := readTime(f, &page.Program, "age")
	sourceAge, sourceLength := readTime(f, &source.Program, "source_age")
	relevance, reasoning := readInUnit(f, "relevance", estimate.Percent)/100, readReasoning(f)
	if !f.Valid() {
		return nil, nil
	}
	mode := page.Now.Mode(page.On)
	var known elicitation.Percentiles
	err := s.heavy(c, func(ctx context.Context) error {
		posterior, err := s.engine.Solve(ctx, source.Now)
		if err != nil {
			return err
		}
		known, err = elicitation.Carried(posterior, source.Now, item, sourceLength, mode != nil && mode.Kind == program.Manufacturing)
		noteFault(f, err, nil)
		return nil
	})
	if err != nil || !f.Valid() {
		return nil, err
	}
	widened, err := elicitation.Widen(known, relevance)
	if err != nil {
		noteFault(f, err, nil)
		return nil, nil
	}
	page.Carried = []elicitation.Percentiles{known, widened}
	note := fmt.Sprintf("Carried over from %s in %s, at %s, as it stood on %s, with a relevance of %s.",
		views.ItemLabel(source, item), source.Program.Name, views.AgeLabel(&source.Program, &sourceAge), views.DateLabel(s.today()), format.Percent(relevance))
	if reasoning != "" {
		note = reasoning + "\n" + note
	}
	return []program.Event{{
		Type: program.EventEstimate, On: page.On, Expert: "Carried over", Source: source.Program.Name, Note: note, Age: &age, Range: new(widened.Range()),
	}}, nil
}
