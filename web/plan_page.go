package web

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"time"

	"credence/domain/program"
	"credence/domain/steering"
	"credence/store"
	"credence/views"
	"credence/views/form"
	"credence/web/internal/memo"
)

// projectionPatience bounds the projections of one page, so that a plan too large to project can still be edited.
const projectionPatience = 45 * time.Second

// planner serves the planning pages, and keeps what is costly to work out for them.
type planner struct {
	*Server
	projections *memo.Table[planKey, *steering.Projection]
	rankings    *memo.Table[string, *views.Ranking]
	purchases   *memo.Table[planKey, *views.Purchases]
}

// planKey is all that a result depends on: the program's last step, the day, and the question as JSON.
type planKey struct {
	step, question string
	today          program.Date
	assume         steering.Assumption
}

func lastStepKey(t *program.Timeline) string { return t.Steps[len(t.Steps)-1].Key }

func newPlanKey[T []steering.Action | steering.Resources](t *program.Timeline, today program.Date, question T) (planKey, error) {
	written, err := json.Marshal(question)
	return planKey{step: lastStepKey(t), question: string(written), today: today}, err
}

func init() {
	register(func(s *Server) {
		p := &planner{
			Server: s, projections: memo.New[planKey, *steering.Projection](256),
			rankings: memo.New[string, *views.Ranking](16), purchases: memo.New[planKey, *views.Purchases](32),
		}
		const plan = "/programs/:program/plan"
		s.get(plan, viewers, func(c *request) error { return p.planRender(c, form.New(), c.QueryParam("scenario")) })
		s.post(plan+"/scenarios", engineers, p.scenarioCreate)
		s.post(plan+"/scenarios/:scenario", engineers, p.scenarioRename)
		s.post(plan+"/scenarios/:scenario/delete", engineers, s.scenarioRemove)
		s.get(plan+"/whatif", viewers, p.whatIfShow)
		s.get(plan+"/spend", viewers, func(c *request) error { return p.spendRender(c, nil, form.New()) })
		s.post(plan+"/spend", engineers, p.resourcesSave)
		s.post(plan+"/spend/rig", engineers, p.rigSave)
		s.post(plan+"/spend/adopt", engineers, p.spendAdopt)
		s.get(plan+"/route", viewers, p.routeShow)
		s.post(plan+"/route", engineers, p.routeAdopt)
	})
}

func scenarioPath(c *request, id int64) string { return c.programPath(views.ScenarioPath(id)) }

// scenarioIndex finds a scenario by its id as text, or returns -1.
func scenarioIndex(scenarios []store.Scenario, id string) int {
	return slices.IndexFunc(scenarios, func(s store.Scenario) bool { return strconv.FormatInt(s.ID, 10) == id })
}

func (p *planner) planRender(c *request, f *form.Form, selected string) error {
	outlook, err := p.briefOutlookOf(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	scenarios, err := p.store.Scenarios(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	v := views.GrowthPlan{Outlook: outlook, Form: f, Today: p.today(), Selected: max(scenarioIndex(scenarios, selected), 0), Assume: steering.AsPlanned}
	if c.QueryParam("assume") == string(steering.AsExpected) {
		v.Assume = steering.AsExpected
	}
	for _, scenario := range scenarios {
		v.Scenarios = append(v.Scenarios, views.NewProjected(outlook.Timeline, scenario))
	}
	if len(scenarios) > 0 && len(outlook.Now.WaitingFor()) == 0 {
		if err := p.heavy(c, func(ctx context.Context) error { return p.projectAll(ctx, &v) }); err != nil {
			return err
		}
	}
	return c.renderForm(f, views.GrowthPlanPage(v))
}

// projectAll starts with the selected scenario, and leaves out those that it has no time for.
func (p *planner) projectAll(ctx context.Context, v *views.GrowthPlan) error {
	ctx, cancel := context.WithTimeout(ctx, projectionPatience)
	defer cancel()
	situation, err := steering.Assess(ctx, p.engine, v.Timeline)
	for i := 0; err == nil && i < len(v.Scenarios); i++ {
		scenario := &v.Scenarios[(v.Selected+i)%len(v.Scenarios)]
		project := func(assume steering.Assumption) (*steering.Projection, error) {
			key, err := newPlanKey(v.Timeline, v.Today, scenario.OpenActions())
			if err != nil {
				return nil, err
			}
			key.assume = assume
			return p.projections.Get(ctx, key, func() (*steering.Projection, error) {
				return situation.Project(ctx, scenario.OpenActions(), assume, v.Today)
			})
		}
		planned, plannedErr := project(steering.AsPlanned)
		expected, expectedErr := project(steering.AsExpected)
		if err = errors.Join(plannedErr, expectedErr); err == nil {
			scenario.Planned, scenario.Expected = planned, expected
		}
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	return err
}

func (p *planner) scenarioCreate(c *request) error {
	scenarios, err := p.store.Scenarios(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	f := c.form()
	var actions []store.PlannedAction
	if original := scenarioIndex(scenarios, f.Text("copy")); original >= 0 {
		actions = scenarios[original].Actions
	} else if f.Has("copy") {
		f.Fail("copy", "That scenario has been deleted.")
		return p.planRender(c, f, "")
	}
	id, err := p.store.CreateScenario(c.ctx(), c.program.ID, f.Text("name"), actions...)
	if err := noteRefusal(f, err); err != nil {
		return err
	}
	if !f.Valid() {
		return p.planRender(c, f, "")
	}
	return c.done(scenarioPath(c, id), "The scenario was created.")
}

func (p *planner) scenarioRename(c *request) error {
	id, err := c.id("scenario")
	if err != nil {
		return err
	}
	f := c.form().Set("renaming", "on")
	if err := noteRefusal(f, p.store.RenameScenario(c.ctx(), c.program.ID, id, f.Text("name"))); err != nil {
		return err
	}
	if !f.Valid() {
		return p.planRender(c, f, c.Param("scenario"))
	}
	return c.done(scenarioPath(c, id), "The scenario was renamed.")
}

func (s *Server) scenarioRemove(c *request) error {
	id, err := c.id("scenario")
	if err != nil {
		return err
	}
	if err := s.store.RemoveScenario(c.ctx(), c.program.ID, id); err != nil {
		return err
	}
	return c.done(c.programPath("/plan"), "The scenario was deleted.")
}
