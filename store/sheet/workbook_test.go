package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func workbook(t testing.TB, fill func(book *excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	var saved bytes.Buffer
	must(t, fill(book), book.Write(&saved))
	return saved.String()
}

func fillRows(book *excelize.File, sheet string, rows ...[]any) error {
	_, err := book.NewSheet(sheet)
	for i, row := range rows {
		start, _ := excelize.CoordinatesToCellName(1, i+1)
		err = errors.Join(err, book.SetSheetRow(sheet, start, &row))
	}
	return err
}

func formatCell(book *excelize.File, cell, code string) error {
	style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
	return errors.Join(err, book.SetCellStyle("Sheet1", cell, cell, style))
}

func TestWorkbookCellsKeepTheirMeaning(t *testing.T) {
	data := workbook(t, func(book *excelize.File) error {
		return errors.Join(
			fillRows(book, "Sheet1", []any{"Rig 4"}, nil, []any{nil, "hours", "failed"},
				[]any{nil, 1234.5678, true}, []any{nil, 17.1875}, []any{nil, 1.234, false}, []any{nil, "7,5", true}),
			formatCell(book, "B4", `#,##0 "hours"`), formatCell(book, "B5", "[h]:mm"), book.MergeCell("Sheet1", "C4", "C5"))
	})
	if got, err := readSample(data, Options{}); got != "1234.57F 412.5F 1.234S 7.5F" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWorkbookDatesInBothSystems(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		data := workbook(t, func(book *excelize.File) error {
			return errors.Join(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
				fillRows(book, "Sheet1", []any{"start", "end"}, []any{time.Date(2025, 1, 1, 12, 0, 0, 0, time.UTC), "2025-01-11"}))
		})
		if got, err := readSample(data, Options{}); got != "9.5F" {
			t.Errorf("1904 system %v: got %q, %v", from1904, got, err)
		}
	}
}

func TestSheetIsGuessedOnlyWhereOneHoldsData(t *testing.T) {
	notes := func(book *excelize.File) error {
		return errors.Join(fillRows(book, "Sheet1", []any{"Read me"}), fillRows(book, "Rig A", []any{"hours"}, []any{10}))
	}
	if got, err := readSample(workbook(t, notes), Options{}); got != "10F" {
		t.Errorf("got %q, %v", got, err)
	}
	two := workbook(t, func(book *excelize.File) error {
		return errors.Join(notes(book), fillRows(book, "Rig B", []any{"hours"}, []any{20}))
	})
	if _, err := readSample(two, Options{}); err == nil || !strings.Contains(err.Error(), "Which sheet") {
		t.Errorf("two sheets of data: %v", err)
	}
	if got, err := readSample(two, Options{Answers: Answers{{Topic: TopicSheet}: "rig b"}}); got != "20F" {
		t.Errorf("got %q, %v", got, err)
	}
}

// rezip saves a workbook again with its worksheet changed.
func rezip(t *testing.T, data string, change func(sheet []byte) []byte) string {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	must(t, err)
	var saved bytes.Buffer
	out := zip.NewWriter(&saved)
	for _, part := range archive.File {
		source, err := part.Open()
		must(t, err)
		content, err := io.ReadAll(source)
		must(t, err)
		if strings.HasSuffix(part.Name, "sheet1.xml") {
			content = change(content)
		}
		target, err := out.Create(part.Name)
		must(t, err)
		_, err = target.Write(content)
		must(t, err)
	}
	must(t, out.Close())
	return saved.String()
}

func TestFaultyWorkbooksAreRefused(t *testing.T) {
	fill := func(book *excelize.File) error {
		return fillRows(book, "Sheet1", []any{"hours", "count"}, []any{10, 1}, []any{20})
	}
	good := workbook(t, fill)
	for want, data := range map[string]string{
		"damaged":          rezip(t, good, func(sheet []byte) []byte { return sheet[:bytes.LastIndex(sheet, []byte("<row"))] }),
		"more than 120 MB": rezip(t, good, func([]byte) []byte { return make([]byte, 121<<20) }),
		"with no saved res": workbook(t, func(book *excelize.File) error {
			return errors.Join(fill(book), book.SetCellFormula("Sheet1", "B3", "B2*2"))
		}),
	} {
		if got, err := readSample(data, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

var formulas = Output{Name: "Notes", Header: []string{"text", "number"}, Rows: slices.Values([][]Value{
	{Text("=1+1"), Number(-0.5)}, {Text(" @SUM(A1)"), Number(0.99999999999)}, {Text("a;+2"), {}}, {Text("well-made"), Number(1e21)},
})}

func TestCSVKeepsFormulasAsText(t *testing.T) {
	var out strings.Builder
	must(t, WriteCSV(&out, formulas))
	if want := "\ufefftext,number\r\n'=1+1,-0.5\r\n\" '@SUM(A1)\",0.99999999999\r\na;'+2,\r\nwell-made,1e+21\r\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}

func TestXLSXKeepsFormulasAsText(t *testing.T) {
	var out bytes.Buffer
	must(t, WriteXLSX(&out, formulas))
	book, err := excelize.OpenReader(&out)
	must(t, err)
	text, _ := book.GetCellValue("Notes", "A2")
	formula, _ := book.GetCellFormula("Notes", "A2")
	number, _ := book.GetCellValue("Notes", "B2")
	if kind, _ := book.GetCellType("Notes", "B2"); text != "=1+1" || formula != "" || number != "-0.5" || kind != excelize.CellTypeUnset {
		t.Errorf("A2 is %q with the formula %q; B2 is %q of type %v", text, formula, number, kind)
	}
}
