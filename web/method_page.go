package web

import (
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"credence/domain/planning"
	"credence/views"
	"credence/views/form"
)

func init() {
	register(func(s *Server) {
		s.get("/methods", signedIn, func(c *request) error { return c.render(views.MethodIndexPage()) })
		s.get("/methods/:name", signedIn, s.methodShow)
		s.post("/methods/:name", signedIn, s.methodShow) // for inputs too long for a URL
	})
}

func requestedMethod(c *request) (planning.Calculator, error) {
	method, ok := planning.Find(c.Param("name"))
	if !ok {
		return method, errNotFound
	}
	return method, nil
}

func (s *Server) methodShow(c *request) error {
	method, err := requestedMethod(c)
	if err != nil {
		return err
	}
	v := views.MethodView{Method: method, Form: c.form()}
	if !hasMethodInputs(v) {
		if err := openExample(&v); err != nil {
			return err
		}
	}
	if err := s.answerMethod(c, &v); err != nil {
		return err
	}
	if v.Report == nil {
		return c.renderInvalid(views.MethodPage(v))
	}
	return c.render(views.MethodPage(v))
}

// hasMethodInputs tells a form that was sent, even an empty one, from a first visit.
func hasMethodInputs(v views.MethodView) bool {
	return slices.ContainsFunc(v.Method.Fields, func(field planning.Field) bool { return v.Form.All(field.Name) != nil })
}

func openExample(v *views.MethodView) error {
	number := v.Form.IntOr("example", 1)
	if number < 1 || number > len(v.Method.Examples) {
		return errNotFound
	}
	v.Example = &v.Method.Examples[number-1]
	setMethodInputs(v.Form, v.Example.Inputs)
	return nil
}

func setMethodInputs(f *form.Form, inputs planning.Inputs) {
	for name, text := range inputs {
		f.Set(name, text)
	}
}

// answerMethod runs the method on the view's form, and gives it a report or the form its problems.
func (s *Server) answerMethod(c *request, v *views.MethodView) error {
	inputs, query := planning.Inputs{}, url.Values{}
	for _, field := range v.Method.Fields {
		if text := v.Form.Text(field.Name); text != "" {
			inputs[field.Name] = text
			query.Set(field.Name, text)
		}
	}
	result, err := s.runMethod(c, v.Method, inputs)
	if problems, refused := errors.AsType[planning.Refusal](err); refused {
		for _, problem := range problems {
			v.Form.Fail(problem.Field, methodProblemText(problem.Message))
		}
		return nil
	}
	if err != nil {
		return err
	}
	path := "/methods/" + v.Method.Name
	if v.Program != nil {
		path = c.programPath(path)
		for _, source := range v.Program.Sources {
			query.Set(source, v.Form.Text(source))
		}
	}
	v.Report, v.Query = new(result.Explain()), query.Encode()
	if len(v.Query) <= views.MaxMethodQuery {
		v.Link = c.absoluteURL(path + "?" + v.Query)
	}
	return nil
}

// methodProblemText makes a sentence of a message that was worded to follow its field's name.
func methodProblemText(message string) string {
	switch first, _, _ := strings.Cut(message, " "); first {
	case "is", "must", "needs", "holds", "belongs", "cannot":
		message = "this " + message
	}
	return views.Sentence(message)
}

func (s *Server) runMethod(c *request, method planning.Calculator, inputs planning.Inputs) (result planning.Result, err error) {
	err = s.heavy(c, func(context.Context) (err error) {
		result, err = method.Run(inputs)
		return err
	})
	return result, err
}
