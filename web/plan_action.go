package web

import (
	"regexp"
	"strconv"

	"credence/domain/program"
	"credence/domain/steering"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

func init() {
	register(func(s *Server) {
		const plan = "/programs/:program/plan"
		s.get(plan+"/add", engineers, s.plannedNew)
		s.post(plan+"/add", engineers, s.plannedAdd)
		s.get(plan+"/actions/:action", engineers, s.plannedEdit)
		s.post(plan+"/actions/:action", engineers, s.plannedChange)
		s.post(plan+"/actions/:action/delete", engineers, s.plannedRemove)
	})
}

var plannedEventID = regexp.MustCompile(`^plan-[a-z0-9]{8}$`)

func (s *Server) plannedForm(c *request, f *form.Form) (views.PlanForm, *store.Revision, error) {
	revision, err := s.current(c)
	if err != nil {
		return views.PlanForm{}, nil, err
	}
	scenarios, err := s.store.Scenarios(c.ctx(), c.program.ID)
	return views.PlanForm{Timeline: revision.Timeline, Form: f, Scenarios: scenarios, Path: "/plan/add"}, revision, err
}

func (s *Server) plannedNew(c *request) error {
	f := c.form()
	v, _, err := s.plannedForm(c, f)
	if err != nil {
		return err
	}
	// The id comes with the form, so that sending it twice plans one action.
	f.Set("event", string(store.NewPlannedEventID()))
	setDefault(f, "age", planningAge(v.Timeline))
	setDefault(f, "failures", "0")
	setDefault(f, "date", string(program.DateOf(s.store.Now().AddDate(0, 1, 0))))
	if len(v.Scenarios) == 0 {
		setDefault(f, "name", "Main plan")
	} else {
		setDefault(f, "scenario", strconv.FormatInt(v.Scenarios[0].ID, 10))
	}
	return c.render(views.PlanFormPage(v))
}

func readAction(v views.PlanForm, revision *store.Revision) (steering.Action, error) {
	f := v.Form
	action := steering.Action{Date: program.DateOf(f.Date("date")), Title: f.Text("title")}
	if f.Error("date") == "" && action.Date < program.FromTheStart {
		f.Fail("date", "Enter a date from 1900 on.")
	}
	if v.IsFix() {
		action.Fix = new(readProposedFix(f, revision))
	} else {
		action.Test, action.Allowed = new(readProposedTest(f, &v.Program, views.AskTest)), f.IntOr("failures", 0)
	}
	if !f.Valid() {
		return action, nil
	}
	return action, noteSteering(f, action.Check(v.Timeline))
}

func (s *Server) plannedAdd(c *request) error {
	f := c.form()
	v, revision, err := s.plannedForm(c, f)
	if err != nil {
		return err
	}
	var planned store.PlannedAction
	if planned.Action, err = readAction(v, revision); err != nil {
		return err
	}
	if plannedEventID.MatchString(f.Text("event")) {
		planned.EventID = program.EventID(f.Text("event"))
	}
	switch scenario := scenarioIndex(v.Scenarios, f.Text("scenario")); {
	case !f.Valid():
	case scenario >= 0:
		planned.ScenarioID = v.Scenarios[scenario].ID
		err = s.store.AddPlannedAction(c.ctx(), c.program.ID, planned)
	case f.Has("scenario"):
		f.Fail("scenario", "That scenario has been deleted.")
	default:
		planned.ScenarioID, err = s.store.CreateScenario(c.ctx(), c.program.ID, f.Text("name"), planned)
	}
	if err := noteRefusal(f, err); err != nil {
		return err
	}
	if !f.Valid() {
		return c.renderInvalid(views.PlanFormPage(v))
	}
	return c.done(scenarioPath(c, planned.ScenarioID), "Added to the plan.")
}

// askedAction reads the request's action, and the program as it stands.
func (s *Server) askedAction(c *request) (store.PlannedAction, *store.Revision, error) {
	id, err := c.id("action")
	if err != nil {
		return store.PlannedAction{}, nil, err
	}
	planned, err := s.store.PlannedAction(c.ctx(), c.program.ID, id)
	if err != nil {
		return planned, nil, err
	}
	revision, err := s.current(c)
	return planned, revision, err
}

func alreadyRecorded(c *request, planned store.PlannedAction) error {
	return c.done(scenarioPath(c, planned.ScenarioID), "That already has its result, so nothing was changed. To change the result, correct it in the history.")
}

func (s *Server) plannedEdit(c *request) error {
	planned, revision, err := s.askedAction(c)
	if err != nil {
		return err
	}
	if revision.Event(planned.EventID) != nil {
		return alreadyRecorded(c, planned)
	}
	f := actionForm(revision.Timeline, planned.Action).Set("version", strconv.Itoa(planned.Version))
	return c.render(views.PlanFormPage(views.PlanForm{Timeline: revision.Timeline, Form: f, Path: views.PlannedPath(planned), Editing: true}))
}

func (s *Server) plannedChange(c *request) error {
	planned, revision, err := s.askedAction(c)
	if err != nil {
		return err
	}
	if revision.Event(planned.EventID) != nil {
		return alreadyRecorded(c, planned)
	}
	f, changed := c.form(), planned
	v := views.PlanForm{Timeline: revision.Timeline, Form: f, Path: views.PlannedPath(planned), Editing: true}
	changed.Version = f.Int("version")
	if changed.Action, err = readAction(v, revision); err != nil {
		return err
	}
	if f.Valid() {
		// Once they have been told of another's change, saving again goes through.
		f.Set("version", strconv.Itoa(planned.Version))
		if err := noteRefusal(f, s.store.ChangePlannedAction(c.ctx(), c.program.ID, changed)); err != nil {
			return err
		}
	}
	if !f.Valid() {
		return c.renderInvalid(views.PlanFormPage(v))
	}
	return c.done(scenarioPath(c, planned.ScenarioID), "The plan was changed.")
}

func (s *Server) plannedRemove(c *request) error {
	planned, _, err := s.askedAction(c)
	if err != nil {
		return err
	}
	if err := s.store.RemovePlannedAction(c.ctx(), c.program.ID, planned.ID); err != nil {
		return err
	}
	return c.done(scenarioPath(c, planned.ScenarioID), "Taken out of the plan.")
}
