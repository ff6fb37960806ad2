package web

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// fillFields takes name, value, name, value.
func (b *browser) fillFields(fields ...string) {
	b.site.t.Helper()
	for i := 0; i < len(fields); i += 2 {
		b.fill(fields[i], fields[i+1])
	}
}

func TestBrowserFromAnEmptyDatabaseToAnUpdatedGrowthChart(t *testing.T) {
	s := newSite(t)
	b := s.browser()
	daysAgo := func(days int) string { return time.Now().AddDate(0, 0, -days).Format(time.DateOnly) }

	b.visit(must(s.server.SetupLink(t.Context(), strings.TrimPrefix(s.url, "http://")))(t))
	b.fillFields("name", "lead", "password", testPassword)
	b.click("main .button.primary")
	b.press("New program")
	b.fillFields("name", "Subsystem", "unit_name_0", "miles", "unit_rate_0", "1000", "age_1", "100,000 miles", "target_reliability", "99")
	b.review("program-new")
	b.press("Create the program")

	b.waitText("Nothing is drawn yet")
	b.fillFields("names", "Component C", "pattern", "early")
	b.press("Add")
	b.waitText("Added Component C")
	b.fillFields("names", "Pumps", "what", "parallel")
	b.press("Add")
	b.waitText("Added Pumps")
	b.fillFields("names", markup, "quantity", "2")
	b.press("Add")
	b.waitText("2 in parallel")
	b.review("diagram-sketch")

	b.press("Enter the estimates")
	b.fillFields("unit", "reliability", "low", "0.976", "likely", "0.9989", "high", "0.9999", "date", daysAgo(90))
	b.waitText("How this is read")
	b.review("estimate")
	b.press("Save the estimate")
	b.waitText("Next: " + markup)
	b.fillFields("unit", "percent", "low", "0", "likely", "1", "high", "4")
	b.waitText("read as")
	b.press("Save the estimate")
	b.waitText("Reliability growth")
	b.waitCharts()

	const growth = `figure[data-title="Reliability growth"]`
	drawn := func() string { return evaluate[string](b, `document.querySelector('`+growth+` svg').innerHTML`) }
	before := drawn()
	evaluate[bool](b, "window.samePage = true")
	b.fillFields("on", "component-c", "units", "60", "failures", "61", "date", daysAgo(30))
	b.press("Record the test")
	b.waitText("more than the 60 tested")
	b.fill("failures", "0")
	b.press("Record the test")
	b.waitFor(`document.querySelector('` + growth + `[data-drawn]')?.textContent.includes("R₁ · Test of Component C: 60 units to 12 months, none failed")`)
	b.waitText("went from")
	if !evaluate[bool](b, "window.samePage === true") || drawn() == before {
		t.Error("the chart was not redrawn in place")
	}
	// By quadrature, the 5th percentile is 0.9916 at 12 months and 0.959 at 100,000 miles.
	if row := strings.Fields(b.text(`tr[data-id="component-c"]`)); len(row) != 8 || row[2] != "0.9916" || row[5] != "0.959" {
		t.Errorf("component C reads %v", row)
	}
	b.review("dashboard")

	b.fillFields("units", "10", "failures", "1")
	b.press("Record the test")
	b.waitText("R₂")
	for name, page := range map[string]string{"block": "/blocks/component-c", "snapshot": "/snapshots/1"} {
		b.visit("/programs/1" + page)
		b.waitCharts()
		b.review(name)
	}
}

func TestBrowserFoldsAndSearchesALargeProgram(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	var groups []string
	for group := range 8 {
		var parts []string
		for part := range 8 {
			parts = append(parts, fmt.Sprintf(`{"id": "p%d%d", "name": "Relé %[1]d%[2]d", "kind": "component", "modes": [{"id": "m", "kind": "demand"}]}`, group, part))
		}
		groups = append(groups, fmt.Sprintf(`{"id": "g%d", "kind": "series", "children": [%s]}`, group, strings.Join(parts, ",")))
	}
	id := s.program(owner, `{"format": 1, "name": "Large", "time_unit": "months", "ages": [12],
		"diagram": {"id": "system", "kind": "series", "children": [`+strings.Join(groups, ",")+`]}}`)
	b := s.browser()
	b.signIn(owner)
	showing := func(count int) {
		t.Helper()
		b.waitFor(fmt.Sprintf(`[...document.querySelectorAll("[data-depth]")].filter(e => e.checkVisibility()).length === %d`, count))
	}
	search := func(text string) {
		evaluate[bool](b, `(e => (e.value = `+js(text)+`, e.dispatchEvent(new Event("input", {bubbles: true}))))(document.querySelector("[data-find]"))`)
	}
	b.visit("/programs/1/diagram")
	showing(1 + 8)
	b.click(`[data-id="g2"] > summary`)
	showing(1 + 8 + 8)
	b.press("Unfold all")
	showing(1 + 8 + 64)
	search("rele 57")
	showing(1 + 8 + 8)
	b.waitFor(`document.querySelector(".found").dataset.id === "p57"`)
	b.review("diagram-search")

	b.visit("/programs/1/blocks/system")
	showing(1 + 8)
	b.click(`[data-id="g2"] .tree-fold`)
	showing(1 + 8 + 8)
	search("nothing")
	b.waitText("No block has that")
	search("RELÉ 57")
	showing(3)

	// What someone else records arrives by itself, and the search stays.
	s.record(id, `{"date": "2025-01-06", "type": "estimate", "on": "p57/m", "expert": "design", "beta": [1, 1]}`)
	evaluate[bool](b, `(htmx.ajax("GET", "/programs/1/progress?stage=old", {source: "#live > div", swap: "none"}), true)`)
	b.waitText("0.500")
	showing(3)
}

func TestBrowserDoesNotTakeTwelveMonthsForTwelveHours(t *testing.T) {
	s := newSite(t)
	b := s.browser()
	b.signIn(s.user("owner"))
	b.visit("/programs/new")
	b.fillFields("time_unit", "hours")
	b.waitFor(`document.querySelector("[name=age_0]").value === ""`)
}
