package web

import (
	"net/http"
	"testing"
	"time"

	"credence/domain/access"
	"credence/domain/estimate"
	"credence/views"
)

func TestALinkOpensItsOwnQuestionsAndNothingElse(t *testing.T) {
	p := newPanel(t, "on", "valve")
	other := p.openRound(p.owner, p.program, []string{"supplier"}, "on", "pump", "title", "Pump only")
	p.answer(1, 1, "77", "7", "17", "reasoning", "a private doubt").wantStatus(http.StatusSeeOther)

	expert := p.stranger()
	for _, page := range []string{"", "/1", "/2"} {
		expert.get(p.links[0]+page).wantStatus(http.StatusOK).wantText("Valve").wantNoText("Pump", "quality", "private doubt", "design team", "Dashboard")
	}
	if typed := expert.get(p.links[0] + "/1").value("worst"); typed != "" {
		t.Errorf("another's worst case shows: %s", typed)
	}
	for _, question := range []string{"/0", "/3", "/-1", "/x"} {
		expert.get(p.links[0] + question).wantStatus(http.StatusNotFound)
		expert.post(p.links[0]+question, "action", "skip").wantStatus(http.StatusNotFound)
	}
	expert.get(other.links[0]).wantText("Pump only").wantNoText("Valve")
	expert.get(p.path).follow().wantText("Sign in")

	p.lead.post(p.path + "/close").follow().wantText("closed")
	expert.get(p.links[0]).wantText("closed").wantNoText("77", "quality")
	expert.get(p.links[1]).wantText("worst 77")
}

func TestLinksExpireAndCanBeRevokedOrReplaced(t *testing.T) {
	p := newPanel(t)
	p.answer(0, 1, "20", "1", "5")
	renewed := p.lead.post(p.path + "/experts/1/link").value("Link for hydraulics")
	p.stranger().get(p.links[0]).wantStatus(http.StatusNotFound)
	p.stranger().get(renewed).wantText("Likely 5")
	p.lead.post(p.path + "/experts/1/revoke").follow().wantText("no working link")
	p.stranger().get(renewed).wantStatus(http.StatusNotFound)

	p.lead.post(p.path+"/experts", "experts", "Quality").wantStatus(http.StatusUnprocessableEntity).wantText("two experts called")
	p.stranger().get(p.lead.post(p.path+"/experts", "experts", "field").value("Link for field")).wantText("for field")

	// A round and its experts are reached only through their own program.
	elsewhere := p.openRound(p.owner, p.site.program(p.owner, fuelModule), []string{"supplier"})
	p.lead.post(elsewhere.path + "/experts/2/link").wantStatus(http.StatusNotFound)
	p.lead.get(views.ProgramPath(elsewhere.program, "/rounds/1")).wantStatus(http.StatusNotFound)

	p.wait(20 * 24 * time.Hour)
	p.stranger().get(p.links[1]).wantStatus(http.StatusOK)
	p.wait(3 * 24 * time.Hour)
	p.stranger().get(p.links[1]).wantStatus(http.StatusNotFound)
}

func TestNobodySeesAnAnswerUntilTheRoundCloses(t *testing.T) {
	p := newPanel(t)
	p.answer(0, 1, "777", "7", "77", "reasoning", "a private doubt")
	p.lead.get(p.path).wantText("Answered 1 of 3", "Not started").wantNoText("777", "private doubt")
	p.lead.get(p.path + "/questions/1").wantStatus(http.StatusConflict).wantNoText("777")
	for _, action := range []string{"/record", "/questions/1", "/weights"} {
		p.lead.post(p.path+action, "weight1", "x").wantStatus(http.StatusConflict).wantNoText("777")
	}
	p.lead.post(p.path + "/close")
	p.as(p.member("viewer", p.program, access.Viewer)).get(p.path+"/questions/1").wantText("777", "a private doubt").wantNoText("Your decision")

	late := p.answer(1, 1, "20", "1", "5").wantStatus(http.StatusUnprocessableEntity).wantText("has been closed")
	if late.value("worst") != "20" {
		t.Error("what was typed too late is lost")
	}
	p.lead.post(p.path + "/reopen").follow().wantNoText("777")
	p.answer(1, 1, "20", "1", "5").wantStatus(http.StatusSeeOther)
}

func TestTheFormIsKindWithoutScript(t *testing.T) {
	p := newPanel(t)
	p.answer(0, 1, "5", "5", "5").wantStatus(http.StatusUnprocessableEntity).wantText("you are certain")
	p.answer(0, 1, "6", "4", "5").wantStatus(http.StatusUnprocessableEntity).wantText("narrow range")
	p.answer(0, 1, "6", "4", "5", "sure", "on").follow().wantText("Question 2 of 3")
	p.answer(0, 1, "6", "0", "1,5").follow().wantText("is read as 0.375 IPTV")
	p.answer(0, 1, "1", "20", "5").follow().wantText("changed places")
	p.answer(0, 1, "2%", "1", "1.5").wantStatus(http.StatusUnprocessableEntity).wantText("That is a percentage")
	p.answer(0, 1, "20", "1", "5", "ageing", "two-ages", "second_age", "48", "second_likely", "2").wantStatus(http.StatusUnprocessableEntity).wantText("Failures add up")

	// 1 / 4 / 16 is log-normal, so its 90th percentile is 4·4^(1.2816/1.6449) = 11.8.
	draft := p.answer(0, 2, "16", "1", "4", "action", "draft", "ageing", "two-ages", "second_age", "48 months", "second_likely", "64").follow()
	draft.wantText("a 1 in 10 chance of more than 11.8 IPTV", "1 unit in 250", "Weibull slope: 2.")
	p.stranger().post(p.links[0]+"/3", "action", "skip").follow().wantText("Change not saved", "Draft", "Skipped", "Likely 5, worst 20, best 1")
	p.lead.get(p.path).wantText("Answered 1 of 3, skipped 1, 2 drafts")

	p.stranger().htmx().post(p.links[1]+"/1/draft", "unit", "mtbf", "worst", "100").wantStatus(http.StatusOK).wantNoText("Fill this in")
	p.stranger().htmx().post(p.links[1]+"/1/draft", "unit", "mtbf", "worst", "100", "best", "1600", "likely", "400").wantText("less than an MTBF of 136 months")
	if typed := p.stranger().get(p.links[1] + "/1").value("best"); typed != "1600" {
		t.Errorf("the draft came back as %q", typed)
	}
}

func TestExtremeRangesAreReadOrRefusedAndNeverNaN(t *testing.T) {
	p := newPanel(t)
	p.record(p.program, `{"date": "2025-02-01", "type": "estimate", "on": "valve/burr", "expert": "earlier", "weight": 50, "gamma": [0.0001, 1]}`)
	for _, unit := range estimate.Units() {
		for _, r := range [][3]string{
			{"1e12", "0", "1e-50"}, {"1e-50", "1e-57", "1e-55"}, {"0.999999", "1e-9", "0.5"}, {"1e300", "1e-300", "1"},
			{"1.0000002", "1", "1.0000001"}, {"-2", "5", "-1"}, {"999999.9", "1", "999999"},
		} {
			for _, question := range []int{1, 3} {
				page := p.answer(0, question, r[0], r[1], r[2], "unit", string(unit), "action", "draft").follow()
				page.wantStatus(http.StatusOK).wantNoText("NaN", "Inf")
			}
		}
	}
	p.answer(0, 1, "1e12", "0", "1e-50").wantStatus(http.StatusSeeOther)
	p.answer(1, 1, "3", "1", "2").wantStatus(http.StatusSeeOther)
	p.answer(1, 3, "-2", "5", "-1", "unit", "cpk").wantStatus(http.StatusSeeOther)
	p.lead.post(p.path+"/close").follow().wantStatus(http.StatusOK).wantNoText("NaN", "Inf")
	p.lead.get(p.path+"/questions/3").wantStatus(http.StatusOK).wantNoText("NaN", "Inf")
}
