package web

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"credence/domain/access"
	"credence/domain/program"
	"credence/store"
)

func init() {
	const plan = " /programs/:program/plan"
	expectAccess(forViewers, "GET"+plan, "GET"+plan+"/whatif", "GET"+plan+"/spend", "GET"+plan+"/route")
	expectAccess(forEngineers,
		"GET"+plan+"/add", "POST"+plan+"/add", "GET"+plan+"/actions/:action", "POST"+plan+"/actions/:action", "POST"+plan+"/actions/:action/delete",
		"POST"+plan+"/scenarios", "POST"+plan+"/scenarios/:scenario", "POST"+plan+"/scenarios/:scenario/delete",
		"POST"+plan+"/spend", "POST"+plan+"/spend/rig", "POST"+plan+"/spend/adopt", "POST"+plan+"/route",
		"GET /programs/:program/record/planned/:action/:form", "POST /programs/:program/record/planned/:action/:form")
}

// plannedPump has a reliability of Beta(48, 2) at 12 months, so it is 71% sure of its target. With
// no failure in n more units that is 1 − 0.95^m·(1 + 0.05·m), where m = 48 + n.
const plannedPump = `{"format": 1, "name": "Pump", "time_unit": "months", "ages": [12], "target": {"reliability": 0.95, "date": "2150-06-01"},
	"diagram": {"id": "pump", "name": "Pump", "kind": "component", "modes": [{"id": "seal", "name": "Seal leak", "kind": "design", "slope": 1}]},
	"events": [{"date": "2025-01-06", "type": "estimate", "on": "pump/seal", "expert": "design team", "age": 12, "beta": [48, 2]}]}`

type planSite struct {
	*site
	owner store.User
	id    int64
	base  string
}

func newPlanSite(t *testing.T, file string) planSite {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, file)
	return planSite{s, owner, id, fmt.Sprint("/programs/", id)}
}

func (s planSite) scenarios() []store.Scenario {
	return must(s.store.Scenarios(s.t.Context(), s.id))(s.t)
}

// planTest puts 60 pumps into a new scenario.
func (s planSite) planTest(more ...string) store.PlannedAction {
	fields := append([]string{"on", "pump", "units", "60", "age", "12", "date", "2150-01-01", "name", "Main", "title", markup}, more...)
	s.as(s.owner).post(s.base+"/plan/add", fields...).wantStatus(303)
	return s.scenarios()[0].Actions[0]
}

func TestWhatIfAnswersEachQuestion(t *testing.T) {
	s := newPlanSite(t, plannedPump)
	viewer := s.as(s.member("viewer", s.id, access.Viewer))
	for query, want := range map[string]string{
		"on=pump&units=60&age=12":             "from 71% to 97% sure",
		"units=60&age=6&acceleration=2":       "from 71% to 97% sure",
		"units=60":                            "equals 50 units tested, with 2 failures",
		"units=60&failures=1":                 "makes that 110 units tested, with 3 failures",
		"units=60&age=6":                      "matched afresh",
		"ask=fix":                             "With a fix of Pump / Seal leak",
		"units=60&failures=30":                "from 71% to <1% sure",
		"units=1000000":                       "1,000,000 units of Pump",
		"ask=units":                           "28 units of Pump to 12 months, with no failure",
		"ask=age&units=28":                    "28 units of Pump to 12 months, with no failure",
		"ask=fix&on=pump/seal&likely=50":      "from 71% to 96% sure",
		"ask=spare&on=pump":                   "from 71% to >99% sure",
		"covers=gone&covers_of=other&units=1": "1 unit of Pump to 12 months,",
	} {
		viewer.get(s.base + "/plan/whatif?" + query).wantStatus(200).wantText(want).wantNoText("Add to plan")
	}
	for query, want := range map[string]string{
		"units=0": "Must be from 1 to 1,000,000", "units=": "Fill this in", "age=3+furlongs": "Unknown unit", "on=nothing": "There is no block",
		"failures=31": "Must be from 0 to the 30 units", "acceleration=0": "above 0", "ask=units&risk=0": "from 1 to 100",
		"ask=spare&spares=99": "Must be from 1 to 20", "ask=fix&likely=100": "less than 100", "covers=gone": "is not a block or mode",
	} {
		viewer.get(s.base + "/plan/whatif?" + query).wantStatus(422).wantText(want)
	}
	if events := s.events(s.id); len(events) != 1 {
		t.Errorf("asking recorded something: %d events", len(events))
	}
}

func TestWhatIfSaysWhenNoTestOfABlockCanDo(t *testing.T) {
	s := newPlanSite(t, fuelModule)
	s.as(s.owner).get(s.base + "/plan/whatif?ask=units&on=valve").wantText("No test of Valve can show the target")
}

func TestPlanningWaitsForAFigure(t *testing.T) {
	s := newPlanSite(t, fuelModule)
	s.planTest()
	s.record(s.id, `{"date": "2025-02-01", "type": "redesign", "on": "pump"}`)
	empty := s.emptyProgram("Sketch", s.owner)
	for _, page := range []string{"/plan", "/plan/whatif", "/plan/spend"} {
		s.as(s.owner).get(s.base + page).wantStatus(200).wantText("first of all Pump / Seal leak")
		s.as(s.owner).get(fmt.Sprint("/programs/", empty, page)).wantStatus(200).wantText("Draw the diagram first")
	}
}

func TestAPlannedTestIsProjectedAndRecordedOnce(t *testing.T) {
	s := newPlanSite(t, plannedPump)
	owner := s.as(s.owner)
	planned := s.planTest("age", "12", "covers", "pump/seal")
	owner.post(s.base+"/plan/scenarios", "name", "Twin", "copy", fmt.Sprint(planned.ScenarioID)).wantStatus(303)
	// No failure in 60 has the probability 48·49/(108·109).
	owner.get(s.base + "/plan").wantText("“Main” gets from 71% today to 97% sure").wantText("all do is 20%").wantText(markup)

	result := func(action int64) string { return fmt.Sprint(s.base, "/record/planned/", action, "/pass-fail") }
	if form := owner.get(result(planned.ID)); form.value("units") != "60" || form.value("failures") != "" {
		t.Errorf("the form opens with %q units and %q failures", form.value("units"), form.value("failures"))
	}
	owner.get(fmt.Sprint(s.base, "/record/planned/", planned.ID, "/test")).wantStatus(200)
	fields := []string{"on", "pump", "units", "60", "age", "12", "date", "2025-06-01", "failures"}
	owner.post(result(planned.ID), append(fields, "61")...).wantStatus(422)
	owner.post(result(planned.ID), append(fields, "2")...).follow().wantText("Done, not to plan")
	owner.htmx().post(result(planned.ID), append(fields, "2", "action", "live")...).wantStatus(204)
	owner.post(result(planned.ID), append(fields, "1")...).follow().wantText("already has its result")
	owner.post(result(s.scenarios()[1].Actions[0].ID), append(fields, "1")...).follow().wantText("already has its result")
	events := s.events(s.id)
	if _, failures := events[len(events)-1].Tally(); len(events) != 2 || failures != 2 || !slices.Equal(events[1].Covers, []program.Path{"pump/seal"}) {
		t.Errorf("the log is %+v", events)
	}
}

func TestAPlannedFixIsRecordedThroughTheFixForm(t *testing.T) {
	s := newPlanSite(t, plannedPump)
	owner := s.as(s.owner)
	owner.post(s.base+"/plan/add", "kind", "fix", "on", "pump/seal", "likely", "50", "date", "2150-01-01", "name", "Main").follow().wantText("to 96% sure")
	path := fmt.Sprint(s.base, "/record/planned/", s.scenarios()[0].Actions[0].ID, "/fix")
	if likely := owner.get(path).value("likely"); likely != "50" {
		t.Errorf("the form opens with %q", likely)
	}
	owner.post(path, "on", "pump/seal", "direction", "removes", "likely", "40", "date", "2025-06-01").follow().wantText("nothing left to do")
}

func TestEditingAPlan(t *testing.T) {
	s := newPlanSite(t, plannedPump)
	owner := s.as(s.owner)
	planned := s.planTest("event", "plan-abcdefgh")
	scenario, action := fmt.Sprint(planned.ScenarioID), fmt.Sprint(s.base, "/plan/actions/", planned.ID)
	test := []string{"on", "pump", "age", "12", "date", "2150-01-01", "units"}
	owner.post(s.base+"/plan/add", append(test, "60", "scenario", scenario, "event", "plan-abcdefgh")...).wantStatus(303)
	owner.post(s.base+"/plan/add", append(test, "5", "failures", "6", "scenario", scenario)...).wantStatus(422).wantText("Must be from 0 to the 5")
	owner.post(action, append(test, "70", "version", "1")...).wantStatus(303)
	owner.post(action, append(test, "80", "version", "1")...).wantStatus(422).wantText("Someone changed this")
	if actions := s.scenarios()[0].Actions; len(actions) != 1 || actions[0].Test.Units != 70 {
		t.Errorf("the scenario holds %+v", actions)
	}
	owner.post(s.base+"/plan/scenarios", "name", "Main").wantStatus(422).wantText("Another scenario has that name")
	owner.post(s.base+"/plan/scenarios/"+scenario, "name", markup).follow().wantText(markup + "” gets from")

	other := fmt.Sprint("/programs/", s.program(s.owner, plannedPump))
	owner.post(fmt.Sprint(other, "/plan/actions/", planned.ID, "/delete")).wantStatus(404)
	owner.post(other + "/plan/scenarios/" + scenario + "/delete").wantStatus(404)
	owner.post(action + "/delete").follow().wantText("This scenario is empty")
	owner.post(s.base + "/plan/scenarios/" + scenario + "/delete").follow().wantText("Nothing is planned yet")
}

func TestALinkFillsThePlanForm(t *testing.T) {
	s := newPlanSite(t, fuelModule)
	query := url.Values{"on": {"valve"}, "units": {"22"}, "age": {"18"}, "failures": {"1"}, "title": {"Success run"}}
	page := s.as(s.owner).get(s.base + "/plan/add?" + query.Encode())
	for _, name := range []string{"units", "age", "failures", "title"} {
		if got := page.value(name); got != query.Get(name) {
			t.Errorf("%s is %q", name, got)
		}
	}
}

func TestABudgetIsRememberedAndBecomesAScenario(t *testing.T) {
	s := newPlanSite(t, fuelModule)
	owner, spend := s.as(s.owner), s.base+"/plan/spend"
	owner.get(spend).wantText("Fix Pump / Seal leak").wantText("stand-ins")
	owner.post(spend + "/adopt").wantStatus(409)
	costs := []string{"budget", "5000", "setup", "500", "component", "40", "hardware", "200"}
	owner.post(spend, append(costs, "deadline", "2150-01-01")...).wantStatus(422).wantText("needed with a deadline")
	owner.post(spend+"/rig", "on", "pump", "unit", "-1").wantStatus(422).wantText("Must be 0, or an amount")
	owner.post(spend+"/rig", "on", "pump", "unit", "10").wantStatus(303)
	owner.post(spend, costs...).wantStatus(303)
	owner.get(spend).wantText("units of Pump to 36 months").wantNoText("stand-ins")
	owner.post(spend + "/adopt").follow().wantText("units of Pump to 36 months, with at most")
	owner.post(spend+"/rig", "on", "pump", "hardware", "0").wantStatus(303)
	owner.get(spend).wantNoText("units of Pump")
}

func TestAnOverduePlannedTestShowsOnTheHomePage(t *testing.T) {
	s := newPlanSite(t, plannedPump)
	s.as(s.owner).post(s.base+"/plan/add", "on", "pump", "units", "5", "age", "12", "date", "2025-02-01", "name", "Main").follow().wantText("Overdue")
	s.as(s.owner).get("/").wantText("Planned test of Pump")
}

func TestTheWayToTheTargetBecomesAScenario(t *testing.T) {
	s := newPlanSite(t, plannedPump)
	owner, route := s.as(s.owner), s.base+"/plan/route"
	owner.get(s.base).wantText("What would reach the target")
	owner.get(route).wantText("1 fix: Pump / Seal leak").wantText("28 units of Pump to 12 months")
	owner.post(route).follow().wantText("Proposed fixes").wantText("removes 70% of the failures (40% to 90%)")
	s.record(s.id, `{"date": "2025-02-01", "type": "test", "on": "pump", "results": [{"state": "survived", "age": 12, "count": 60}]}`)
	s.settled(s.id)
	owner.get(s.base).wantNoText("What would reach the target").wantText("Classical growth")
	owner.post(route).wantStatus(409)
}

func TestAFixOpensOnTheLargestRisk(t *testing.T) {
	s := newPlanSite(t, strings.Replace(fuelModule, `"low": 100, "likely": 500, "high": 2500`, `"low": 100000, "likely": 200000, "high": 300000`, 1))
	s.as(s.owner).get(s.base + "/plan/whatif?ask=fix").wantText("With a fix of Valve / Burr")
}

func TestSizingATestAsksForATargetFirst(t *testing.T) {
	s := newPlanSite(t, strings.Replace(plannedPump, `"target": {"reliability": 0.95, "date": "2150-06-01"},`, "", 1))
	for _, page := range []string{"", "/plan/whatif?ask=units", "/plan/whatif?ask=age"} {
		s.as(s.owner).get(s.base + page).wantStatus(200).wantText("Set a target")
	}
	s.as(s.owner).get(s.base + "/record/target").wantStatus(200)
}
