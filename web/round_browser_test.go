package web

import (
	"strings"
	"testing"

	"credence/views"
)

func TestBrowserRoundOfThreeExpertsToR0(t *testing.T) {
	s := newSite(t)
	lead := s.user("lead")
	id := s.program(lead, fuelModule[:strings.Index(fuelModule, `"events"`)]+`"events": []}`)
	b := s.browser()
	b.signIn(lead)
	b.visit(views.ProgramPath(id, "/rounds"))
	b.press("Open a round")
	b.waitText("3 questions")
	b.fill("whole", "on")
	b.waitText("4 questions")
	experts := []string{"Hydraulics engineer", "Quality engineer", "Field service"}
	b.fill("experts", strings.Join(experts, "\n"))
	b.review("round-new")
	b.press("Open the round")
	b.waitText("Pass these links on")
	b.review("round-links")
	var links []string
	for _, expert := range experts {
		links = append(links, b.text(`[aria-label="Link for `+expert+`"]`))
	}
	b.press("Sign out")
	b.waitText("Sign in")

	give := func(unit, worst, best, likely string) {
		b.fill("unit", unit)
		b.fill("worst", worst)
		b.fill("best", best)
		b.fill("likely", likely)
	}
	answer := func(question, unit, worst, best, likely string) {
		b.waitText("Question " + question + " of 4")
		give(unit, worst, best, likely)
		b.press("Save and go on")
	}
	skip := func(question string) {
		b.waitText("Question " + question + " of 4")
		b.press("I don’t know: skip")
	}

	// The first expert is on a phone, and is interrupted.
	b.visit(links[0])
	b.review("expert-start")
	b.phone()
	b.press("Start")
	skip("1")
	b.waitText("Question 2 of 4")
	give("iptv", "6", "4", "5")
	b.waitText("That is a narrow range")
	give("iptv", "16", "0", "4")
	b.fill("reasoning", "The seal is the old one, but it now runs hotter.")
	b.fill("ageing", views.FromTwoAges)
	b.fill("second_likely", "32")
	b.waitText("Weibull slope: 1.5.")
	b.visit(links[0])
	b.press("Go on")
	b.waitText("a 1 in 10 chance of more than 11.8 IPTV")
	b.waitCharts()
	b.review("expert-question")
	b.phone()
	b.press("Save and go on")
	answer("3", "iptv", "6", "0,5", "1,5")
	skip("4")
	b.waitText("You have finished")
	b.wantNoSidewaysScroll()
	b.desktop()

	b.visit(links[1])
	b.press("Start")
	answer("1", "percent", "6", "0.5", "2")
	answer("2", "reliability", "0.9", "0.98", "0.96")
	answer("3", "mtbf", "1500", "20000", "6000")
	answer("4", "cpk", "0.9", "1.4", "1.1")
	b.waitText("You have finished")

	b.visit(links[2])
	b.press("Start")
	skip("1")
	answer("2", "iptv", "30", "3", "10")
	skip("3")
	answer("4", "ppm", "3000", "100", "800")
	b.waitText("You have finished")

	b.signIn(lead)
	b.visit(views.ProgramPath(id, "/rounds"))
	b.press("First estimates")
	b.waitText("3 of 3 experts finished")
	b.review("round-open")
	b.press("Close the round and review")
	b.waitText("The disagreement that matters most is on Pump / Seal leak")
	b.waitText("Its modes add up to")
	b.review("round-review")
	b.press("Pump / Seal leak")
	b.waitText("it now runs hotter")
	b.fill("method", "reconciled")
	give("iptv", "40", "3", "12")
	b.fill("reasoning", "The heat is real, but less than feared.")
	b.waitText("You are saying")
	b.waitCharts()
	b.review("round-decision")
	b.press("Save the decision")
	b.waitText("Reconciled")
	if len(s.events(id)) != 0 {
		t.Fatal("something was recorded before the round was")
	}
	b.press("Record the round")
	b.waitText("The round is recorded as one step, R₀.")
	b.waitText("Reliability growth")

	// Eight answers, the reconciled range and the slope.
	o := s.settled(id)
	if len(o.Steps) != 1 || o.Steps[0].Number != 0 || len(o.Program.Events) != 10 {
		t.Errorf("%d steps of %d events, want R₀ alone, of 10", len(o.Steps), len(o.Program.Events))
	}
	if pool := o.Now.EstimatesOf("pump/seal"); len(pool) != 1 || !pool[0].Event.Reconciled || pool[0].Event.Range.Likely != 12 {
		t.Errorf("the pump rests on %v", pool)
	}
}
