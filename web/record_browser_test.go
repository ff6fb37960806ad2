package web

import (
	"encoding/json"
	"slices"
	"testing"

	"credence/domain/program/programtest"
	"credence/views"
)

// growthLimits opens the dashboard, and reads the levels that the drawn 90% lower limit goes through.
func (b *browser) growthLimits(programID int64) []float64 {
	b.site.t.Helper()
	b.site.settled(programID)
	b.visit(views.ProgramPath(programID, ""))
	b.waitCharts()
	// An axis that runs past 1 is on the scale of nines.
	return slices.Compact(evaluate[[]float64](b, `(({series, yAxis}) => series.find(line => line.name === "90% lower limit").data
		.map(point => (point.value ?? point)[1]).map(y => yAxis[0].max > 1 ? Math.exp(-Math.exp(-y)) : y)
		)(echarts.getInstanceByDom(document.querySelector(".chart-plot")).getOption())`))
}

func TestBrowserImportFixRetestRetract(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, b := s.program(owner, fuelModule), s.browser()
	b.signIn(owner)
	wantChart := func(steps int, holds func(limits []float64) bool) (last float64) {
		t.Helper()
		limits := b.growthLimits(id)
		if len(limits) != steps || !holds(limits) {
			t.Fatalf("after %d steps the chart shows %v", steps, limits)
		}
		return limits[steps-1]
	}

	b.importMessySheet(id, "2025-03-01", nil, nil)
	wantChart(2, func(limits []float64) bool { return limits[1] != limits[0] })

	b.press("History")
	b.click(".timeline-what")
	b.waitText("Its effect")
	b.press("Record a fix")
	b.fill("date", "2025-04-01")
	b.fill("title", "Harder seal compound")
	b.fill("least", "40")
	b.fill("likely", "70")
	b.fill("most", "90")
	b.waitText("removes 70% of the failures (40% to 90%)")
	b.waitCharts()
	b.review("record-fix")
	b.press("Record the fix")
	b.waitText("Recorded. Fix of Pump / Seal leak")
	b.waitText("60 units, 3 failed")
	wantChart(3, func(limits []float64) bool { return limits[2] > limits[1]+0.02 })

	b.press("Record")
	b.waitText("What do you want to record?")
	b.review("record")
	b.click(`a[href$="/record/test"]`)
	b.fill("on", "pump")
	b.waitFor(`document.querySelector('#causes [value="Pump / Seal leak"]')`)
	b.fill("date", "2025-05-01")
	b.fill("count_0", "199")
	b.fill("age_0", "12")
	b.press("Add a row")
	b.fill("state_3", "failed_at")
	b.fill("age_3", "11,000 miles")
	b.fill("cause_3", "Pump / Seal leak")
	b.waitText("In line with the current belief: 1 failure")
	b.waitCharts()
	b.review("record-test")
	b.press("Record the test")
	b.waitText("Recorded. Test of Pump: 200 units, 1 failed")
	b.waitCharts()
	b.review("event")
	retested := wantChart(4, func(limits []float64) bool { return limits[3] > limits[2] })

	b.visit(views.ProgramPath(id, "/record/test?on=pump&date=2025-06-01&count_0=1&age_0=12&count_2=49&age_2=12"))
	b.press("Record the test")
	b.waitText("This result is very unlikely")
	b.review("record-surprise")
	b.press("It is right: save it")
	b.waitText("Recorded.")
	wantChart(5, func(limits []float64) bool { return limits[4] < 0.9 })

	b.press("History")
	b.click(".timeline-what")
	b.press("Retract")
	b.fill("note", "Passed and failed were swapped")
	b.review("retract")
	b.press("Retract it")
	b.waitText("What changed when it was entered")
	wantChart(4, func(limits []float64) bool { return limits[3] == retested })

	b.press("History")
	b.waitText("Taken out because: Passed and failed were swapped")
	b.review("history")
	b.press("Compare snapshots")
	b.waitText("The blocks that moved")
	b.waitCharts()
	b.review("compare")
	b.press("As reported on a date")
	b.fill("date", string(s.server.today()))
	b.press("Show")
	b.waitText("Then and now")
	b.waitCharts()
	b.review("reported")
}

func TestBrowserFindsABlockAmongMany(t *testing.T) {
	s := newSite(t)
	owner, p := s.user("owner"), programtest.Large(50)
	p.Events = p.Events[:100] // the estimates
	id, b := s.program(owner, string(must(json.Marshal(p))(t))), s.browser()
	b.signIn(owner)
	b.visit(views.ProgramPath(id, "/record/test"))
	b.waitFor(`(search => { search.value = "s4"; return search.dispatchEvent(new Event("input", {bubbles: true})) })(document.querySelector(".find-choice"))`)
	b.press("The test exercised only some parts or failure modes")
	b.fill("covers", "c47/design")
	b.fill("count_0", "30")
	b.fill("age_0", "12")
	b.press("Record the test")
	b.waitText("Recorded.")
	if test := s.events(id)[100]; test.On != "s4" || len(test.Covers) != 1 {
		t.Errorf("recorded %+v", test)
	}
}
