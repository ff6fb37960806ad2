package web

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"credence/domain/program"
	"credence/store/sheet"
	"credence/views"
)

func init() {
	expectAccess(forEngineers, "GET /programs/:program/import", "POST /programs/:program/import", "GET /programs/:program/import/review",
		"POST /programs/:program/import/review", "GET /programs/:program/import/templates/:file")
}

// startImport uploads a sheet, and returns the page that shows how it was read.
func startImport(c *client, programID int64, kind sheet.Kind, on, content string) *reply {
	c.site.t.Helper()
	return c.upload(views.ProgramPath(programID, "/import"), "file", "rig.csv", []byte(content), "kind", string(kind), "on", on).follow().wantStatus(http.StatusOK)
}

// submitReview posts the review form as a browser without script would, with changes given as name, value.
func submitReview(page *reply, changes ...string) *reply {
	page.client.site.t.Helper()
	values, action := url.Values{}, ""
	for node := range page.document().Descendants() {
		has := func(flag string) bool {
			return strings.Contains(fmt.Sprint(node.Attr), "{ "+flag+" ")
		}
		switch {
		case node.Type != html.ElementNode:
		case attributeOf(node, "id") == "import":
			action = attributeOf(node, "action")
		case node.Data == "input" && (attributeOf(node, "type") != "radio" && attributeOf(node, "type") != "checkbox" || has("checked")):
			values.Set(attributeOf(node, "name"), attributeOf(node, "value"))
		case node.Data == "option" && has("selected"):
			values.Set(attributeOf(node.Parent, "name"), attributeOf(node, "value"))
		}
	}
	for i := 0; i < len(changes); i += 2 {
		values.Set(changes[i], changes[i+1])
	}
	return page.client.send(http.MethodPost, action, "application/x-www-form-urlencoded", strings.NewReader(values.Encode()))
}

func TestImportAsksThenRecordsWhatWasShown(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	page := startImport(s.as(owner), id, sheet.LifeData, "pump", "Rig 4\nmonths,status,qty\n12,0,60\n").wantText("tools disagree", `Row 1 ("Rig 4")`).wantNoText("Ready to import")

	page = submitReview(page, "import", "yes").wantText("Please answer")
	submitReview(page, "answer.flag.", "0").wantText("60 failures", "very unlikely under the current belief")
	page = submitReview(page, "answer.flag.", "1", "import", "yes").wantStatus(http.StatusUnprocessableEntity).
		wantText("nothing was recorded yet", "one test of Pump, with 60 units and 0 failures", "Still working at 12 months").wantNoText("very unlikely")
	if len(s.events(id)) != 3 {
		t.Fatal("something was recorded before it was shown")
	}
	submitReview(page, "title", "Bench", "date", "2025-03-01", "import", "yes").follow().wantText("Imported one test of Pump")

	// Beta(48, 2) and 60 survivors give Beta(108, 2).
	if got := 1 - s.settled(id).Snapshot.Item("pump").Figures[0].MeanFailure; math.Abs(got-108.0/110) > 2e-4 {
		t.Errorf("the pump's mean is %v", got)
	}
	if test := s.events(id)[3]; test.Title != "Bench" || test.Date != "2025-03-01" || test.By != "owner" || !strings.Contains(test.Note, "rig.csv") {
		t.Errorf("recorded %+v", test)
	}
}

func TestImportShowsItsEffectAndItsUnlikelyTests(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, c := s.program(owner, fuelModule), s.as(owner)
	// Beta(48, 2) and 60 survivors give Beta(108, 2).
	page := startImport(c, id, sheet.LifeData, "pump", "months,state,qty\n12,S,60")
	for _, action := range []string{"live", "preview"} {
		submitReview(page, "action", action).wantText("What it will do", "Pump Median 0.966 0.985", "rises from")
	}
	startImport(c, id, sheet.TestLog, "", "date,block,months,units,failures\n2025-02-01,pump,12,20,1\n2025-03-01,pump,12,20,19\n2025-04-01,pump,12,21,20").
		wantText("2 results are very unlikely", "Pump, 1 Mar 2025: 19 failures", "Pump, 1 Apr 2025: 20 failures")
	if len(s.events(id)) != 3 {
		t.Error("a preview was recorded")
	}
}

func TestImportedLifeDataCoverOnlyWhatWasExercised(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	page := startImport(s.as(owner), id, sheet.LifeData, "system", "months,state,qty\n12,S,60")
	submitReview(submitReview(page, "covers", "pump", "relevance", "50"), "import", "yes").wantStatus(http.StatusSeeOther)
	if test := s.events(id)[3]; fmt.Sprint(test.Covers, *test.Relevance) != "[pump] 0.5" {
		t.Errorf("recorded %+v", test)
	}
}

func TestImportTwiceNeedsConfirming(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, c := s.program(owner, fuelModule), s.as(owner)
	const lives = "months,state\n3,F\n12,S"
	first := startImport(c, id, sheet.LifeData, "pump", lives)
	submitReview(first, "import", "yes").wantStatus(http.StatusSeeOther)
	submitReview(first, "import", "yes").wantStatus(http.StatusOK).wantText("This file was already imported")

	again := startImport(c, id, sheet.LifeData, "pump", "miles;F/S\n12000;S\n3000;F").wantText("The same data are already recorded")
	again = submitReview(again, "answer.repeat.", "again")
	submitReview(again, "import", "yes").wantStatus(http.StatusSeeOther)
	submitReview(again, "import", "yes").follow().wantText("already recorded")
	if n := len(s.events(id)); n != 5 {
		t.Errorf("%d events, want 5", n)
	}
}

func TestImportIsAllOrNothing(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	page := startImport(s.as(owner), id, sheet.TestLog, "", "date,block,months,units,failures\n2025-02-01,pump,12,20,0\n2025-02-02,pump,12,2,3\n2099-01-01,valve,x,1,0\n2099-01-01,valve,1,1,0")
	submitReview(page, "import", "yes").wantText("3 problems", "3 E (failures) 3 failed", `4 C (months) "x" is not a number`, "5 A (date) 2099-01-01 is in the future")
	if len(s.events(id)) != 3 {
		t.Error("part of a faulty log was recorded")
	}
}

func TestImportColumnsCanBeCorrected(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	page := startImport(s.as(owner), s.program(owner, fuelModule), sheet.LifeData, "pump", "months,state,batch\n3,F,2\n12,S,40").wantText("2 units and 1 failure", "not used: C (batch)")
	page = submitReview(page, "role.2", "count").wantText("42 units and 2 failures")
	submitReview(page, "role.0", "count").wantText("another column is already set")
	submitReview(page, "kind", "parts").wantText("No column names the parts")
	submitReview(page, "relevance", "lots").wantStatus(http.StatusUnprocessableEntity)
	submitReview(page, "relevance", "300").wantText("above 0 and at most 100")
}

func TestImportOfTemplatesAndHostileNames(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, c := s.program(owner, fuelModule), s.as(owner)
	template := c.get(views.ProgramPath(id, "/import/templates/parts.xlsx")).wantStatus(http.StatusOK).body
	submitReview(startImport(c, id, sheet.PartsList, "", template), "import", "yes").follow().wantText("4 blocks, 3 failure modes and 3 estimates")
	if o := s.settled(id); len(o.Steps) != 2 || o.Snapshot.Item("sensors") == nil {
		t.Errorf("%d steps, waiting for %v", len(o.Steps), o.Snapshot.WaitingFor)
	}
	c.get(views.ProgramPath(id, "/import/templates/other.csv")).wantStatus(http.StatusNotFound)
	if page := startImport(c, id, sheet.PartsList, "", "name\tqty\n"+markup+"\t2").wantText(markup); strings.Contains(page.body, "<img src=x") {
		t.Error("a name became markup")
	}
}

func TestUploadsAreLimitedAndPrivate(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, c := s.program(owner, fuelModule), s.as(owner)
	path := views.ProgramPath(id, "/import")
	c.post(path, "kind", "life").wantStatus(http.StatusUnprocessableEntity).wantText("Choose a file")
	c.upload(path, "file", "big.csv", bytes.Repeat([]byte("1"), sheet.MaxBytes+1)).wantStatus(http.StatusUnprocessableEntity).wantText("larger than 20 MB")

	review := c.post(path, "cells", "months\tstate\n12\tS").header.Get("Location")
	c.get(review).wantText("Ready to import")
	s.as(s.admin("other")).get(review).wantText("no longer held")
	s.wait(uploadLifetime)
	c.get(review).wantText("no longer held")
}

func TestUploadsOfOneUserLeaveRoomForOthers(t *testing.T) {
	var held uploads
	now, large := program.Date("2026-01-01").Time(), sheet.File{Data: make([]byte, sheet.MaxBytes)}
	other, first := held.keep(2, large, now), held.keep(1, large, now)
	for range 20 {
		held.keep(1, large, now)
	}
	_, firstHeld := held.find(1, first, now)
	if _, otherHeld := held.find(2, other, now); firstHeld || !otherHeld {
		t.Errorf("the oldest own upload is held: %v; the other user's: %v", firstHeld, otherHeld)
	}
}

// BenchmarkImport runs from the upload of 100,000 rows, nearly all with different ages, to the stored snapshot.
func BenchmarkImport(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	table := sheet.Output{Name: "Field data", Header: []string{"serial", "months", "state"}, Rows: func(yield func([]sheet.Value) bool) {
		for i := range 100_000 {
			age, state := 24*random.Float64()+0.01, "survived"
			if life := 600 * random.ExpFloat64(); life < age {
				age, state = life, "failed"
			}
			if !yield([]sheet.Value{sheet.Text(fmt.Sprint("S", i)), sheet.Number(age), sheet.Text(state)}) {
				return
			}
		}
	}}
	var asCSV, asXLSX strings.Builder
	succeed(b, sheet.WriteCSV(&asCSV, table))
	succeed(b, sheet.WriteXLSX(&asXLSX, table))
	redundant := strings.NewReplacer(`"slope": 1}`, `"slope": {"low": 0.7, "likely": 1, "high": 1.5}}`,
		`{"id": "valve", "name": "Valve",`, `{"id": "pair", "kind": "parallel", "children": [{"id": "valve", "quantity": 2,`, `"rate": 1.5}]}`, `"rate": 1.5}]}]}`).Replace(fuelModule)
	for _, c := range []struct{ name, program, on, content string }{
		{"CSV/component", fuelModule, "pump", asCSV.String()}, {"XLSX/component", fuelModule, "pump", asXLSX.String()},
		{"CSV/system", fuelModule, "system", asCSV.String()}, {"CSV/redundant", redundant, "system", asCSV.String()},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				s := newSite(b)
				owner := s.user("owner")
				id, client := s.program(owner, c.program), s.as(owner)
				b.StartTimer()
				submitReview(startImport(client, id, sheet.LifeData, c.on, c.content), "import", "yes").wantStatus(http.StatusSeeOther)
				if o := s.settled(id); o.Snapshot.Step != 1 {
					b.Fatalf("the newest snapshot is number %d", o.Snapshot.Step)
				}
			}
		})
	}
}
