package web

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"credence/domain/planning"
)

func init() {
	expectAccess(forAccounts, "GET /methods", "GET /methods/:name", "POST /methods/:name", "POST /api/v1/calc/:name")
}

func TestEveryMethodOpensWithItsWorkedExample(t *testing.T) {
	s := newSite(t)
	visitor := s.as(s.user("engineer"))
	index := visitor.get("/methods").wantStatus(http.StatusOK)
	for _, method := range planning.Calculators() {
		index.wantText(method.Question)
		visitor.get("/methods/"+method.Name).wantStatus(http.StatusOK).wantText(method.Examples[0].Story, method.Assumptions[0], "Show the data")
	}
	visitor.get("/methods/success-run?example=2").wantText("Forty units", "at least 90.84%")
	visitor.get("/methods/success-run?example=3").wantStatus(http.StatusNotFound)
	visitor.get("/methods/tea-leaves").wantStatus(http.StatusNotFound)
}

func TestMethodPageAnswersItsURLAndKeepsBadInput(t *testing.T) {
	s := newSite(t)
	visitor := s.as(s.user("engineer"))
	visitor.get("/methods/success-run?reliability=90%25&confidence=0,9&units=").wantStatus(http.StatusOK).wantText("Test 21 units").wantNoText("Worked example.")
	visitor.get("/methods/overstress?design=100").wantStatus(http.StatusUnprocessableEntity).wantText("This is needed.")
	refused := visitor.post("/methods/success-run", "reliability", markup, "confidence", "0.9").wantStatus(http.StatusUnprocessableEntity).wantText("is not a number")
	if got := refused.value("reliability"); got != markup {
		t.Errorf("the field holds %q", got)
	}
}

func TestCalcAPI(t *testing.T) {
	s := newSite(t)
	api := s.api(s.user("script"))
	var got struct{ Time, Slope float64 }
	api.postJSON("/api/v1/calc/test-time", `{"prior_failures": 1, "prior-time": 0, "mtbf": "100", "confidence": 0.9, "time": null}`).wantStatus(http.StatusOK).decode(&got)
	api.postJSON("/api/v1/calc/crow-amsaa", `{"ends": [1, 2, 3], "counts": [10, 30, 50]}`).wantStatus(http.StatusOK).decode(&got)
	// 100·ln 10, and counts that grow as t².
	if text := fmt.Sprintf("%.3f %.3f", got.Time, got.Slope); text != "230.259 2.000" {
		t.Errorf("got %s", text)
	}
	for _, c := range []struct {
		name, body string
		status     int
		want       string
	}{
		{"success-run", `{"units": 3, "failures": 5, "confidence": 0.9}`, http.StatusUnprocessableEntity, "failures: there are more"},
		{"success-run", `{"unit": 3}`, http.StatusUnprocessableEntity, `no input "unit"`},
		{"overstress", `{}`, http.StatusUnprocessableEntity, "design: is needed"},
		{"crow-amsaa", `{"times": [1, null]}`, http.StatusBadRequest, "times: must be"},
		{"test-time", `{"prior_time": 1, "prior-time": 2}`, http.StatusBadRequest, "given twice"},
		{"success-run", `[1]`, http.StatusBadRequest, "one JSON object"},
		{"tea-leaves", `{}`, http.StatusNotFound, "success-run"},
	} {
		var refusal apiError
		api.postJSON("/api/v1/calc/"+c.name, c.body).wantStatus(c.status).decode(&refusal)
		if !strings.Contains(refusal.Error, c.want) {
			t.Errorf("%s %s: got %q, want %q", c.name, c.body, refusal.Error, c.want)
		}
	}
}

func TestBrowserMethods(t *testing.T) {
	s := newSite(t)
	b := s.browser()
	b.signIn(s.user("engineer"))
	b.visit("/methods")
	b.review("methods")
	b.press("How many units must pass?")
	b.waitText("Test 8 units")
	b.fill("minimum", "")
	b.press("Work it out")
	b.waitText("Test 44 units")
	b.visit(b.path())
	b.waitText("Test 44 units")

	b.visit("/methods/crow-amsaa")
	var times []string
	for i := 1; i <= 9000; i++ {
		times = append(times, fmt.Sprint(i*i))
	}
	evaluate[bool](b, `(document.querySelector("[name=times]").value = `+js(strings.Join(times, "\n"))+`, true)`)
	b.fill("end", "")
	b.press("Work it out")
	b.waitText("after 9,000 failures")
}

func TestBrowserEveryMethodDraws(t *testing.T) {
	s := newSite(t)
	b := s.browser()
	b.signIn(s.user("engineer"))
	for _, method := range planning.Calculators() {
		b.visit("/methods/" + method.Name)
		b.waitCharts()
		b.review("method-" + method.Name)
	}
}
