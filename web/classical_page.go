package web

import (
	"errors"
	"net/url"

	"credence/domain/planning"
	"credence/views"
)

func init() {
	register(func(s *Server) { s.get("/programs/:program/classical", viewers, s.classicalShow) })
}

func (s *Server) classicalShow(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	model := revision.Now
	method, _ := planning.Find("crow-amsaa")
	v := views.ClassicalView{
		Method:     method,
		History:    planning.TestHistory(model, model.Root.ID),
		TimeUnit:   string(revision.Program.TimeUnit),
		MethodPath: c.programPath("/methods/crow-amsaa?block=" + url.QueryEscape(string(model.Root.ID))),
	}
	v.PartTests = len(model.Trials) - len(v.History.Runs) - len(v.History.LeftOut)
	filling, err := v.History.Filling()
	if err != nil {
		v.Lacking = methodProblemText(err.Error())
		return c.render(views.ClassicalPage(v))
	}
	result, err := s.runMethod(c, method, filling.Inputs)
	if problems, refused := errors.AsType[planning.Refusal](err); refused {
		v.Lacking = methodProblemText(problems[0].Message)
		return c.render(views.ClassicalPage(v))
	}
	if err != nil {
		return err
	}
	v.Report, v.Notes = new(result.Explain()), filling.Notes
	return c.render(views.ClassicalPage(v))
}
