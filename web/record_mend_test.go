package web

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"credence/domain/access"
	"credence/views"
)

const pumpTypo = `{"id": "typo", "date": "2025-03-01", "type": "test", "on": "pump", "results": [{"state": "survived", "age": 12, "count": 400}]}`

func TestACorrectionOpensWithAllThatTheEventSaid(t *testing.T) {
	s, c := recordSite(t)
	for i, fields := range []string{
		`"type": "test", "on": "system", "title": "Rig", "source": "a sister plant", "note": "Two\nlines", "batch": "March", "covers": ["pump", "valve/stuck"], "acceleration": 1.125, "relevance": 0.005,
			"results": [{"state": "survived", "age": "1250 miles", "count": 50}, {"state": "failed_at", "age": "1.125 months", "count": 1, "cause": "pump/seal"},
			{"state": "failed_by", "age": "9 months", "count": 2, "after": "6 months", "cause": "valve"}, {"state": "repaired", "age": "6 months", "count": 30, "failures": 0}]`,
		`"type": "inspection", "on": "valve/burr", "parts": 1500, "defective": 0, "relevance": 0.01`,
		`"type": "fix", "on": "pump/seal", "source": "own", "factor": {"low": 0, "likely": 0.07, "high": 1.2}, "answers": ["x0"]`,
		`"type": "fix", "on": "valve/stuck", "factor": 1.001`,
		`"type": "target", "title": "Contract", "target": {"reliability": 0.9995, "age": "5000 miles", "confidence": 0.8}`,
		`"type": "add_block", "on": "system", "note": "Spare", "block": {"id": "spare", "same_as": "pump"}`,
		`"type": "estimate", "on": "pump", "title": "Review", "expert": "supplier", "weight": 2.125, "age": "5000 miles", "range": {"unit": "mtbf", "low": 100, "likely": 1250, "high": 9000}`,
		`"type": "estimate", "on": "valve/burr", "reconciled": true, "age": "12 months", "beta": [999, 0.5]`,
		`"type": "estimate", "on": "valve/stuck", "expert": "supplier", "age": "12 months", "gamma": [2, 900]`,
		`"type": "redesign", "on": "pump", "answers": ["x0"]`,
	} {
		id := fmt.Sprint("x", i)
		original := s.record(1, `{"id": "`+id+`", "date": "2025-03-01", `+fields+`}`).Program.Events
		page := c.get("/programs/1" + views.CorrectionForm(&original[len(original)-1]) + "?corrects=" + id).wantStatus(http.StatusOK)
		if unexplained := page.submit(); unexplained.errorBy("reason") == "" {
			t.Errorf("%s was corrected with no reason", id)
		}
		page.submit("reason", "Wrong day", "date", "2025-03-01").wantStatus(http.StatusSeeOther)
		s.wantLast(`{"date": "2025-03-01", "corrects": "` + id + `", "reason": "Wrong day", ` + fields + `}`)
		c.get("/programs/1/history/events/"+id).wantText("Corrected: this does not count", "Wrong day").wantNoText("Retract")
	}
}

func TestALongTestIsShownAndCorrectedAPageAtATime(t *testing.T) {
	s, c := recordSite(t)
	rows := make([]string, 100_000)
	for i := range rows {
		rows[i] = fmt.Sprintf(`{"state": "survived", "age": "%d miles"}`, 1+i%40)
	}
	s.record(1, `{"id": "long", "date": "2025-03-01", "type": "test", "on": "valve", "results": [`+strings.Join(rows, ",")+`]}`)
	page := c.get("/programs/1/history/events/long?page=3").wantText("100,000 units", "Page 3 of 2,000", "101 Survived")
	form := c.get("/programs/1/record/test?corrects=long&first_row=100").wantText("rows 101 to 150 of 100,000")
	if len(page.body) > 100_000 || len(form.body) > 200_000 || !strings.Contains(page.body, "first_row=100") {
		t.Errorf("the page has %d bytes and the form %d", len(page.body), len(form.body))
	}
	if refused := form.submit("reason", "Typo", "age_7", "0"); refused.errorBy("age_7") == "" {
		t.Errorf("no error by the row in %.500s", refused.text())
	}
	form.submit("reason", "Typo", "age_7", "77 miles", "age_9", "", "count_9", "").wantStatus(http.StatusSeeOther)
	if results := s.events(1)[4].Results; len(results) != 99_999 || results[107].Age.Value != 77 || results[149].Age.Value != 31 {
		t.Errorf("%d rows, with %v and %v", len(results), results[107].Age, results[149].Age)
	}
}

func TestRetractAndUndo(t *testing.T) {
	s, c := recordSite(t)
	limit := func() float64 { return s.settled(1).Snapshot.Item("pump").Figures[0].Reliability(0.1) }
	without := limit()
	s.record(1, pumpTypo)
	with := limit()

	page := c.get("/programs/1/record/retract?event=typo").wantText("falls from", "1 snapshot is recomputed")
	if page.submit().errorBy("note") == "" {
		t.Error("retracted with no reason")
	}
	page.submit("note", "It was 40").follow().wantText("Retracted: Test of Pump", "What changed when it was entered", "falls from", "Undo the retraction")
	page.submit("note", "It was 40").follow().wantText("already recorded")
	c.get("/programs/1/record/test?corrects=typo").follow().wantText("Retracted: this does not count. It was 40")
	if limit() != without {
		t.Errorf("after the retraction the limit is %g, want %g", limit(), without)
	}
	c.get("/programs/1/record/retract?event=e5").wantText("Undo a retraction", "rises from").submit("note", "It was 400 after all").follow()
	c.get("/programs/1/history").wantText("Undone", "It was 400 after all")
	if s.wantEventCount(6); limit() != with {
		t.Errorf("after the undoing the limit is %g, want %g", limit(), with)
	}
	for _, path := range []string{"retract", "retract?event=none", "fix?corrects=typo", "change", "change?corrects=typo"} {
		c.get("/programs/1/record/" + path).wantStatus(http.StatusNotFound)
	}
}

func TestRetractAWholeImport(t *testing.T) {
	s, c := recordSite(t)
	s.record(1, pumpTypo, pumpSurvives, strings.Replace(pumpTypo, "typo", "again", 1))
	c.get("/programs/1/record/retract?event=typo").wantText("And the 2 other events").submit("note", "Wrong sheet", "together", "on").follow()
	if o := s.settled(1); len(o.Now.Trials) != 0 || len(o.Steps) != 2 {
		t.Errorf("%d tests still count, in %d steps", len(o.Now.Trials), len(o.Steps))
	}
	c.get("/programs/1/record/retract?event=e8").submit("note", "Right sheet", "together", "on").follow()
	if trials := s.settled(1).Now.Trials; len(trials) != 3 {
		t.Errorf("%d tests came back", len(trials))
	}
	c.get("/programs/1/record/retract?event=e1").wantText("an estimate of Pump / Seal leak").wantNoText("other events")
}

func TestAChangeThatBreaksAnotherEventSaysWhich(t *testing.T) {
	s, c := recordSite(t)
	s.record(1, `{"id": "spare", "date": "2025-02-01", "type": "add_block", "on": "system", "block": {"id": "spare", "name": "Spare", "same_as": "pump"}}`)
	s.record(1, `{"date": "2025-03-01", "type": "test", "on": "spare", "results": [{"state": "survived", "age": 12, "count": 7}]}`)
	const words = "“Test of Spare: 7 units to 12 months, none failed” (1 Mar 2025) would no longer be possible"
	c.get("/programs/1/record/retract?event=spare").wantText(words, "correct or retract it first").submit("note", "Never fitted").wantText(words, "Never fitted")
	moved := c.get("/programs/1/record/change?corrects=spare").submit("reason", "Later", "date", "2025-04-01").wantText(words)
	s.wantEventCount(5)
	moved.submit("when", "start").follow().wantText("From the start")
}

func TestTwoPeopleNeverOverwriteEachOtherSilently(t *testing.T) {
	s, first := recordSite(t)
	second := s.as(s.member("colleague", 1, access.Engineer))
	s.record(1, pumpTypo)

	mine := first.get("/programs/1/record/test?corrects=typo")
	second.get("/programs/1/record/test?corrects=typo").submit("count_0", "40", "reason", "One zero too many").follow()
	told := mine.submit("count_0", "41", "reason", "Recount").wantText("colleague corrected this event", "One zero too many", "40 units")
	s.wantEventCount(5)
	told.submit().follow()
	s.wantLast(`{"date": "2025-03-01", "type": "test", "on": "pump", "corrects": "e5", "reason": "Recount", "results": [{"state": "survived", "age": "12 months", "count": 41}]}`)

	mine, retraction := first.get("/programs/1/record/test?corrects=e6"), first.get("/programs/1/record/retract?event=e6")
	second.get("/programs/1/record/retract?event=e6").submit("note", "Rig fault").follow()
	retraction.submit("note", "Mine").wantText("colleague has already retracted this event", "Mine")
	mine.submit("count_0", "42", "reason", "Recount").wantText("colleague retracted this event", "Rig fault").submit().follow()
	s.wantLast(`{"date": "2025-03-01", "type": "test", "on": "pump", "results": [{"state": "survived", "age": "12 months", "count": 42}]}`)

	for form, field := range map[string]string{"target": "reliability", "fix?on=pump": "likely"} {
		mine := first.get("/programs/1/record/" + form)
		second.get("/programs/1/record/"+form).submit(field, "97").follow()
		told := mine.submit(field, "96").wantStatus(http.StatusUnprocessableEntity).wantText("colleague recorded this while you were working", "97%")
		told.submit().follow().wantText("96%")
	}
}
