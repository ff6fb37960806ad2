package web

import "testing"

func TestBrowserPlanATestSaveItAndRecordItsResult(t *testing.T) {
	s := newPlanSite(t, fuelModule)
	b := s.browser()
	b.signIn(s.owner)

	b.visit(s.base + "/plan")
	b.press("Find the best next test")
	b.waitText("Fix this, or test this?")
	b.fill("budget", "400")
	b.press("Save and work it out")
	b.waitText("As proposed")
	b.waitCharts()
	b.review("plan-spend")

	b.press("What if?")
	b.waitText("What each result would do")
	b.fillFields("on", "pump", "units", "120")
	b.press("Work it out")
	b.waitText("With no failure in 120 units of Pump")
	b.waitCharts()
	b.review("plan-whatif")

	b.press("Add to plan")
	b.waitText("Failures allowed")
	b.fillFields("title", markup, "name", markup)
	b.review("plan-add")
	b.press("Save to the plan")
	b.waitText("Test 120 units of Pump to 12 months")
	b.waitCharts()
	b.review("plan")
	if events := s.events(s.id); len(events) != 3 {
		t.Fatalf("planning changed the log to %d events", len(events))
	}

	b.press("Fill in the result")
	b.waitText("Planned: 120 units of Pump")
	b.fill("failures", "1")
	b.review("plan-result")
	b.press("Record the result")
	b.waitText("has nothing left to do")
	events := s.events(s.id)
	if units, failures := events[len(events)-1].Tally(); len(events) != 4 || units != 120 || failures != 1 {
		t.Errorf("the last of %d events has %d failures in %d", len(events), failures, units)
	}
}
