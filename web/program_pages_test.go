package web

import (
	"context"
	"errors"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/format"
)

func init() {
	expectAccess(forAccounts, "GET /programs/new", "POST /programs/new", "GET /programs/import", "POST /programs/import")
	expectAccess(forGuests, "GET /programs/:program", "GET /programs/:program/diagram", "GET /programs/:program/snapshots/:step",
		"GET /programs/:program/blocks/:block", "GET /programs/:program/blocks/:block/:mode")
	expectAccess(forViewers, "GET /programs/:program/file", "GET /programs/:program/copy", "POST /programs/:program/copy")
	expectAccess(forOwners, "GET /programs/:program/settings", "POST /programs/:program/settings")
	for _, form := range []string{"record/estimate", "record/pass-fail", "diagram/add-block", "diagram/edit-block", "diagram/add-mode", "diagram/edit-mode", "diagram/remove"} {
		expectAccess(forEngineers, "GET /programs/:program/"+form, "POST /programs/:program/"+form)
	}
}

// sendProgramForm posts a form of a program as a browser would: with the hidden fields of its page.
func (c *client) sendProgramForm(id int64, form string, fields ...string) *reply {
	c.site.t.Helper()
	page := c.get(views.ProgramPath(id, form)).wantStatus(http.StatusOK)
	action, _, _ := strings.Cut(form, "?")
	return c.post(views.ProgramPath(id, action), append(fields, "once", page.value("once"), "seen", page.value("seen"))...)
}

func TestCreateProgram(t *testing.T) {
	s := newSite(t)
	c := s.as(s.user("owner"))
	good := []string{
		"name", "Pump", "time_unit", "months", "unit_name_0", "miles", "unit_rate_0", "1000", "age_0", "12", "age_2", "100,000 miles",
		"target_reliability", "99,9 %", "target_age", "36", "target_confidence", "80", "target_date", "2027-06-01",
	}
	for _, bad := range [][3]string{
		{"age_2", "5 furlongs", "Unknown unit"}, {"age_2", "12000 miles", "already in the list"}, {"age_0", "-1", "Must be above 0"},
		{"target_reliability", "0.98", "Enter a percentage"}, {"unit_rate_0", "0", "above 0"}, {"time_unit", "12", "A unit is a word"},
		{"target_age", "0", "Must be above 0"}, {"name", " ", "Fill this in"},
	} {
		page := c.post("/programs/new", append([]string{bad[0], bad[1]}, good...)...).wantStatus(http.StatusUnprocessableEntity)
		if !strings.Contains(page.errorBy(bad[0]), bad[2]) || page.value(bad[0]) != bad[1] {
			t.Errorf("%s = %q: error %q in\n%s", bad[0], bad[1], page.errorBy(bad[0]), page.text())
		}
	}
	c.post("/programs/new", good...).follow().wantText("Nothing is drawn yet")
	model := s.settled(1).Now
	if want := (program.Goal{Reliability: 0.999, Age: 36, Confidence: 0.8, Date: "2027-06-01"}); *model.Goal != want || !slices.Equal(model.Ages, []float64{12, 100, 36}) {
		t.Errorf("goal %+v at the ages %v", model.Goal, model.Ages)
	}
	for _, page := range []string{"", "/record/estimate", "/record/pass-fail", "/blocks/system", "/settings", "/copy"} {
		c.get("/programs/1" + page).wantStatus(http.StatusOK)
	}
}

// errorBy is the message that stands by a field.
func (r *reply) errorBy(name string) string {
	for node := range r.document().Descendants() {
		if attributeOf(node, "id") == "field-"+name+"-error" {
			return node.FirstChild.Data
		}
	}
	return ""
}

func TestImportExportAndCopy(t *testing.T) {
	s := newSite(t)
	c := s.as(s.user("owner"))
	c.upload("/programs/import", "file", "p.json", []byte(strings.Replace(fuelModule, `"low": 1,`, `"low": 7,`, 1))).
		wantStatus(http.StatusUnprocessableEntity).wantText("events[1].range.low")
	c.post("/programs/import").wantText("Choose a program file")
	c.upload("/programs/import", "file", "p.json", []byte(fuelModule)).follow().wantText("Imported, with 3 events")
	s.record(1, pumpSurvives,
		`{"date": "2025-03-01", "type": "target", "target": {"reliability": 0.9, "age": 12}}`,
		`{"date": "2025-03-01", "type": "add_block", "on": "system", "block": {"id": "spare", "same_as": "pump", "quantity": 2}}`)

	file := c.get("/programs/1/file").body
	c.upload("/programs/import", "file", "p.json", []byte(file)).wantStatus(http.StatusSeeOther)
	if again := c.get("/programs/2/file").body; again != file {
		t.Errorf("the file came back as\n%s", again)
	}
	c.get("/programs/1/file?revision=1").wantNoText("rig-1")

	for i, keep := range []string{"diagram", "estimates", "everything"} {
		c.post("/programs/1/copy", "name", keep, "keep", keep).wantStatus(http.StatusSeeOther)
		o := s.settled(int64(3 + i))
		if len(o.Program.Events) != 3*i || o.Now.Block("spare").Quantity != 2 || o.Now.Goal.Reliability != 0.9 || o.Program.Name != keep {
			t.Errorf("keeping %s gave %+v", keep, o.Program)
		}
	}
}

func TestSettingsRecomputeAndKeepThePast(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	c, id := s.as(owner), s.program(owner, fuelModule)
	key := s.settled(id).Steps[0].Key
	page := c.get("/programs/1/settings")
	var shown []string
	for _, name := range []string{"revision", "unit_name_0", "unit_rate_0", "age_0", "age_1"} {
		shown = append(shown, name, page.value(name))
	}
	c.post("/programs/1/settings", append(shown, "name", "Renamed")...).follow().wantText("Renamed", "changed by owner")
	if s.settled(id).Steps[0].Key != key {
		t.Error("a new name recomputed the snapshots")
	}
	more := append(shown, "name", "Renamed", "age_2", "36")
	refused := c.post("/programs/1/settings", more...).wantStatus(http.StatusUnprocessableEntity).wantText("owner changed the settings")
	c.post("/programs/1/settings", append([]string{"revision", refused.value("revision")}, more...)...).wantStatus(http.StatusSeeOther)
	c.get("/programs/1/snapshots/0").wantText("36 months", "Versions of R₀").wantNoText("has been replaced")
	c.get("/programs/1/snapshots/0?revision=1").wantText("has been replaced").wantNoText("36 months")
}

func TestPagesShowTheClosedForm(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	c, id := s.as(owner), s.program(owner, fuelModule)
	c.sendProgramForm(id, "/record/pass-fail", "on", "pump", "units", "60", "failures", "1", "age", "12000 miles", "date", "2025-02-01").follow().
		wantText("Test of Pump: 60 units to 12,000 miles, 1 failed", "rises from")
	// Beta(48, 2) and one failure in 60 make Beta(107, 3).
	exact := func(p float64) string { return format.Reliability(distuv.Beta{Alpha: 107, Beta: 3}.Quantile(p)) }
	for _, page := range []string{"", "/blocks/pump", "/snapshots/1"} {
		c.get("/programs/1" + page).wantText("Pump " + exact(0.05) + " " + exact(0.5) + " " + exact(0.95))
	}
	c.get("/programs/1/diagram").wantText("Pump " + exact(0.5) + " " + exact(0.1))
	c.get("/programs/1/blocks/pump/seal").wantText("about "+exact(0.5), "Prior: the modes' estimates alone", "Beta(48, 2)")
	c.get("/programs/1/blocks/pump?unit=iptv").wantText("IPTV at 12 months is about " + format.Number(-1000*math.Log(distuv.Beta{Alpha: 107, Beta: 3}.Quantile(0.5))))
	for _, page := range []string{"/blocks/absent", "/blocks/pump/absent", "/snapshots/2", "/snapshots/x", "/snapshots/0?revision=9"} {
		c.get("/programs/1" + page).wantStatus(http.StatusNotFound)
	}
}

func TestPagesSayWhenTheyAreBehind(t *testing.T) {
	release := make(chan error)
	s := newSite(t, func(s *Server) {
		compute := s.compute
		s.compute = func(ctx context.Context, step program.Step) (*inference.Snapshot, error) {
			if step.Number == 0 {
				return compute(ctx, step)
			}
			select {
			case err := <-release:
				return nil, err
			case <-ctx.Done():
				return nil, ctx.Err()
			}
		}
	})
	owner := s.user("owner")
	c, id := s.as(owner), s.program(owner, fuelModule)
	s.api(owner).postJSON("/api/v1/programs/1/events", pumpSurvives).wantStatus(http.StatusCreated)
	for _, page := range []string{"", "/diagram", "/blocks/pump"} {
		c.get("/programs/1"+page).wantText("These figures are not current", "those of R₀", "1 of 2")
	}
	s.api(owner).get("/api/v1/programs/1/snapshots?last=1").wantText(`{"pending":1,"snapshots":[]}`)
	if got := c.htmx().get("/programs/1/progress?stage=old").header.Get("HX-Trigger"); got != views.ProgramChanged {
		t.Errorf("a page of an older stage was told %q", got)
	}
	release <- errors.New("a bug")
	s.server.awaitNewest(t.Context(), must(s.store.Current(t.Context(), id))(t))
	c.get("/programs/1").wantText(`The snapshot after event "rig-1" could not be computed`, "not current")
}

func TestPagesSayWhatIsMissing(t *testing.T) {
	s := newSite(t, func(s *Server) {
		compute := s.compute
		s.compute = func(ctx context.Context, step program.Step) (*inference.Snapshot, error) {
			snapshot, err := compute(ctx, step)
			if err == nil {
				snapshot.EffectiveDraws = 250
			}
			return snapshot, err
		}
	})
	owner := s.user("owner")
	c, id := s.as(owner), s.program(owner, fuelModule)
	s.record(id, `{"date": "2025-01-20", "type": "redesign", "on": "pump"}`, pumpSurvives, `{"date": "2025-03-01", "type": "remove_block", "on": "valve"}`)
	c.get("/programs/1").wantText("no figure yet", "an estimate of Pump / Seal leak", "does not count in full", "Test of Pump: 60 units").wantNoText("sure of")
	c.get("/programs/1/snapshots/0").wantText("as good as 250 independent draws")
	c.get("/programs/1/blocks/valve").wantText("no longer in the diagram", "R₂").wantNoText("Record a test")
}

func TestAnyIDAndNameIsOnlyText(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	for _, id := range []string{"50% ?#+é", "a%2Fb", "a;b,c", `<b>"x"`} {
		file := strings.NewReplacer(`"pump"`, js(id), `"pump/seal"`, js(id+"/"+id), `"seal"`, js(id), `"Pump"`, js(markup), `"design team"`, js(markup)).Replace(fuelModule)
		programID, c := s.program(owner, file), s.as(owner)
		on := "?on=" + url.QueryEscape(id)
		for _, page := range []string{
			"", "/diagram", "/snapshots/0", views.ItemPath(program.Path(id)), views.ItemPath(program.Path(id + "/" + id)),
			"/diagram/edit-block" + on, "/diagram/remove" + on, "/record/estimate" + on,
		} {
			if body := c.get(views.ProgramPath(programID, page)).wantStatus(http.StatusOK).wantText(markup).body; strings.Contains(body, "<img src=x") {
				t.Errorf("%s holds the markup itself", page)
			}
		}
	}
}

func TestADashboardLinkOffersNothingThatItCannotOpen(t *testing.T) {
	s := newSite(t)
	id := s.program(s.user("owner"), fuelModule)
	s.record(id, strings.Replace(pumpSurvives, `"date"`, `"note": "Confidential", "date"`, 1))
	secret := must(s.store.CreateLink(t.Context(), store.Link{Kind: store.DashboardLink, Label: "Customer", ProgramID: id, ExpiresAt: time.Now().Add(time.Hour)}))(t)
	guest := s.stranger().with("Cookie", dashboardCookie+"="+secret)
	opened := map[string]bool{}
	for _, path := range []string{"/programs/1/diagram", "/programs/1/blocks/pump", "/programs/1/snapshots/1"} {
		for node := range guest.get(path).wantStatus(http.StatusOK).wantNoText("Confidential").document().Descendants() {
			if node.Data == "form" {
				t.Errorf("%s has a form", path)
			}
			if link := attributeOf(node, "href"); strings.HasPrefix(link, "/programs") && !opened[link] {
				opened[link] = true
				guest.get(link).wantStatus(http.StatusOK).wantNoText("Record the test")
			}
		}
	}
}
