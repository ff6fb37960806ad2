package web

import (
	"bytes"
	"context"
	"path"
	"slices"
	"strconv"
	"strings"

	"credence/domain/inference"
	"credence/store/sheet"
	"credence/views"
	"credence/views/sheets"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/export", viewers, s.exportShow)
		s.get("/programs/:program/export/:file", viewers, s.exportDownload)
	})
}

// exportStep is the index of the step that the query names, by default the newest; or -1 where there is none.
func exportStep(c *request, o views.Outlook) (int, error) {
	for i, step := range o.Steps {
		if strconv.Itoa(step.Number) == c.QueryParam("step") {
			return i, nil
		}
	}
	if c.QueryParam("step") != "" && len(o.Steps) > 0 {
		return 0, errNotFound
	}
	return len(o.Steps) - 1, nil
}

func (s *Server) exportShow(c *request) error {
	o, err := s.briefOutlookOf(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	index, err := exportStep(c, o)
	if err != nil {
		return err
	}
	var steps []views.Option
	for _, step := range slices.Backward(o.Steps) {
		steps = append(steps, views.Option{Value: strconv.Itoa(step.Number), Label: views.StepLabel(step.Number) + ", " + views.DateLabel(step.Last().Date)})
	}
	var tables []sheets.Export
	for _, table := range exportTables {
		tables = append(tables, table.Export)
	}
	number := 0
	if index >= 0 {
		number = o.Steps[index].Number
	}
	return c.render(sheets.ExportPage(tables, steps, number, o.Pending))
}

func (s *Server) exportDownload(c *request) error {
	extension := path.Ext(c.Param("file"))
	file := strings.TrimSuffix(c.Param("file"), extension)
	o, err := s.briefOutlookOf(c.ctx(), c.program.ID)
	if err != nil {
		return err
	}
	index, err := exportStep(c, o)
	if err != nil {
		return err
	}
	source := exportSource{Outlook: o, snapshot: &inference.Snapshot{}, model: o.Now}
	if index >= 0 && (file == "all" || file == "blocks") {
		source.model = o.Steps[index].Model
		if source.snapshot, err = s.snapshotOf(c, o.Steps[index]); err != nil {
			return err
		}
	}
	var tables []sheet.Output
	for _, table := range exportTables {
		if file == table.File || file == "all" && extension == ".xlsx" {
			output := table.build(source)
			output.Name = table.Name
			tables = append(tables, output)
		}
	}
	return s.heavy(c, func(context.Context) error { return downloadTables(c, c.program.Name+" - "+file, extension, tables...) })
}

// downloadTables answers with a workbook, or with the first table as CSV.
func downloadTables(c *request, name, extension string, tables ...sheet.Output) error {
	var content bytes.Buffer
	var contentType string
	var err error
	switch {
	case len(tables) > 0 && extension == ".csv":
		contentType, err = "text/csv; charset=utf-8", sheet.WriteCSV(&content, tables[0])
	case len(tables) > 0 && extension == ".xlsx":
		contentType, err = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", sheet.WriteXLSX(&content, tables...)
	default:
		err = errNotFound
	}
	if err != nil {
		return err
	}
	return c.download(name+extension, contentType, content.Bytes())
}
