package web

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"credence/views"
)

// messyRigLog is a test of fuelModule's pump, as a German Excel saves it: 3 failures among 60 units.
const messyRigLog = "Prüfstand 4;;;;\r\n;;;;\r\nSeriennr.;Laufzeit (Monate);Status;Stück;Ursache\r\n" +
	"A1;4,5;1;1;Seal leak\r\nA2;9,25;1;2;Dichtung\r\n;;;;\r\nA3;12;0;57;\r\nSumme;;;60;\r\n"

// importMessySheet imports messyRigLog into a program made from fuelModule, and ends on its dashboard.
// atQuestions and atPreview, if not nil, run at those two stages.
func (b *browser) importMessySheet(programID int64, date string, atQuestions, atPreview func()) {
	b.site.t.Helper()
	file := filepath.Join(b.site.t.TempDir(), "Prüfstand 4.csv")
	succeed(b.site.t, os.WriteFile(file, []byte(must(charmap.Windows1252.NewEncoder().String(messyRigLog))(b.site.t)), 0o600))
	b.visit(views.ProgramPath(programID, "/import?on=pump"))
	b.chooseFile("file", file)
	b.press("Read the sheet")
	b.waitText("Which marks a failure?")
	b.fill("date", date)
	b.fill("answer.flag.", "1")
	b.waitText(`which failure mode is "Dichtung"?`)
	if atQuestions != nil {
		atQuestions()
	}
	b.fill("answer.cause.pump%2FDichtung", "pump/seal")
	b.waitText("Ready to import one test of Pump, with 60 units and 3 failures")
	b.waitText("The system's 90% lower limit")
	if atPreview != nil {
		atPreview()
	}
	b.press("Import")
	b.waitText("Imported one test of Pump")
}

func TestBrowserImportsAMessySheet(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, b := s.program(owner, fuelModule), s.browser()
	b.signIn(owner)
	b.visit(views.ProgramPath(id, "/import"))
	b.review("import-start")
	b.importMessySheet(id, "2025-03-01", func() { b.review("import-questions") }, func() { b.review("import-ready") })
	if test := s.events(id)[3]; test.Date != "2025-03-01" || test.Results[1].Age.Value != 9.25 || test.Results[1].Cause != "pump/seal" {
		t.Errorf("recorded %+v", test)
	}

	s.record(id, wearingSeals)
	b.visit(views.ProgramPath(id, "/weibull?on=pump"))
	b.waitText("7 failures among 68 units")
	b.waitCharts()
	b.review("weibull-recorded")
	b.visit(views.ProgramPath(id, "/export"))
	b.review("export")
}

func TestBrowserWeibull(t *testing.T) {
	s := newSite(t)
	b := s.browser()
	b.signIn(s.user("engineer"))
	b.visit("/weibull")
	b.review("weibull-start")
	b.press("See an example")
	b.waitText("11 failures among 24 units")
	b.waitCharts()
	b.review("weibull")

	b.visit("/weibull")
	b.fill("cells", "hours\tstate\tcount\n100\tS\t5")
	b.press("Fit")
	b.waitText("No finite Weibull fit exists")
	b.fill("slope", "2")
	b.fill("method", "weibayes")
	b.waitText("B10 life is at least 47.8 hours")
	b.waitCharts()
	b.review("weibayes")
}
