package web

import (
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"credence/domain/numeral"
	"credence/domain/program"
	"credence/store"
	"credence/store/programfile"
	"credence/views"
	"credence/views/form"
	"credence/views/format"
)

func init() {
	register(func(s *Server) {
		s.get("/programs/new", signedIn, programNewShow)
		s.post("/programs/new", signedIn, s.programCreate)
		s.get("/programs/import", signedIn, func(c *request) error { return c.render(views.ProgramImport(form.New())) })
		s.post("/programs/import", signedIn, s.programImport, bodyLimit(programfile.MaxBytes))
		s.get("/programs/:program/file", viewers, s.programExport)
		s.get("/programs/:program/copy", viewers, programCopyShow)
		s.post("/programs/:program/copy", viewers, s.programCopy, whileArchived)
	})
}

func programNewShow(c *request) error {
	return c.render(views.ProgramNew(form.New().Set("time_unit", "months").Set("age_0", "12").Set("target_confidence", "90")))
}

func (s *Server) programCreate(c *request) error {
	f := c.form()
	p := program.Program{Format: program.Format, TimeUnit: program.UnitName(f.Required("time_unit"))}
	settings := readSettings(f, &p)
	p.Name, p.Units, p.Ages = settings.Name, settings.Units, settings.Ages
	p.Diagram = program.Block{ID: "system", Name: p.Name, Kind: program.Series}
	if f.Has("target_reliability") && f.Valid() {
		readFirstTarget(f, &p)
	}
	var timeline *program.Timeline
	if f.Valid() {
		var err error
		timeline, err = program.Replay(p)
		if fault, ok := errors.AsType[*program.Fault](err); ok {
			f.Fail(settingsField(f, fault.Field), views.Sentence(fault.Message))
		} else if err != nil {
			return err
		}
	}
	if !f.Valid() {
		return c.renderInvalid(views.ProgramNew(f))
	}
	return s.storeProgram(c, timeline, "/diagram", "The program is ready. Now list its parts.")
}

// readFirstTarget adds the target's age to the reporting ages, so that every chart can show it.
func readFirstTarget(f *form.Form, p *program.Program) {
	target := &program.Target{Reliability: readPercentage(f, "target_reliability"), Age: new(p.Ages[0])}
	if f.Has("target_confidence") {
		target.Confidence = new(readPercentage(f, "target_confidence"))
	}
	if f.Has("target_date") {
		target.Date = program.DateOf(f.Date("target_date"))
	}
	if f.Has("target_age") {
		target.Age = readAge(f, p, "target_age")
	}
	if !slices.ContainsFunc(p.Ages, func(age program.Age) bool { return equalAges(p, age, *target.Age) }) && target.Age.Value > 0 {
		p.Ages = append(p.Ages, *target.Age)
	}
	p.Target = target
}

// readPercentage gives a share. It queries 0.98, which is far more often meant as 98% than as 0.98%.
func readPercentage(f *form.Form, name string) float64 {
	percent, err := numeral.Parse(strings.TrimSuffix(f.Text(name), "%"))
	if err != nil || percent <= 1 || percent >= 100 {
		f.Fail(name, "Enter a percentage above 1 and below 100, such as 98.")
	}
	share, _ := strconv.ParseFloat(shortNumber(percent/100), 64)
	return share
}

// shortNumber drops the last digits, which a division leaves ragged.
func shortNumber(x float64) string { return strconv.FormatFloat(x, 'g', 15, 64) }

func (s *Server) storeProgram(c *request, timeline *program.Timeline, page, confirmation string) error {
	revision, err := s.store.CreateProgram(c.ctx(), timeline, c.user.ID)
	if err != nil {
		return err
	}
	s.awaitNewest(c.ctx(), revision)
	return c.done(views.ProgramPath(revision.ProgramID, page), confirmation)
}

func (s *Server) programImport(c *request) error {
	f := c.form()
	file, header, err := c.Request().FormFile("file")
	if errors.Is(err, http.ErrMissingFile) || errors.Is(err, http.ErrNotMultipart) {
		f.Fail("file", "Choose a program file.")
		return c.renderInvalid(views.ProgramImport(f))
	} else if err != nil {
		return err
	}
	defer file.Close()
	timeline, err := s.readProgram(c, file, header.Size)
	if fault, ok := errors.AsType[*program.Fault](err); ok {
		f.Fail("file", "Nothing was imported: "+fault.Error())
		return c.renderInvalid(views.ProgramImport(f))
	} else if err != nil {
		return err
	}
	return s.storeProgram(c, timeline, "", "Imported, with "+format.Plural(len(timeline.Program.Events), "event", "events")+".")
}

func (s *Server) programExport(c *request) error {
	revision, err := s.askedRevision(c)
	if err != nil {
		return err
	}
	file, err := programFile(revision)
	if err != nil {
		return err
	}
	return c.download(slug(revision.Program.Name, "program")+".json", "application/json", file)
}

// askedRevision is the revision that the query names, or else the current one.
func (s *Server) askedRevision(c *request) (*store.Revision, error) {
	if c.QueryParam("revision") == "" {
		return s.current(c)
	}
	number, _ := strconv.Atoi(c.QueryParam("revision")) // no revision has the number 0
	return s.store.Revision(c.ctx(), c.program.ID, number)
}

func programCopyShow(c *request) error {
	return c.render(views.ProgramCopy(form.New().Set("name", "Copy of "+c.program.Name).Set("keep", "estimates")))
}

func (s *Server) programCopy(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f := c.form()
	p := revision.Program
	if keep := form.OneOf(f, "keep", "diagram", "estimates", "everything"); keep != "everything" {
		p = revision.Afresh(keep == "estimates")
	}
	p.Name = f.Required("name")
	timeline, err := program.Replay(p)
	if fault, ok := errors.AsType[*program.Fault](err); ok && fault.Field == "name" {
		f.Fail("name", views.Sentence(fault.Message))
	} else if err != nil {
		f.Fail("", "The diagram is not complete enough to copy: "+err.Error())
	}
	if !f.Valid() {
		return c.renderInvalid(views.ProgramCopy(f))
	}
	return s.storeProgram(c, timeline, "", "This is your copy.")
}
