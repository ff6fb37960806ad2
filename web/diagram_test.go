package web

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"credence/domain/access"
	"credence/domain/program"
)

func TestSketchingADiagram(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	c, id := s.as(owner), s.emptyProgram("Brake", owner)
	change := func(form string, fields ...string) *reply {
		t.Helper()
		return c.sendProgramForm(id, "/diagram/"+form, append(fields, "when", "start")...)
	}
	change("add-block", "on", "system", "names", "Pump\r\n\r\n Pump \r\nÖl/Filter", "what", "component", "pattern", "constant").follow().wantText("Added 3 blocks")
	change("add-block", "on", "system", "names", "Vote", "what", "k_of_n", "k", "2").follow().wantText("Add its parts")
	change("add-block", "on", "vote", "names", "Sensor", "what", "component", "pattern", "demand", "quantity", "3").follow().wantText("2/3", "Sensor no. 3")
	change("add-block", "on", "system", "names", "Spare", "what", "copy", "same_as", "pump").follow().wantText("copy of Pump")
	change("edit-block?on=pump-2", "on", "pump-2", "name", "Backup", "what", "component", "parent", "vote", "quantity", "1").follow().wantText("moved to Vote")
	change("add-mode?on=pump", "on", "pump", "name", "Burr", "pattern", "defect").wantStatus(http.StatusSeeOther)
	change("edit-mode?on=pump/random-failure", "on", "pump/random-failure", "name", "Seal", "parent", "vote", "slope", "2", "slope_low", "1,5", "slope_high", "3").wantStatus(http.StatusSeeOther)
	change("remove?on=öl-filter", "on", "öl-filter").follow().wantText("Removed Öl/Filter")

	// 0.665 is ln 10 / √12, at which nine in ten defects show by 12 months.
	const want = `{"id":"system","kind":"series","children":[` +
		`{"id":"pump","name":"Pump","kind":"component","modes":[{"id":"burr","name":"Burr","kind":"manufacturing","slope":0.5,"rate":0.665}]},` +
		`{"id":"vote","name":"Vote","kind":"k_of_n","k":2,"modes":[{"id":"random-failure","name":"Seal","kind":"design","slope":{"low":1.5,"likely":2,"high":3}}],"children":[` +
		`{"id":"sensor","name":"Sensor","kind":"component","quantity":3,"modes":[{"id":"fails-on-demand","name":"Fails on demand","kind":"demand"}]},` +
		`{"id":"pump-2","name":"Backup","kind":"component","modes":[{"id":"random-failure","name":"Random failure","kind":"design","slope":1}]}]},` +
		`{"id":"spare","name":"Spare","same_as":"pump"}]}`
	if got := string(must(json.Marshal(s.settled(id).Now.Root.Written()))(t)); got != want {
		t.Errorf("the diagram is\n%s\nwant\n%s", got, want)
	}

	logged := len(s.events(id))
	for want, r := range map[string]*reply{
		"needs 9 working units":  change("edit-block?on=vote", "on", "vote", "name", "Vote", "what", "k_of_n", "k", "9", "parent", "system", "quantity", "1"),
		"akes a loop":            change("add-block", "on", "vote", "names", "Inner", "what", "copy", "same_as", "vote"),
		"remove the copy first":  change("remove?on=pump", "on", "pump"),
		"the only mode":          change("remove?on=pump/burr", "on", "pump/burr"),
		"already has a mode":     change("add-mode?on=pump", "on", "pump", "name", "Burr", "pattern", "early"),
		"below the likely value": change("add-mode?on=pump", "on", "pump", "name", "Wear", "pattern", "custom", "mode_kind", "wearout", "slope", "2", "slope_low", "3", "slope_high", "4"),
		"Fill this in":           change("add-block", "on", "system", "names", " \n ", "what", "series"),
	} {
		r.wantStatus(http.StatusUnprocessableEntity).wantText(want)
	}
	if len(s.events(id)) != logged {
		t.Error("a refused change was stored")
	}
	c.sendProgramForm(id, "/record/pass-fail", "on", "system", "units", "5", "failures", "0", "age", "12", "date", "2019-01-01").wantStatus(http.StatusSeeOther)
}

func TestAChangeFromTheStartFollowsWhatItNeeds(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	c, id := s.as(owner), s.program(owner, fuelModule)
	s.record(id, `{"date": "2025-05-01", "type": "add_block", "on": "system", "block": {"id": "late", "kind": "series"}}`,
		`{"date": "2025-06-01", "type": "edit_block", "on": "pump", "edit": {"name": "Lift pump"}}`)
	for _, test := range []struct {
		form   string
		fields []string
		want   program.Date
	}{
		{"add-block", []string{"on", "system", "names", "Hose", "what", "component", "pattern", "early"}, program.FromTheStart},
		{"add-block", []string{"on", "late", "names", "Clip", "what", "component", "pattern", "early"}, "2025-05-01"},
		{"edit-block?on=pump", []string{"on", "pump", "name", "Main pump", "what", "component", "parent", "system", "quantity", "1"}, "2025-06-01"},
		{"remove?on=valve/burr", []string{"on", "valve/burr"}, "2025-01-06"},
		{"remove?on=valve", []string{"on", "valve"}, "2025-01-06"},
		{"remove?on=hose", []string{"on", "hose"}, program.FromTheStart},
	} {
		c.sendProgramForm(id, "/diagram/"+test.form, append(test.fields, "when", "start")...).wantStatus(http.StatusSeeOther)
		if events := s.events(id); events[len(events)-1].Date != test.want {
			t.Errorf("%s %v is dated %s, want %s", test.form, test.fields, events[len(events)-1].Date, test.want)
		}
	}
	early := c.sendProgramForm(id, "/record/pass-fail", "on", "clip", "units", "5", "failures", "0", "age", "12", "date", "2025-04-01")
	if got := early.errorBy("date"); !strings.Contains(got, "Clip joined the diagram only on 1 May 2025") {
		t.Errorf("a test before its block existed gave %q", got)
	}
	c.sendProgramForm(id, "/diagram/remove?on=pump", "on", "pump", "when", "dated", "date", "2025-01-01").
		wantStatus(http.StatusUnprocessableEntity).wantText("“Estimate of Main pump / Seal leak", "would no longer be possible")
}

func TestDiagramChangesArePreviewed(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	c, id := s.as(owner), s.program(owner, fuelModule)
	s.record(id, `{"date": "2025-02-01", "type": "add_block", "on": "system", "block": {"id": "bank", "name": "Bank", "kind": "parallel",
		"children": [{"id": "spare", "same_as": "pump"}, {"id": "other", "same_as": "pump"}]}}`)
	logged := len(s.events(id))
	// The pump's median is that of Beta(48, 2), 0.9660. Two in parallel have 0.9988, and three 0.999961.
	c.get("/programs/1/diagram/remove?on=spare").wantText("Bank Median 0.9988 0.966", "falls from")
	for _, action := range []string{"live", "preview"} {
		edit := c.get("/programs/1/diagram/edit-block?on=spare")
		edit.submit("action", action).wantStatus(http.StatusOK).wantText("Nothing is saved until")
		edit.submit("action", action, "quantity", "2", "when", "dated").wantText("Bank Median 0.9988 0.999961")
		edit.submit("action", action, "quantity", "0").wantNoText("Median")
		c.get("/programs/1/diagram/edit-mode?on=pump/seal").submit("action", action, "slope", "2").wantText("Median 0.966 0.966", "snapshots are recomputed")
		c.get("/programs/1/diagram/add-mode?on=pump").submit("action", action, "name", "Wear").wantText("to no figure, until every failure mode has an estimate")
		c.get("/programs/1/diagram/add-block").submit("action", action, "names", "A\nB", "what", "copy", "same_as", "pump").wantText("And 1 more.", "falls from")
	}
	if len(s.events(id)) != logged {
		t.Error("a preview was recorded")
	}
}

func TestTwoEditorsDoNotOverwriteEachOtherSilently(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	rename := func(c *client, name, seen string) *reply {
		return c.post("/programs/1/diagram/edit-block", "on", "pump", "name", name, "what", "component", "parent", "system", "quantity", "1", "when", "start", "seen", seen)
	}
	rename(s.as(s.member("engineer", id, access.Engineer)), "Theirs", "3").wantStatus(http.StatusSeeOther)
	told := rename(s.as(owner), "Mine", "3").wantStatus(http.StatusUnprocessableEntity).wantText("engineer recorded this while you were working", "renamed to “Theirs”")
	rename(s.as(owner), told.value("name"), told.value("seen")).follow().wantText("renamed to “Mine”")
}

func TestAFormSentTwiceCountsOnce(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	c, id := s.as(owner), s.program(owner, fuelModule)
	for form, fields := range map[string][]string{
		"diagram/add-block": {"on", "system", "names", "Hose\nClip", "what", "component", "pattern", "early", "when", "start"},
		"diagram/add-mode":  {"on", "pump", "name", "Wear", "pattern", "wearout", "when", "start"},
		"record/pass-fail":  {"on", "valve", "units", "5", "failures", "0", "age", "12", "date", "2025-04-01"},
	} {
		fields = append(fields, "once", form, "seen", c.get("/programs/1/diagram/add-block").value("seen"))
		c.post("/programs/1/"+form, fields...).wantStatus(http.StatusSeeOther)
		c.post("/programs/1/"+form, fields...).follow().wantText("already recorded")
	}
	if got := len(s.events(id)); got != 3+4 {
		t.Errorf("%d events", got)
	}
}
