package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"credence/domain/inference"
	"credence/store/programfile"
)

func init() {
	expectAccess(forAccounts, "GET /api/v1/programs", "POST /api/v1/programs")
	expectAccess(forViewers, "GET /api/v1/programs/:program", "GET /api/v1/programs/:program/snapshots")
	expectAccess(forEngineers, "POST /api/v1/programs/:program/events")
	expectAccess(forGuests, "GET /programs/:program/progress")
}

const pumpSurvives = `{"id": "rig-1", "date": "2025-02-01", "type": "test", "on": "pump", "results": [{"state": "survived", "age": 12, "count": 60}]}`

func TestProgramAPI(t *testing.T) {
	s := newSite(t)
	api := s.api(s.user("owner"))
	var made created[int64]
	api.postJSON("/api/v1/programs", fuelModule).wantStatus(http.StatusCreated).decode(&made)
	path := fmt.Sprint("/api/v1/programs/", made.ID)
	api.get("/api/v1/programs").wantText(`"name":"Fuel module"`)
	s.api(s.user("other")).get("/api/v1/programs").wantText(`{"programs":[]}`)

	api.postJSON(path+"/events", pumpSurvives).wantStatus(http.StatusCreated).wantText(`"id":"rig-1"`)
	api.postJSON(path+"/events", strings.Replace(pumpSurvives, "60", "60.0", 1)).wantStatus(http.StatusOK)
	api.postJSON(path+"/events", strings.Replace(pumpSurvives, "60", "61", 1)).wantStatus(http.StatusConflict)

	exported := api.get(path).wantStatus(http.StatusOK).body
	var again created[int64]
	api.postJSON("/api/v1/programs", exported).decode(&again)
	if twice := api.get(fmt.Sprint("/api/v1/programs/", again.ID)).body; twice != exported {
		t.Errorf("export, import, export gave\n%s\nand not\n%s", twice, exported)
	}

	s.settled(made.ID)
	var want []string
	for _, step := range must(programfile.Read(strings.NewReader(exported)))(t).Steps {
		want = append(want, string(must(json.Marshal(must(inference.NewEngine().Snapshot(t.Context(), step, inference.Brief))(t).Summary()))(t)))
	}
	for query, want := range map[string][]string{"": want, "?last=1": want[1:], "?last=9": want, "?last=0": nil} {
		got := strings.ReplaceAll(api.get(path+"/snapshots"+query).wantStatus(http.StatusOK).body, "\n", "")
		if got != `{"pending":0,"snapshots":[`+strings.Join(want, ",")+`]}` {
			t.Errorf("%q gave %s\nwant the engine's own %s", query, got, want)
		}
	}
	api.get(path + "/snapshots?last=x").wantStatus(http.StatusBadRequest)
}

func TestBadInputNamesItsFieldAndStoresNothing(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	api, id := s.api(owner), s.program(owner, fuelModule)
	s.record(id, `{"date": "2025-06-01", "type": "add_block", "on": "system", "block": {"id": "late", "same_as": "pump"}}`)
	for fields, want := range map[string]string{
		`"type": "estimate", "on": "pump/seal", "expert": "x", "range": {"unit": "iptv", "low": 5, "likely": 2, "high": 9}`: "range.low: must be below",
		`"type": "inspection", "on": "valve/burr", "parts": 3, "defective": 4`:                                              "defective: 4 defective is more",
		`"type": "test", "on": "pump", "results": [{"state": "survived", "age": "3 furlongs"}]`:                             "results[0].age: unknown unit",
		`"type": "test", "on": "late", "results": [{"state": "survived"}]`:                                                  "on: there is no block",
		`"type": "add_block", "on": "system", "block": {"id": "a", "same_as": "system"}`:                                    "block.same_as: makes a loop",
		`"type": "edit_block", "on": "system", "edit": {"kind": "k_of_n", "k": 3}`:                                          "edit.k:",
		`"type": "remove_block", "on": "pump"`:                                                                              "would make event",
		`"type": "test", "colour": "red"`:                                                                                   "colour: unknown field",
	} {
		api.postJSON(fmt.Sprintf("/api/v1/programs/%d/events", id), `{"date": "2025-03-01", `+fields+`}`).wantStatus(http.StatusUnprocessableEntity).wantText(want)
	}
	api.postJSON(fmt.Sprintf("/api/v1/programs/%d/events", id), `{"type": "estimate", "range": {"unit": "iptv", "low": NaN, "likely": 2, "high": 9}}`).
		wantStatus(http.StatusBadRequest).wantText("range.low: must be a finite number")
	api.postJSON("/api/v1/programs", strings.Replace(fuelModule, `"slope": 2`, `"slope": -2`, 1)).
		wantStatus(http.StatusUnprocessableEntity).wantText("diagram.children[1].modes[0].slope")
	if events, programs := len(s.events(id)), len(must(s.store.Programs(t.Context(), owner))(t)); events != 4 || programs != 1 {
		t.Errorf("%d events in %d programs", events, programs)
	}
}
