package web

import (
	"fmt"
	"math"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"credence/domain/access"
	"credence/views"
)

func init() {
	expectAccess(forViewers, "GET /programs/:program/methods", "GET /programs/:program/methods/:name", "POST /programs/:program/methods/:name",
		"GET /programs/:program/methods/saved/:result", "GET /programs/:program/classical")
	expectAccess(forEngineers, "POST /programs/:program/methods/:name/save", "POST /programs/:program/methods/saved/:result/remove")
}

// End to end, these fail at 3, 9 and 25 months on test, and stop at 40.
var timedSystemTests = []string{
	`{"id": "alpha", "date": "2025-03-03", "type": "test", "on": "system", "title": "Alpha build", "results": [
		{"state": "failed_at", "age": 1}, {"state": "failed_at", "age": 4}, {"state": "survived", "age": 10}]}`,
	`{"id": "beta", "date": "2025-06-02", "type": "test", "on": "system", "title": "Beta build", "results": [
		{"state": "failed_at", "age": 5}, {"state": "survived", "age": 20}]}`,
	`{"id": "rig", "date": "2025-07-07", "type": "test", "on": "system", "title": "Pump rig", "covers": ["pump"], "results": [{"state": "survived", "age": 12, "count": 9}]}`,
	`{"id": "bench", "date": "2025-08-04", "type": "test", "on": "pump", "results": [{"state": "survived", "age": 12, "count": 21}]}`,
}

func TestMethodsFillFromABlockOrATest(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	methods := views.ProgramPath(id, "/methods/")

	page := s.as(owner).get(methods+"pseudo-test?block=pump").wantStatus(http.StatusOK).wantText("Complete the inputs", "the whole system's")
	for field, want := range map[string]float64{"prior-successes": 48, "prior-failures": 2} {
		if got := must(strconv.ParseFloat(page.value(field), 64))(t); math.Abs(got/want-1) > 0.05 {
			t.Errorf("%s is %v, want %v", field, got, want)
		}
	}
	s.as(owner).get(methods+"success-run?block=system").wantText("Test 44 units", "Fuel module: 44 units for 12 months", "Add to plan")
	// The pump has nine tenths of the expected failures, so 4.5 of the target's 5 points.
	s.as(owner).get(methods+"success-run?block=pump").wantText("falls to Pump is 95.5%", "Pump: 50 units for 12 months")
	s.as(owner).get(methods + "success-run").wantText("Worked example.").wantNoText("Add to plan")
	s.as(owner).get(methods + "success-run?block=gone").wantText("no such block")

	s.record(id, timedSystemTests...)
	s.as(owner).get(methods+"success-run?test=bench").wantText("21 units with 0 failures", "at least 90.06%")
	s.as(owner).get(methods+"life-goal?test=alpha").wantText("by likelihood", "B5 life is above 12")
	s.as(owner).get(methods+"life-compare?old-test=alpha&new-test=beta").wantText("Nothing could be filled in", "fewer than two failures")
	s.as(owner).get(methods+"life-compare?old-test=alpha&new-test=alpha").wantText("Nothing could be filled in", "two different tests")
}

func TestMethodResultsAreSavedReopenedAndRemoved(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, other := s.program(owner, fuelModule), s.program(owner, fuelModule)
	methods := views.ProgramPath(id, "/methods")
	const inputs = "reliability=0.9&confidence=0.9&block=pump"

	s.as(owner).post(methods+"/success-run/save", "inputs", "reliability=2").wantStatus(http.StatusUnprocessableEntity)
	s.as(owner).post(methods+"/success-run/save", "inputs", inputs, "title", strings.Repeat("x", 999)).wantStatus(http.StatusUnprocessableEntity).wantText("at most", "Test 21 units")
	s.as(owner).post(methods+"/success-run/save", "inputs", inputs, "title", markup).follow().wantText(markup, "Test 21 units", "Saved by owner on")
	saved := must(s.store.MethodResults(t.Context(), id))(t)
	if len(saved) != 1 {
		t.Fatalf("%d results were saved, want 1", len(saved))
	}
	path := fmt.Sprint("/saved/", saved[0].ID)

	s.as(s.member("manager", id, access.Viewer)).get(methods+path).wantText(markup, "Test 21 units").wantNoText("Remove", "Save to program", "Add to plan")
	s.as(owner).get(views.ProgramPath(other, "/methods"+path)).wantStatus(http.StatusNotFound)
	s.as(owner).post(views.ProgramPath(other, "/methods"+path+"/remove")).wantStatus(http.StatusNotFound)
	s.as(owner).post(methods + path + "/remove").follow().wantNoText("Test 21 units")
}

func TestClassicalGrowthOfAProgram(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	page := views.ProgramPath(id, "/classical")
	s.as(owner).get(page).wantStatus(http.StatusOK).wantText("No classical trend yet", "No timed tests")

	s.record(id, timedSystemTests...)
	// The slope is 3/ln(40³/(3·9·25)) = 0.6591, and the MTBF is 40/(3·0.6591).
	s.as(owner).get(page).wantText("0.6591", "the MTBF is 20.23", "not the Rᵢ chart", "Pump rig. It covers only some", "1 test of parts")
}

func TestBrowserMethodsInAProgram(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	s.record(id, timedSystemTests...)
	b := s.browser()
	b.signIn(owner)

	b.visit(views.ProgramPath(id, "/methods"))
	b.press("How many units must pass?")
	b.waitText("Fill from this program")
	b.fill("block", "pump")
	b.press("Fill from block")
	b.waitText("The part that falls to Pump")
	b.fill("reliability", "0.95")
	b.fill("life-ratio", "2")
	b.press("Work it out")
	b.waitText("Pump: 22 units for 24 months")
	want := views.ProgramPath(id, "/plan/add?age=24&failures=0&on=pump&title=Success+run&units=22")
	if got := evaluate[string](b, `document.querySelector("a[href*='/plan/add']").getAttribute("href")`); got != want {
		t.Errorf("Add to plan leads to %s, want %s", got, want)
	}
	b.waitCharts()
	b.review("method-in-program")

	b.fill("title", "Pump sign-off")
	b.press("Save to program")
	b.waitText("Saved results")
	b.review("methods-saved")
	b.press("Pump sign-off")
	b.waitText("The inputs are as they were then")

	b.visit(views.ProgramPath(id, "/methods/hypothesis?block=system"))
	b.review("method-half-filled")
	b.visit(views.ProgramPath(id, "/classical"))
	b.waitCharts()
	b.review("classical")
}
