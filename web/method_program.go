package web

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"credence/domain/planning"
	"credence/domain/program"
	"credence/domain/steering"
	"credence/store"
	"credence/views"
	"credence/views/form"
	"credence/views/format"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/methods", viewers, s.methodProgramIndex)
		s.get("/programs/:program/methods/:name", viewers, s.methodProgramShow)
		s.post("/programs/:program/methods/:name", viewers, s.methodProgramShow, whileArchived) // for inputs too long for a URL
		s.post("/programs/:program/methods/:name/save", engineers, s.methodSave)
		s.get("/programs/:program/methods/saved/:result", viewers, s.methodSavedShow)
		s.post("/programs/:program/methods/saved/:result/remove", engineers, s.methodSavedRemove)
	})
}

func (s *Server) methodProgramIndex(c *request) error {
	saved, err := s.store.MethodResults(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	return c.render(views.MethodProgramIndexPage(saved))
}

func (s *Server) methodProgramShow(c *request) error {
	method, err := requestedMethod(c)
	if err != nil {
		return err
	}
	v, err := s.methodInProgram(c, method, c.form())
	if err != nil {
		return err
	}
	if v.Report == nil && !v.Program.Filled {
		return c.renderInvalid(views.MethodPage(v))
	}
	return c.render(views.MethodPage(v))
}

// methodInProgram answers what the form holds: typed inputs, or else a block or tests to fill
// them from, or else nothing, for the worked example.
func (s *Server) methodInProgram(c *request, method planning.Calculator, f *form.Form) (views.MethodView, error) {
	o, err := s.outlook(c)
	if err != nil {
		return views.MethodView{}, err
	}
	v := views.MethodView{Method: method, Form: f, Program: methodChoices(o, method, f)}
	typed := hasMethodInputs(v)
	allotted, err := s.allotted(c, o, v)
	if err != nil {
		return v, err
	}
	filling, block, refusal := fillMethod(o, v, allotted)
	v.Program.Notes = filling.Notes
	switch {
	case typed:
	case len(v.Program.Sources) == 0:
		if err := openExample(&v); err != nil {
			return v, err
		}
	case refusal != nil:
		v.Program.Refusal, v.Program.Filled = "Nothing could be filled in: "+refusal.Error()+".", true
		return v, nil
	default:
		setMethodInputs(f, filling.Inputs)
		v.Program.Filled = true
	}
	if err := s.answerMethod(c, &v); err != nil {
		return v, err
	}
	if v.Report != nil && v.Report.Test != nil && v.Example == nil && block != nil {
		v.Program.PlanURL, v.Program.PlanText = methodPlanLink(c, o, method, *v.Report.Test, block)
	}
	return v, nil
}

func methodPlanLink(c *request, o views.Outlook, method planning.Calculator, test planning.Test, block *program.Node) (link, text string) {
	age := cmp.Or(test.Age, steering.AgeOf(o.Now))
	query := url.Values{
		"on":       {string(block.ID)},
		"units":    {strconv.FormatInt(test.Units, 10)},
		"age":      {strconv.FormatFloat(age, 'g', 12, 64)},
		"failures": {strconv.FormatInt(test.Failures, 10)},
		"title":    {method.Title},
	}
	return c.programPath("/plan/add?" + query.Encode()), fmt.Sprintf("%s: %s for %s, with %s.", block.Label(),
		format.Plural(test.Units, "unit", "units"), views.TimeLabel(&o.Program, age), format.Plural(test.Failures, "failure", "failures"))
}

// methodSave works the answer out again, so that what is kept is never a sentence that a form sent.
func (s *Server) methodSave(c *request) error {
	method, err := requestedMethod(c)
	if err != nil {
		return err
	}
	posted := c.form()
	query, err := url.ParseQuery(posted.Text("inputs"))
	if err != nil || len(query) == 0 {
		return refuse(http.StatusBadRequest, "There is no result to save. Work one out first.")
	}
	v, err := s.methodInProgram(c, method, form.From(query).Set("title", posted.Raw("title")))
	if err != nil {
		return err
	}
	if v.Report != nil {
		result := store.MethodResult{Method: method.Name, Title: cmp.Or(posted.Text("title"), method.Title), Inputs: v.Query, Answer: v.Report.Answer}
		if err := noteRefusal(v.Form, s.store.SaveMethodResult(c.ctx(), c.program.ID, c.user.ID, result)); err != nil {
			return err
		}
	}
	if v.Report == nil || !v.Form.Valid() {
		return c.renderInvalid(views.MethodPage(v))
	}
	return c.done(c.programPath("/methods"), "The result is saved.")
}

func (s *Server) methodSavedShow(c *request) error {
	id, err := c.id("result")
	if err != nil {
		return err
	}
	saved, err := s.store.MethodResult(c.ctx(), c.program.ID, id)
	if err != nil {
		return err
	}
	method, known := planning.Find(saved.Method)
	query, err := url.ParseQuery(saved.Inputs)
	if err != nil || !known {
		return fmt.Errorf("saved result %d of method %q cannot be read", id, saved.Method)
	}
	v, err := s.methodInProgram(c, method, form.From(query))
	if err != nil {
		return err
	}
	v.Program.Notes = nil // they would describe the program as it is now
	return c.render(views.MethodSavedPage(v, saved))
}

func (s *Server) methodSavedRemove(c *request) error {
	id, err := c.id("result")
	if err != nil {
		return err
	}
	if err := s.store.RemoveMethodResult(c.ctx(), c.program.ID, id); err != nil {
		return err
	}
	return c.done(c.programPath("/methods"), "The saved result is removed.")
}
