package web

import (
	"cmp"
	"context"
	"slices"

	"credence/domain/lifedata"
	"credence/domain/program"
	"credence/views"
	"credence/views/form"
	"credence/views/sheets"
)

func init() {
	register(func(s *Server) { s.get("/programs/:program/weibull", viewers, s.weibullRecorded) })
}

func (s *Server) weibullRecorded(c *request) error {
	revision, err := s.current(c)
	if err != nil {
		return err
	}
	f, model := c.form(), revision.Now
	page := sheets.Recorded{Timeline: revision.Timeline, On: weibullItem(f, revision.Timeline)}
	if mode := model.Mode(page.On); mode != nil && hasWeibullSlope(mode) && f.Text("method") == string(lifedata.AssumedSlope) && !f.Has("slope") {
		f.SetNumber("slope", mode.Slope.Likely())
	}
	asked := readWeibullForm(f)
	unit := cmp.Or(program.UnitName(f.Text("unit")), revision.Program.TimeUnit)
	length, err := revision.Program.InTimeUnits(program.Age{Value: 1, Unit: unit})
	if err != nil {
		f.Fail("unit", views.Sentence(err.Error()))
	}
	err = s.heavy(c, func(ctx context.Context) (err error) {
		page.Tests = lifedata.Recorded(model, page.On)
		only := program.EventID(f.Text("test"))
		if page.Used = chosenTests(page.Tests, only); len(page.Used) == 0 {
			only, page.Used = "", chosenTests(page.Tests, "") // the test was chosen for another item
			f.Set("test")
		}
		if !f.Valid() || len(page.Used) == 0 {
			return nil
		}
		if page.Checks, err = checkSlopes(ctx, model, page.On, only, asked.Confidence); err != nil {
			return err
		}
		sample := lifedata.Pool(page.Used)
		for i := range sample {
			sample[i].Age, sample[i].After = sample[i].Age/length, sample[i].After/length
		}
		page.Result, err = asked.analyze(ctx, sample, string(unit))
		return err
	})
	if err != nil {
		return err
	}
	return c.render(sheets.RecordedPage(f, page))
}

// weibullItem is the block or mode asked for; or else that of the chosen test, or of the test whose failures
// have the most different ages, which is the likeliest to have a fit.
func weibullItem(f *form.Form, timeline *program.Timeline) program.Path {
	model, on := timeline.Now, program.Path(f.Text("on"))
	exists := func(path program.Path) bool {
		return model.Mode(path) != nil || model.Block(program.BlockID(path)) != nil
	}
	if test := timeline.Event(program.EventID(f.Text("test"))); on == "" && test != nil {
		on = test.On
	}
	if !exists(on) {
		if on != "" {
			f.Fail("on", "That block or mode is not in the diagram. Choose another.")
		}
		on = model.Root.ID.Path()
		most := 0
		for _, trial := range model.Trials {
			ages := map[float64]bool{}
			for _, row := range trial.Rows {
				if row.State == program.FailedAt || row.State == program.FailedBy {
					ages[row.Age] = true
				}
			}
			if len(ages) >= most && exists(trial.Event.On) {
				on, most = trial.Event.On, len(ages)
			}
		}
	}
	on = views.Addressed(model, on)
	f.Set("on", string(on))
	return on
}

func chosenTests(tests []lifedata.RecordedTest, only program.EventID) []lifedata.RecordedTest {
	if only != "" {
		tests = slices.DeleteFunc(slices.Clone(tests), func(test lifedata.RecordedTest) bool { return test.Event.ID != only })
	}
	return lifedata.NewestDesign(tests)
}

// hasWeibullSlope leaves out manufacturing modes, whose slope describes only the defective parts.
func hasWeibullSlope(mode *program.ModeState) bool {
	return mode.Kind == program.Design || mode.Kind == program.Wearout
}

// checkSlopes tests the assumed slope of a mode, or of each mode in a block, that has lives enough for a fit.
func checkSlopes(ctx context.Context, model *program.Model, item program.Path, only program.EventID, confidence float64) ([]sheets.ModeCheck, error) {
	modes := []*program.ModeState{model.Mode(item)}
	if modes[0] == nil {
		modes = model.Block(program.BlockID(item)).AllModes()
	}
	var checks []sheets.ModeCheck
	for _, mode := range modes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !hasWeibullSlope(mode) {
			continue
		}
		tests := chosenTests(lifedata.Recorded(model, mode.Path), only)
		if len(tests) == 0 || tests[0].Redesigned {
			continue
		}
		if check := lifedata.CheckSlope(lifedata.Pool(tests), *mode.Slope, confidence); check != nil {
			checks = append(checks, sheets.ModeCheck{Path: mode.Path, SlopeCheck: check})
		}
	}
	return checks, nil
}
