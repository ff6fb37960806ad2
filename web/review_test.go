package web

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"credence/domain/access"
	"credence/domain/inference"
	"credence/store"
	"credence/store/programfile"
)

func init() {
	expectAccess(forGuests, "GET /programs/:program/findings")
	expectAccess(forViewers, "GET /programs/:program/next-test")
	expectAccess(forViewers, "GET /programs/:program/warranty", "GET /programs/:program/trust", "GET /programs/:program/trust/:part",
		"GET /programs/:program/reports", "GET /programs/:program/reports/snapshot", "GET /programs/:program/reports/milestones/:milestone")
	expectAccess(forEngineers, "POST /programs/:program/warranty", "POST /programs/:program/reports/milestones")
}

// lonePump is Beta(48, 1), so it is 1 − 0.97⁴⁸ = 77% sure of its target, and its 90% limit is 0.1^(1/48) = 0.953.
const lonePump = `{"format": 1, "name": "Lone pump", "time_unit": "months", "ages": [12, 24],
	"target": {"reliability": 0.97, "confidence": 0.9, "date": "2090-06-01"},
	"diagram": {"id": "pump", "name": "Pump", "kind": "component", "modes": [{"id": "seal", "name": "Seal leak", "kind": "design", "slope": 1}]},
	"events": [{"date": "2025-01-06", "type": "estimate", "on": "pump/seal", "expert": "design team", "beta": [48, 1], "note": "Like the last seal."}]}`

func pumpResult(date string, survived, failed int) string {
	return fmt.Sprintf(`{"date": %q, "type": "test", "on": "pump", "results": [{"state": "survived", "count": %d}, {"state": "failed_by", "count": %d}]}`,
		date, survived, failed)
}

func TestStatusFollowsTheEvidenceAndTheCalendar(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, lonePump)
	s.as(owner).get("/").wantText("1 at risk.", "77% sure", "90% lower limit at 12 months: 0.953").wantNoText("Overdue")
	s.as(owner).get("/programs/1").wantText("At risk:", "77% sure", "90% sure by 1 Jun 2090")
	s.as(owner).get("/programs/1/next-test").wantText("Pump: ", "to 24 months")

	s.wait(80 * 365 * 24 * time.Hour)
	s.as(owner).get("/").wantText("1 off target. 1 thing is overdue.", "due 1 Jun 2090")
	s.as(owner).get("/programs/1").wantText("Off target:", "That date has passed.")

	s.record(id, pumpResult("2025-02-01", 52, 0)) // Beta(100, 1): 1 − 0.97¹⁰⁰ = 95%
	s.as(owner).get("/").wantText("1 on target.", "95% sure", "52 units", "from 0.953 to 0.977").wantNoText("Overdue")
	s.as(owner).get("/programs/1").wantText("On target:", "went from 77% to", "0.953 → 0.977")
	s.as(owner).get("/programs/1?age=2&unit=iptv").wantText("IPTV at 24 months")
}

func TestADashboardLinkSeesFindingsButNoDeadLinkOrCost(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	s.record(id, pumpResult("2025-02-01", 140, 60))
	s.as(owner).post("/programs/1/reports/milestones", "step", "0", "name", "Kick-off").wantStatus(http.StatusSeeOther)
	s.as(owner).get("/programs/1").wantText("Warranty", "Can I trust it?")
	secret := must(s.store.CreateLink(t.Context(), store.Link{Kind: store.DashboardLink, Label: "Customer", ProgramID: id, ExpiresAt: time.Now().Add(time.Hour)}))(t)
	guest := s.stranger().with("Cookie", dashboardCookie+"="+secret)
	guest.get("/programs/1/findings").wantText("Largest risks", "Pump / Seal leak", "Contradicted by data", "too optimistic", "Never tested", "2 of 3 modes", "One expert only")
	for node := range guest.get("/programs/1").wantText("Gaps in knowledge").wantNoText("Warranty", "Can I trust it?").document().Descendants() {
		for _, name := range []string{"href", "hx-get"} {
			if link := attributeOf(node, name); strings.HasPrefix(link, "/programs") {
				guest.get(link).wantStatus(http.StatusOK)
			}
		}
	}
}

func TestWarranty(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	viewer := s.as(s.member("viewer", s.program(owner, lonePump), access.Viewer))
	// The mean chance of failure is 1/49.
	viewer.htmx().get("/programs/1/warranty?fleet=49,000&cost=250&currency=EUR").wantText("1,000", "250,000 EUR").wantNoText("Keep this fleet")
	viewer.get("/programs/1/warranty").wantText("Give a fleet")
	if got := viewer.get("/programs/1/warranty?fleet=0&cost=-3").wantStatus(http.StatusUnprocessableEntity).wantText("Enter from 1 to", "Enter a cost").value("cost"); got != "-3" {
		t.Errorf("the cost came back as %q", got)
	}
	s.as(owner).post("/programs/1/warranty", "fleet", "x").wantStatus(http.StatusUnprocessableEntity)
	s.as(owner).post("/programs/1/warranty", "fleet", "4900", "cost", "2", "currency", "USD").wantStatus(http.StatusSeeOther)
	viewer.get("/programs/1/warranty").wantText("200 USD")
	viewer.get("/programs/1/reports/snapshot").wantText("200 USD")
}

func TestTrustParts(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, lonePump)
	reader := s.as(owner)
	reader.get("/programs/1/trust/basis").wantText("wholly on judgment")
	s.record(id, pumpResult("2025-02-01", 52, 0))
	reader.get("/programs/1/trust").wantText("Monte Carlo error", "0.977")
	// Halving and doubling the 48 gives ln(148/76) / ln 4 = 48%.
	reader.get("/programs/1/trust/basis").wantText("48% on judgment", "0.953", "77%")
	reader.get("/programs/1/trust/experts").wantText("would have no estimate at all", "No figure without this expert.")
	reader.get("/programs/1/trust/tests").wantText("from 0.977 to", "0.953")
	reader.get("/programs/1/trust/rollup").wantText("100 / 1", "can differ here only")
	reader.get("/programs/1/trust/other").wantStatus(http.StatusNotFound)
	reader.get("/programs/1/trust/basis?step=9").wantStatus(http.StatusNotFound)
}

func TestReviewPagesOfAProgramWithNoFigure(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	s.emptyProgram("Sketch", owner)
	reader := s.as(owner)
	reader.get("/programs/1/trust").wantText("Nothing to check yet")
	reader.get("/programs/1/reports").wantText("Nothing to report yet")
	reader.get("/programs/1/reports/snapshot").wantStatus(http.StatusNotFound)

	s.record(s.program(owner, lonePump), `{"date": "2025-02-01", "type": "redesign", "on": "pump"}`)
	reader.get("/").wantText("2 not rated.")
	reader.get("/programs/2").wantText("no figure yet")
	reader.get("/programs/2/findings").wantStatus(http.StatusConflict)
	reader.get("/programs/2/reports/snapshot").wantText("no figure yet", "of an earlier design")
}

func TestAMilestoneNeverChanges(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, lonePump)
	s.record(id, pumpResult("2025-03-01", 52, 0))
	lead := s.as(owner)
	lead.post("/programs/1/reports/milestones", "step", "1", "name", "Design freeze").wantStatus(http.StatusSeeOther)
	lead.post("/programs/1/reports/milestones", "step", "0", "name", "design freeze").wantStatus(http.StatusUnprocessableEntity).wantText("already has a milestone")
	frozen := lead.get("/programs/1/reports/milestones/1").wantText("Lone pump: Design freeze", "95% sure", "Like the last seal.").body

	s.record(id, pumpResult("2025-02-01", 10, 9))
	s.wait(time.Hour)
	if lead.get("/programs/1/reports/milestones/1?download=1").body != frozen {
		t.Error("the report changed")
	}
	lead.get("/programs/1/reports").wantText("has been revised since", fmt.Sprintf("%x", sha256.Sum256([]byte(frozen))))
	lead.get("/programs/1").wantText("Design freeze", "went from 95% to", "The record up to the milestone was revised")

	// A form that was opened before the back-dated event still names what its author saw.
	lead.post("/programs/1/reports/milestones?revision=2", "step", "1", "name", "Late").wantStatus(http.StatusSeeOther)
	lead.get("/programs/1/reports/milestones/2").wantText("95% sure")
	s.program(owner, lonePump)
	lead.get("/programs/2/reports/milestones/1").wantStatus(http.StatusNotFound)
}

func TestAReportReproducesItsSnapshot(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	o := s.record(id, pumpResult("2025-02-01", 5, 5), `{"date": "2025-02-02", "type": "retract", "event": "e4"}`,
		`{"date": "2025-02-03", "type": "test", "on": "system", "results": [{"state": "failed_at", "age": 3}, {"state": "survived", "count": 30}]}`,
		`{"date": "2025-02-04", "type": "fix", "on": "pump/seal", "factor": {"low": 0.1, "likely": 0.3, "high": 0.6}, "answers": ["e6"]}`,
		pumpResult("2025-04-01", 777, 0))
	report := s.as(owner).get("/programs/1/reports/snapshot?step=3").wantNoText("777 units").body
	encoded := regexp.MustCompile(`href="data:application/json;base64,([^"]*)"`).FindStringSubmatch(report)
	timeline := must(programfile.Read(bytes.NewReader(must(base64.StdEncoding.DecodeString(encoded[1]))(t))))(t)
	again := must(inference.NewEngine().Snapshot(t.Context(), timeline.Steps[len(timeline.Steps)-1], inference.Brief))(t)
	if stored := must(s.store.Snapshot(t.Context(), id, o.Steps[3].Key))(t); !reflect.DeepEqual(again.Summary().Blocks, stored.Summary().Blocks) {
		t.Errorf("the file gives %v, and the snapshot has %v", again.Summary().Blocks, stored.Summary().Blocks)
	}
	if strings.Contains(report, "/programs/") {
		t.Error("the report links to the server")
	}
}
