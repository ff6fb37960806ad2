package web

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestBrowserManagerReviewsAProgram(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	hostile := strings.NewReplacer(`"Seal leak"`, js(markup), `"design team"`, js(markup), `"Fuel module"`, js(markup))
	id := s.program(owner, hostile.Replace(fuelModule))
	s.record(id, pumpResult("2025-02-01", 140, 30), `{"date": "2025-03-01", "type": "fix", "on": "pump/seal", "factor": 0.2, "note": `+js(markup)+`}`)
	b := s.browser()
	loaded := func() { b.waitFor(`!document.querySelector(".later")`) }
	b.signIn(owner)
	b.waitText("1 on target.")
	b.review("portfolio")

	b.visit("/programs/1")
	loaded()
	b.waitText("Fixed, not retested")
	b.fill("fleet", "20000")
	b.fill("cost", "150")
	b.press("Work out the claims")
	b.waitText("claims expected")
	b.press("Keep this fleet for the program")
	b.waitText("The fleet is saved.")
	b.press("PPM")
	b.waitText("PPM at 12 months")
	loaded()
	b.waitText("claims expected")
	b.waitCharts()
	b.review("manager-dashboard")

	b.press("Can I trust it?")
	b.waitText("The roll-up's betas")
	loaded()
	b.review("trust")

	b.visit("/programs/1/reports")
	b.fill("name", "Design freeze")
	b.press("Name the milestone")
	b.waitText("Its report will never change.")
	b.review("reports")
	b.press("Design freeze")
	b.waitText("To reproduce it")
	b.waitCharts()

	// The report's own policy makes any request a console error, and any console error fails the test.
	file := filepath.Join(t.TempDir(), "report.html")
	succeed(t, os.WriteFile(file, []byte(s.as(owner).get("/programs/1/reports/milestones/1?download=1").body), 0o600))
	b.do(chromedp.Navigate("file://" + file))
	b.waitFor(`location.protocol === "file:" && document.querySelectorAll("figure.chart[data-drawn] svg").length === 3`)
	b.waitText(markup)
	if requests := evaluate[int](b, `performance.getEntriesByType("resource").length + document.images.length`); requests > 0 {
		t.Errorf("the report made %d requests", requests)
	}
	b.review("report")
}
