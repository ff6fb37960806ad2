package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"credence/domain/access"
	"credence/views"
)

func systemLimit(o views.Outlook) string {
	lens := views.LensOf(o.Timeline, nil)
	return lens.Limit(lens.In(o.Snapshot, "system"))
}

func TestHistoryFiltersAndShowsEffects(t *testing.T) {
	s, c := recordSite(t)
	before, after := systemLimit(s.settled(1)), systemLimit(s.record(1, pumpTypo))
	s.record(1, `{"id": "a b?%", "date": "2025-04-01", "type": "test", "on": "system", "by": `+js(markup)+`, "title": `+js(markup)+`,
		"results": [{"state": "failed_at", "age": 3, "cause": "valve/stuck"}]}`)
	colleague := s.as(s.member("colleague", 1, access.Engineer))
	colleague.get("/programs/1/record/fix?on=pump").submit("likely", "50", "date", "2025-03-15").follow()
	s.settled(1)

	// The pump goes from Beta(48, 2) to Beta(448, 2), whose 10th percentiles are 0.9229 and 0.99136.
	page := c.get("/programs/1/history").wantText("6 events", "R₁ Block 0.923 → 0.9914 System "+before+" → "+after, "Entered by colleague on", "From "+markup)
	if text := page.text(); strings.Index(text, "Test of Fuel module") > strings.Index(text, "Fix of Pump") {
		t.Error("the timeline is not by date")
	}
	if text := c.get("/programs/1/history?order=entered").text(); strings.Index(text, "Test of Fuel module") < strings.Index(text, "Fix of Pump") {
		t.Error("the timeline is not by entry")
	}
	for query, want := range map[string][]string{
		"block=valve":                       {"3 events", "Test of Fuel module", "Block"},
		"block=pump&type=test":              {"1 event.", "Test of Pump"},
		"type=failures":                     {"1 event.", "Test of Fuel module"},
		"person=Colleague":                  {"1 event.", "Fix of Pump"},
		"person=process+team":               {"1 event.", "Estimate of Valve / Burr"},
		"person=" + url.QueryEscape(markup): {"1 event."},
		"block=none&page=x":                 {"No event matches"},
	} {
		c.get("/programs/1/history?" + query).wantText(want...)
	}
	c.get("/programs/1/events/"+url.PathEscape("a b?%")).follow().wantText(markup, "Record a fix", "Valve / Sticks")
	c.get("/programs/1/history/events/none").wantStatus(http.StatusNotFound)
	s.as(s.member("manager", 1, access.Viewer)).get("/programs/1/history/events/typo").wantText(before, after).wantNoText("Retract")

	many := make([]string, eventsPerPage)
	for i := range many {
		many[i] = fmt.Sprintf(`{"date": "2025-05-01", "batch": "lots", "type": "inspection", "on": "valve/burr", "parts": %d, "defective": 0}`, i+1)
	}
	s.record(1, many...)
	c.get("/programs/1/history").wantText("Page 1 of 2", "with 29 others").wantNoText("Test of Pump")
	c.get("/programs/1/history?page=9").wantText("Page 2 of 2", "Test of Pump").wantNoText("Inspection of")
}

func TestThePastIsShownAsItWasReported(t *testing.T) {
	s, c := recordSite(t)
	first, reported := systemLimit(s.settled(1)), systemLimit(s.record(1, pumpTypo))
	day := string(s.server.today())
	s.wait(72 * time.Hour)
	c.get("/programs/1/record/test?corrects=typo").submit("count_0", "40", "reason", "One zero too many").follow()
	now := systemLimit(s.settled(1))

	c.get("/programs/1/history/reported?date="+day).wantText("the newest snapshot was R₁", "90% lower limit "+reported+" "+now, "Entered since", "40 units")
	c.get("/programs/1/history/reported?date=2025-02-01").wantText("Nothing was reported on 1 Feb 2025", "snapshot R₀")
	c.get("/programs/1/history/reported?date=soon").wantStatus(http.StatusUnprocessableEntity)
	c.get("/programs/1/history/reported").wantStatus(http.StatusOK)

	c.get("/programs/1/history/compare").wantText("rises from "+first+" to "+now, "Pump Better", "1 block did not move", "1 event counts only in R₁")
	c.get("/programs/1/history/compare?from=1@2&to=1").wantText("falls from "+reported+" to "+now, "Pump Worse", "400 units", "40 units")
	for _, query := range []string{"from=7", "to=x", "from=1@99", "from=1@"} {
		c.get("/programs/1/history/compare?" + query).wantStatus(http.StatusNotFound)
	}
}

func TestHistoryAndFormsOfAnEmptyProgram(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	s.emptyProgram("Sketch", owner)
	c := s.as(owner)
	for _, page := range []string{"record", "record/test", "record/fix", "record/capability", "history", "history/compare", "history/reported?date=" + string(s.server.today())} {
		c.get("/programs/1/" + page).wantStatus(http.StatusOK)
	}
	target := c.get("/programs/1/record/target").submit("reliability", "98", "action", "preview").wantText("no figure")
	target.submit().follow().wantText("New target: 98% at 12 months")
	c.get("/programs/1/history/compare").wantStatus(http.StatusOK)
	c.get("/programs/1/record/retract?event=e1").submit("note", "Too early").follow().wantText("Retracted")
}
