package web

import (
	"crypto/rand"
	"slices"
	"strings"

	"credence/domain/elicitation"
	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

const usualRoundDays = 7

func init() {
	register(func(s *Server) {
		s.get("/programs/:program/rounds/new", engineers, s.roundNew)
		s.post("/programs/:program/rounds/new", engineers, s.roundOpen)
		s.post("/programs/:program/rounds/new/questions", engineers, s.roundQuestions)
	})
}

func (s *Server) roundNew(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f := c.form().Set("once", rand.Text())
	if nextToEstimate(revision.Now) != "" {
		setDefault(f, "pick", "waiting")
	}
	if len(revision.Steps) == 0 || revision.Steps[0].Number == program.BeforeFirstSnapshot {
		setDefault(f, "title", "First estimates")
	}
	setDefault(f, "pick", "all")
	setDefault(f, "kinds", "both")
	setDefault(f, "on", string(revision.Now.Root.ID))
	setDefault(f, "age", views.AgeLabel(&revision.Program, nil))
	setDefault(f, "due", string(program.DateOf(s.store.Now().AddDate(0, 0, usualRoundDays))))
	return c.render(views.NewRoundPage(revision.Timeline, f, previewQuestions(f, revision.Now)))
}

func (s *Server) roundQuestions(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	return c.render(views.QuestionPreview(previewQuestions(c.form(), revision.Now)))
}

func previewQuestions(f *form.Form, model *program.Model) []elicitation.Question {
	questions, _ := elicitation.Ask(model, chosenItems(f, model), f.Checked("apportion"))
	return questions
}

// chosenItems lists the blocks and modes that the form of a new round picks.
func chosenItems(f *form.Form, model *program.Model) []program.Path {
	var chosen []program.Path
	if f.Text("pick") == "ticked" {
		for _, path := range f.All("items") {
			chosen = append(chosen, views.Addressed(model, program.Path(path)))
		}
		return chosen
	}
	blockID, _ := program.Path(f.Text("on")).Split()
	block := model.Block(blockID)
	if block == nil {
		return nil
	}
	for _, mode := range block.AllModes() {
		manufacturing := mode.Kind == program.Manufacturing
		switch {
		case f.Text("pick") == "waiting" && len(model.Prior(mode.Parameter)) > 0:
		case f.Text("kinds") == "design" && manufacturing, f.Text("kinds") == "manufacturing" && !manufacturing:
		default:
			chosen = append(chosen, mode.Path)
		}
	}
	if f.Checked("whole") {
		chosen = append(chosen, views.Addressed(model, blockID.Path()))
	}
	return chosen
}

// expertNames reads one name a line.
func expertNames(f *form.Form) []string {
	return slices.DeleteFunc(strings.Split(f.Text("experts"), "\n"), func(name string) bool { return strings.TrimSpace(name) == "" })
}

func (s *Server) roundOpen(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f := c.form()
	round := store.Round{ProgramID: c.program.ID, Title: f.Required("title"), Briefing: f.Text("briefing"), Due: program.DateOf(f.Date("due"))}
	f.Required("experts")
	if round.Due < s.today() || round.Due > program.DateOf(s.store.Now().AddDate(1, 0, 0)) {
		f.Fail("due", "Choose a date from today to a year ahead.")
	}
	round.Age, _ = readTime(f, &revision.Program, "age")
	round.Questions, err = elicitation.Ask(revision.Now, chosenItems(f, revision.Now), f.Checked("apportion"))
	noteFault(f, err, map[string]string{"items": "pick"})
	var passes []store.ExpertPass
	if f.Valid() {
		round.ID, passes, err = s.store.OpenRound(c.ctx(), round, expertNames(f), c.user.ID, f.Text("once"))
		if store.CodeOf(err) == store.Conflict {
			return c.done(c.programPath("/rounds"), err.Error())
		}
		if err := noteRefusal(f, err); err != nil {
			return err
		}
	}
	if !f.Valid() {
		return c.renderInvalid(views.NewRoundPage(revision.Timeline, f, round.Questions))
	}
	return showPasses(c, round, passes...)
}

func showPasses(c *request, round store.Round, passes ...store.ExpertPass) error {
	return c.render(views.ExpertLinksPage(round, passes, c.absoluteURL("/expert/")))
}
