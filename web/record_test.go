package web

import (
	"encoding/json"
	"math"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"golang.org/x/net/html"
	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/estimate"
	"credence/domain/program"
	"credence/store/programfile"
	"credence/views/format"
)

// typed is what a browser would send of the record form on a page.
func (r *reply) typed() url.Values {
	values, inForm := url.Values{}, false
	has := func(node *html.Node, name string) bool {
		for _, attr := range node.Attr {
			if attr.Key == name {
				return true
			}
		}
		return false
	}
	for node := range r.document().Descendants() {
		name, kind := attributeOf(node, "name"), attributeOf(node, "type")
		switch {
		case node.Type != html.ElementNode:
		case node.Data == "form":
			inForm = attributeOf(node, "id") == "record-form"
		case !inForm:
		case node.Data == "input" && (kind != "checkbox" && kind != "radio" || has(node, "checked")):
			values.Add(name, attributeOf(node, "value"))
		case node.Data == "textarea" && node.FirstChild != nil:
			values.Set(name, node.FirstChild.Data)
		case node.Data == "option" && node.Parent.Data == "select" && (node.PrevSibling == nil || has(node, "selected")):
			values.Set(attributeOf(node.Parent, "name"), attributeOf(node, "value"))
		}
	}
	return values
}

// submit sends the record form on a page, with some fields changed, given as name, value.
func (r *reply) submit(fields ...string) *reply {
	r.client.site.t.Helper()
	values := r.typed()
	for i := 0; i < len(fields); i += 2 {
		values.Set(fields[i], fields[i+1])
	}
	action, _, _ := strings.Cut(strings.Fields(r.request)[1], "?")
	return r.client.send(http.MethodPost, action, "application/x-www-form-urlencoded", strings.NewReader(values.Encode()))
}

// confirmation is what answers a form's question.
func (r *reply) confirmation() string {
	r.client.site.t.Helper()
	for node := range r.wantStatus(http.StatusUnprocessableEntity).document().Descendants() {
		if node.Data == "button" && attributeOf(node, "name") == "confirmed" {
			return attributeOf(node, "value")
		}
	}
	r.client.site.t.Fatalf("%s: no question in\n%.1500s", r.request, r.text())
	return ""
}

// confirm answers a form's question, with some fields changed.
func (r *reply) confirm(fields ...string) *reply {
	r.client.site.t.Helper()
	return r.submit(append(fields, "confirmed", r.confirmation())...)
}

// recordSite has fuelModule as program 1.
func recordSite(t *testing.T) (*site, *client) {
	s := newSite(t)
	owner := s.user("owner")
	s.program(owner, fuelModule)
	return s, s.as(owner)
}

// wantLast checks the last event of program 1, but for its id and its author.
func (s *site) wantLast(want string) {
	s.t.Helper()
	events := s.events(1)
	got := events[len(events)-1]
	got.ID, got.By = "", ""
	wanted := must(programfile.ReadEvent(strings.NewReader(want)))(s.t)
	if a, b := must(json.Marshal(got))(s.t), must(json.Marshal(wanted))(s.t); string(a) != string(b) {
		s.t.Errorf("recorded\n%s\nwant\n%s", a, b)
	}
}

func (s *site) wantEventCount(want int) {
	s.t.Helper()
	if got := len(s.events(1)); got != want {
		s.t.Errorf("the log has %d events, want %d", got, want)
	}
}

var pumpRun = []string{"on", "pump", "date", "2025-03-01", "count_0", "40", "age_0", "12"}

func TestRecordATestInFull(t *testing.T) {
	s, c := recordSite(t)
	page := c.get("/programs/1/record/test?on=system").submit("action", "more").wantStatus(http.StatusOK)
	page.submit("date", "2025-03-01", "title", markup, "source", "supplier", "acceleration", "1,5", "relevance", "70", "covers", "pump",
		"count_0", "50", "age_0", "12,000 miles", "cause_0", "left over from another state",
		"age_1", "4,5", "cause_1", "seal LEAK",
		"count_2", "2", "after_2", "6", "age_2", "9", "cause_2", "Pump",
		"state_4", "repaired", "count_4", "30", "age_4", "6", "failures_4", "1",
		"state_5", "total", "count_5", "8", "age_5", "100", "failures_5", "0",
	).follow().wantText("Recorded.", markup, "Its effect", "6 months to 9 months", "Pump / Seal leak", "1.5×", "70%", "Entered by owner")
	s.wantLast(`{"date": "2025-03-01", "type": "test", "on": "system", "title": ` + js(markup) + `, "source": "supplier",
		"covers": ["pump"], "acceleration": 1.5, "relevance": 0.7, "results": [
		{"state": "survived", "age": "12000 miles", "count": 50}, {"state": "failed_at", "age": 4.5, "cause": "pump/seal"},
		{"state": "failed_by", "age": 9, "count": 2, "after": 6, "cause": "pump"},
		{"state": "repaired", "age": 6, "count": 30, "failures": 1}, {"state": "repaired", "age": 12.5, "count": 8, "failures": 0}]}`)
}

func TestRecordFormsMakeTheirEvents(t *testing.T) {
	s, c := recordSite(t)
	for _, step := range []struct {
		form   string
		fields []string
		want   string
	}{
		{"inspection?on=valve", []string{"parts", "1,500", "defective", "1"}, `"type": "inspection", "on": "valve/burr", "source": "own", "parts": 1500, "defective": 1`},
		{"fix?on=valve/burr&answers=e4", []string{"least", "40", "likely", "70 %", "most", "90"},
			`"type": "fix", "on": "valve/burr", "factor": {"low": 0.1, "likely": 0.3, "high": 0.6}, "answers": ["e4"]`},
		{"fix?on=pump", []string{"direction", "adds", "least", "-10", "likely", "50", "most", "200"}, `"type": "fix", "on": "pump/seal", "factor": {"low": 0.9, "likely": 1.5, "high": 3}`},
		{"fix?on=valve/stuck", []string{"likely", "0.5%"}, `"type": "fix", "on": "valve/stuck", "factor": 0.995`},
		{"target", []string{"reliability", "99,9"}, `"type": "target", "target": {"reliability": 0.999, "age": "12 months", "confidence": 0.9, "date": "2027-06-01"}`},
	} {
		c.get("/programs/1/record/" + step.form).submit(append(step.fields, "date", "2025-03-01")...).follow().wantText("Recorded.")
		s.wantLast(`{"date": "2025-03-01", ` + step.want + `}`)
	}
	c.get("/programs/1/history/events/e4").wantText("What was done about it", "removes 70% of the failures (40% to 90%)")

	redesign := c.get("/programs/1/record/redesign?on=valve")
	redesign.submit("action", "preview").wantText("to no figure, until", "an estimate of Valve / Burr")
	next := redesign.submit("date", "2025-04-01").follow().wantText("needs fresh estimates", "Next: Valve / Sticks", "Enter an estimate")
	if next.value("date") != "2025-04-01" {
		t.Errorf("the estimate is dated %s", next.value("date"))
	}
}

func TestCapabilityStudyIsAsWideAsItsSample(t *testing.T) {
	s, c := recordSite(t)
	// 3.064 is the one-sided tolerance factor for 30 parts, a share of 99% (z = 2.326) and 95% confidence.
	want, _, _ := estimate.Capability{Near: 3.064, Far: math.Inf(1), Parts: 30}.Range()
	c.get("/programs/1/record/capability").submit("given", "summary", "mean", "10", "deviation", "0.5", "upper", "11.532", "parts", "30", "action", "preview").
		wantText("lie between 0.77").submit().follow().wantText("From 30 parts: mean 10, standard deviation 0.5, upper limit 11.532.")
	small := s.events(1)[3]
	if low := small.Range.Low; small.On != "valve/burr" || small.Reconciled || math.Abs(low-want) > 0.001 || math.Abs(low-2.326/3) > 0.002 {
		t.Errorf("recorded %+v with %+v", small, small.Range)
	}
	c.get("/programs/1/record/capability").submit("cpk", "1.02", "parts", "3000", "standing", "instead").follow()
	if large := s.events(1)[4]; !large.Reconciled || large.Range.High-large.Range.Low > (small.Range.High-small.Range.Low)/9 {
		t.Errorf("a hundred times the parts give %+v, against %+v", large.Range, small.Range)
	}
}

func TestRecordFormsKeepBadInput(t *testing.T) {
	s, c := recordSite(t)
	good := map[string][]string{
		"test":       append([]string{"count_2", "1", "age_2", "9"}, pumpRun...),
		"inspection": {"parts", "10", "defective", "1"},
		"capability": {"cpk", "1.2", "parts", "30"},
		"fix":        {"on", "pump/seal", "least", "40", "likely", "70", "most", "90"},
		"target":     {},
	}
	for _, bad := range [][4]string{
		{"test", "age_0", "5 furlongs", "Unknown unit"}, {"test", "count_0", "", "Fill this in"}, {"test", "count_2", "-1", "whole number from 0"},
		{"test", "after_2", "10", "Must be before"}, {"test", "cause_2", "Valve", "no such part"}, {"test", "age_2", "0", "above 0"},
		{"test", "acceleration", "0", "above 0"}, {"test", "relevance", "0.7", "Write 70"}, {"test", "relevance", "1", "Write 100"},
		{"test", "date", "2199-01-01", "in the future"}, {"test", "covers", "valve", "not a block or mode within"},
		{"inspection", "defective", "11", "more than the 10"}, {"inspection", "parts", "NaN", "whole number"},
		{"capability", "parts", "3", "from 5"}, {"capability", "cp", "1", "never below Cpk"}, {"capability", "cpk", "133", "beyond belief"},
		{"fix", "likely", "100", "less than 100"}, {"fix", "least", "80", "below the likely"}, {"fix", "most", "", "Fill this in"}, {"fix", "most", "120", "more than 100%"},
		{"target", "reliability", "0.98", "Enter a percentage"}, {"target", "age", "-3", "above 0"},
	} {
		page := c.get("/programs/1/record/" + bad[0]).submit(append(good[bad[0]], bad[1], bad[2])...).wantStatus(http.StatusUnprocessableEntity)
		if !strings.Contains(page.errorBy(bad[1]), bad[3]) || page.typed().Get(bad[1]) != bad[2] {
			t.Errorf("%v: error %q, and the form holds %q", bad, page.errorBy(bad[1]), page.typed().Get(bad[1]))
		}
	}
	s.wantEventCount(3)
}

func TestPreviewShowsWhatSavingGivesAndSavesNothing(t *testing.T) {
	s, c := recordSite(t)
	limit := func(survivors float64) string {
		return format.Reliability(distuv.Beta{Alpha: 48 + survivors, Beta: 2}.Quantile(0.1))
	}
	pump := "Pump Median 0.966 0.981 90% lower limit " + limit(0) + " " + limit(40)
	page := c.get("/programs/1/record/test")
	page.submit("action", "live").wantStatus(http.StatusOK).wantText("As you fill in the form").wantNoText("Fill this in")
	page.submit(append(pumpRun, "action", "live")...).wantText(pump, "In line with the current belief", "rises from").wantNoText("Sign out")
	previewed := page.submit(append(pumpRun, "action", "preview")...).wantText(pump, "Sure of the target")
	s.wantEventCount(3)
	previewed.submit().follow().wantText(pump)
	page.submit("action", "live", "on", "valve", "date", "2025-02-01", "count_0", "5", "age_0", "12").wantText("1 snapshot is recomputed")
}

func TestDoubtfulResultsNeedAConfirmation(t *testing.T) {
	s, c := recordSite(t)
	asked := c.get("/programs/1/record/test").submit(append(pumpRun, "count_0", "2", "count_2", "38", "age_2", "12")...).
		wantText("Nothing is saved yet", "38 failures, where about 1.4 would be expected", "less than 1 in 10,000")
	askedAgain := asked.confirm("count_2", "37").wantText("37 failures, where")
	s.wantEventCount(3)
	askedAgain.confirm().follow().wantText("Recorded.", "falls from")

	valveRun := append(pumpRun, "on", "valve")
	c.get("/programs/1/record/test").submit(valveRun...).follow()
	twice := c.get("/programs/1/record/test").submit(valveRun...).wantText("looks like an event that is already recorded", "would count twice")
	s.wantEventCount(5)
	twice.confirm().follow()
	s.wantEventCount(6)
}

func TestAFormSentManyTimesRecordsOnce(t *testing.T) {
	s, c := recordSite(t)
	page := c.get("/programs/1/record/test")
	statuses := make([]int, 4)
	var senders sync.WaitGroup
	for i := range statuses {
		senders.Go(func() { statuses[i] = page.submit(pumpRun...).status })
	}
	senders.Wait()
	for _, status := range statuses {
		if status != http.StatusSeeOther {
			t.Errorf("statuses %v", statuses)
		}
	}
	page.submit(pumpRun...).follow().wantText("already recorded, so nothing was added")
	s.wantEventCount(4)
}

func TestRecordHubLeadsToEveryForm(t *testing.T) {
	_, c := recordSite(t)
	links := 0
	for node := range c.get("/programs/1/record?on=valve").document().Descendants() {
		if href := attributeOf(node, "href"); attributeOf(node, "class") == "card" && strings.Contains(href, "/record/") {
			c.get(href).wantStatus(http.StatusOK)
			links++
		}
	}
	if links != 9 {
		t.Errorf("the hub leads to %d forms", links)
	}
	if on := c.get("/programs/1/record/test?on=valve/burr").typed().Get("on"); program.Path(on) != "valve" {
		t.Errorf("a link from a mode opens a test of %q", on)
	}
}
