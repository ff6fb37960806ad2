package web

import (
	"cmp"
	"net/url"
	"strings"

	"credence/domain/program"
	"credence/store"
	"credence/views"
	"credence/views/form"
)

var fixKind = recordKind{
	name: "fix", event: program.EventFix, page: views.FixPage, read: readFix, fill: fillFix, clashes: changesSameDesign,
	open: func(f *form.Form, t *program.Timeline) {
		openOnMode(f, t.Now, func(*program.ModeState) bool { return true })
		setDefault(f, "direction", "removes")
	},
	place: func(_ *form.Form, field string) string {
		if strings.HasPrefix(field, "factor") {
			return "likely"
		}
		return field
	},
}

// changesSameDesign reports whether two fixes or redesigns bear on one mode.
func changesSameDesign(event, other *program.Event) bool {
	block, _ := event.On.Split()
	otherBlock, _ := other.On.Split()
	overlap := event.On == other.On || block.Path() == other.On || otherBlock.Path() == event.On
	return overlap && (other.Type == program.EventFix || other.Type == program.EventRedesign)
}

func readFix(f *form.Form, _ *store.Revision, event *program.Event) {
	requireItem(f)
	event.Answers = readAll[program.EventID](f, "answers")
	sign := -1.0
	if form.OneOf(f, "direction", "removes", "adds") == "adds" {
		sign = 1
	}
	factor := func(percent float64) float64 { return tidy((100 + sign*percent) / 100) }
	likely := readPercent(f, "likely")
	if factor(likely) <= 0 {
		f.Fail("likely", "No fix is sure to remove every failure: enter less than 100. If the failure mode is gone, remove it from the diagram.")
	}
	event.Factor = &program.Uncertain{Value: factor(likely)}
	if !f.Has("least") && !f.Has("most") {
		return
	}
	least, most := readPercent(f, "least"), readPercent(f, "most")
	if f.Error("likely") == "" && least >= likely {
		f.Fail("least", "This must be below the likely share.")
	}
	if f.Error("likely") == "" && most <= likely {
		f.Fail("most", "This must be above the likely share.")
	}
	if factor(most) < 0 {
		f.Fail("most", "A fix cannot remove more than 100%.")
	}
	event.Factor = &program.Uncertain{Range: &program.Range{
		Low: min(factor(least), factor(most)), Likely: factor(likely), High: max(factor(least), factor(most)),
	}}
}

func fillFix(f *form.Form, _ *program.Timeline, event *program.Event) {
	direction, sign := "removes", -1.0
	if event.Factor.Likely() > 1 {
		direction, sign = "adds", 1
	}
	percent := func(factor float64) float64 { return sign*100*factor - sign*100 }
	f.Set("direction", direction).Set("answers", asTexts(event.Answers)...)
	setPercent(f, "likely", percent(event.Factor.Likely()))
	if r := event.Factor.Range; r != nil {
		setPercent(f, "least", min(percent(r.Low), percent(r.High)))
		setPercent(f, "most", max(percent(r.Low), percent(r.High)))
	}
}

var redesignKind = recordKind{
	name: "redesign", event: program.EventRedesign, page: views.RedesignPage, clashes: changesSameDesign,
	open: func(f *form.Form, t *program.Timeline) {
		if !f.Has("corrects") {
			f.Set("on", string(views.Addressed(t.Now, program.Path(f.Text("on")))))
		}
	},
	read: func(f *form.Form, _ *store.Revision, event *program.Event) {
		requireItem(f)
		event.Answers = readAll[program.EventID](f, "answers")
	},
	fill: func(f *form.Form, _ *program.Timeline, event *program.Event) {
		f.Set("answers", asTexts(event.Answers)...)
	},
	next: func(f *form.Form, appended store.Appended) (path, advice string) {
		if path, advice = estimateNext(appended, url.Values{"date": {f.Text("date")}}); path != "" {
			return path, "The new design needs fresh estimates. " + advice
		}
		return views.EventPath(appended.Events[0].ID), ""
	},
}

var targetKind = recordKind{
	name: "target", event: program.EventTarget, page: views.TargetPage,
	open: func(f *form.Form, t *program.Timeline) {
		if f.Has("corrects") {
			return
		}
		target := t.Program.Target
		for _, event := range t.Live() {
			target = cmp.Or(event.Target, target)
		}
		fillTarget(f, &t.Program, cmp.Or(target, &program.Target{}))
	},
	fill: func(f *form.Form, t *program.Timeline, event *program.Event) { fillTarget(f, &t.Program, event.Target) },
	read: func(f *form.Form, revision *store.Revision, event *program.Event) {
		event.Target = &program.Target{
			Reliability: readPercentage(f, "reliability"), Age: readAge(f, &revision.Program, "age"), Confidence: new(readPercentage(f, "confidence")),
		}
		if f.Has("due") {
			event.Target.Date = program.DateOf(f.Date("due"))
		}
	},
	place:   func(_ *form.Form, field string) string { return targetFieldNames.Replace(field) },
	clashes: func(_, other *program.Event) bool { return other.Type == program.EventTarget },
}

var targetFieldNames = strings.NewReplacer("target.date", "due", "target.", "")

func fillTarget(f *form.Form, p *program.Program, target *program.Target) {
	if target.Reliability > 0 {
		f.Set("reliability", shortNumber(100*target.Reliability))
	}
	f.Set("age", p.AgeLabel(*cmp.Or(target.Age, &p.Ages[0]))).Set("due", string(target.Date))
	f.Set("confidence", shortNumber(100**cmp.Or(target.Confidence, new(0.9))))
}
