package web

import (
	"encoding/csv"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"credence/store/sheet"
	"credence/views"
)

func init() {
	expectAccess(forViewers, "GET /programs/:program/export", "GET /programs/:program/export/:file")
}

func TestExportedTables(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, c := s.program(owner, fuelModule), s.as(owner)
	s.record(id, `{"date": "2025-02-01", "type": "test", "on": "pump", "title": "=1+1", "results": [{"state": "survived", "count": 60}]}`,
		`{"id": "typo", "date": "2025-02-02", "type": "test", "on": "pump", "results": [{"state": "failed_by", "count": 60}]}`,
		`{"id": "undo", "date": "2025-02-03", "type": "retract", "event": "typo", "note": "Typed in the wrong box"}`)
	get := func(file string) *reply { return c.get(views.ProgramPath(id, "/export"+file)) }
	// lookUp gives a column's value in the first row that holds the key.
	lookUp := func(file, key, column string) string {
		t.Helper()
		rows := must(csv.NewReader(strings.NewReader(strings.TrimPrefix(get(file).wantStatus(http.StatusOK).body, "\ufeff"))).ReadAll())(t)
		row := slices.IndexFunc(rows, func(row []string) bool { return slices.Contains(row, key) })
		if row < 0 {
			return "no row"
		}
		return rows[row][slices.Index(rows[0], column)]
	}
	for file, want := range map[string]float64{"/blocks.csv": 108.0 / 110, "/blocks.csv?step=0": 48.0 / 50} {
		if got := must(strconv.ParseFloat(lookUp(file, "pump", "mean"), 64))(t); math.Abs(got-want) > 2e-4 {
			t.Errorf("%s: the pump's mean is %v, want %v", file, got, want)
		}
	}
	for _, c := range [][4]string{
		{"/events.csv", "e4", "title", "'=1+1"}, {"/events.csv", "typo", "withdrawn by", "undo"}, {"/events.csv", "e2", "likely", "3"},
		{"/results.csv", "survived", "age (months)", "12"}, {"/results.csv", "failed_by", "count", "no row"}, {"/snapshots.csv", "e4", "step", "1"},
	} {
		if got := lookUp(c[0], c[1], c[2]); got != c[3] {
			t.Errorf("%v: got %q", c, got)
		}
	}

	book := must(excelize.OpenReader(strings.NewReader(get("/all.xlsx").body)))(t)
	if title := must(book.GetCellValue("Events", "G5"))(t); title != "=1+1" || len(book.GetSheetList()) != len(exportTables) {
		t.Errorf("the title is %q, and the sheets are %v", title, book.GetSheetList())
	}
	get("").wantText("Test results", "Block table as of")
	for _, file := range []string{"/all.csv", "/blocks.pdf", "/blocks.csv?step=9"} {
		get(file).wantStatus(http.StatusNotFound)
	}
}

func TestExportedResultsImportAsTheSameTests(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, c := s.program(owner, fuelModule), s.as(owner)
	want := s.record(id, wearingSeals, `{"date": "2025-04-01", "type": "test", "on": "valve", "acceleration": 2, "relevance": 0.5, "covers": ["valve/stuck"], "results": [
		{"state": "failed_by", "age": 9}, {"state": "failed_by", "after": 9, "age": "15000 miles"}, {"state": "repaired", "age": 6, "count": 900, "failures": 2}]}`)
	for _, file := range []string{"results.csv", "results.xlsx"} {
		exported, other := c.get(views.ProgramPath(id, "/export/"+file)).body, s.program(owner, fuelModule)
		startImport(c, id, sheet.TestLog, "", exported).wantText("The same data are already recorded")
		submitReview(startImport(c, other, sheet.TestLog, "", exported), "import", "yes").wantStatus(http.StatusSeeOther)
		got := s.settled(other).Snapshot.Item("system").Figures[0].MeanFailure
		if original := want.Snapshot.Item("system").Figures[0].MeanFailure; math.Abs(got/original-1) > 0.02 {
			t.Errorf("%s: the system fails with chance %v, but %v in the original", file, got, original)
		}
	}
}
