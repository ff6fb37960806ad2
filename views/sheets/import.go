package sheets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"credence/domain/preview"
	"credence/domain/program"
	"credence/store/sheet"
	"credence/views"
	"credence/views/form"
	"credence/views/format"
)

// Import is a sheet on its way into a program.
type Import struct {
	Reading
	Kind   sheet.Kind
	Before *program.Timeline
	// Events are what would be recorded, and After is the program with them.
	Events []program.Event
	After  *program.Timeline
	// Unlikely are the tests that the current belief hardly allows.
	Unlikely []preview.UnlikelyTest
	// Preview is set along with After. Its effect can be slow, so it is there only if EffectAsked.
	Preview     *views.Preview
	EffectAsked bool
}

func (i Import) oneTest() bool { return i.Kind == sheet.LifeData || i.Kind == sheet.Measurements }

// asksForLaws is false where the modes' own laws read the columns of stresses.
func (i Import) asksForLaws(f *form.Form) bool {
	unread := i.Table != nil && len(i.Table.StressColumns()) > 0 && len(views.KnownStresses(i.Before, program.Path(f.Text("on")))) == 0
	return i.Kind == sheet.Measurements || i.Kind == sheet.LifeData && (unread || f.Has(StressField(0, "column")))
}

func (i Import) ready() bool { return i.After != nil && !i.Waiting() }

var kinds = []views.Option{
	{Value: string(sheet.LifeData), Label: "Life data", Help: "One test or one set of field data: an age for each unit, failed or still running."},
	{Value: string(sheet.TestLog), Label: "A log of tests", Help: "Many tests, each with its date, its block and its result."},
	{Value: string(sheet.PartsList), Label: "A bill of materials, or an FMEA", Help: "Parts in their hierarchy, failure modes with their ranks, or estimates. Start with the parts."},
	{Value: string(sheet.Returns), Label: "Field returns", Help: "Units sold each month, and how many came back. Next month's sheet continues this one."},
	{Value: string(sheet.Measurements), Label: "Degradation", Help: "Measurements of units over time. A unit fails when its measurement reaches a limit."},
}

func (i Import) blockField() views.Field {
	switch i.Kind {
	case sheet.PartsList:
		return views.Field{Name: "on", Label: "Put the parts under", Help: "For parts that name no parent."}
	case sheet.Returns:
		return views.Field{Name: "on", Label: "Block that came back"}
	case sheet.TestLog:
		return views.Field{Name: "on", Label: "Block tested", Help: "Used if no column names it."}
	}
	return views.Field{Name: "on", Label: "Block tested"}
}

// item is what all the events are on, or "".
func (i Import) item() program.Path {
	if slices.ContainsFunc(i.Events, func(e program.Event) bool { return e.On != i.Events[0].On }) {
		return ""
	}
	return i.Events[0].On
}

// previewRows is how many rows of a long preview are shown.
const previewRows = 15

func firstRows[T any](rows []T) []T { return rows[:min(len(rows), previewRows)] }

func (i Import) summary() string {
	var units, failures program.Count
	blocks, modes, estimates, tests := 0, 0, 0, 0
	continued, readings := map[program.EventID]bool{}, 0
	for _, event := range i.Events {
		if event.Continues != "" {
			continued[event.Continues], readings = true, readings+1
		}
	}
	for _, event := range i.Events {
		if !continued[event.ID] {
			u, f := event.Tally()
			units, failures, tests = units+u, failures+f, tests+1
		}
		switch event.Type {
		case program.EventEstimate:
			estimates++
		case program.EventAddMode:
			modes++
		}
	}
	for _, part := range i.newParts() {
		blocks, modes = blocks+1, modes+len(part.Modes)
	}
	tally := format.Plural(units, "unit", "units") + " and " + format.Plural(failures, "failure", "failures")
	first := i.Events[0]
	switch i.Kind {
	case sheet.PartsList:
		return partsSummary(blocks, modes, estimates, len(i.Events))
	case sheet.Returns:
		text := fmt.Sprintf("%s of %s sold, in %s", format.Plural(failures, "return", "returns"), format.Plural(units, "unit", "units"), format.Plural(tests, "cohort", "cohorts"))
		if readings > 0 {
			text += fmt.Sprintf(" (%s already recorded, and now continued)", format.Count(readings))
		}
		return text
	case sheet.TestLog:
		if readings > 0 {
			tally += ", after " + format.Plural(readings, "further reading", "further readings")
		}
		byDate := func(a, b program.Event) int { return cmp.Compare(a.Date, b.Date) }
		return fmt.Sprintf("%s from %s to %s, with %s", format.Plural(tests, "test", "tests"),
			views.DateLabel(slices.MinFunc(i.Events, byDate).Date), views.DateLabel(slices.MaxFunc(i.Events, byDate).Date), tally)
	}
	if readings > 0 {
		return fmt.Sprintf("a later reading of a test of %s, with %s", views.ItemLabel(i.After, first.On), tally)
	}
	if laws := len(i.Events) - 1; laws > 0 {
		tally += ", and new laws for " + format.Plural(laws, "mode", "modes")
	}
	return fmt.Sprintf("one test of %s, with %s", views.ItemLabel(i.After, first.On), tally)
}

// partsSummary leaves out what a parts list has none of.
func partsSummary(blocks, modes, estimates, events int) string {
	var counts []string
	for _, count := range []struct {
		n    int
		noun string
	}{{blocks, "block"}, {modes, "failure mode"}, {estimates, "estimate"}} {
		if count.n > 0 {
			counts = append(counts, format.Plural(count.n, count.noun, count.noun+"s"))
		}
	}
	if len(counts) == 0 {
		counts = []string{format.Plural(events, "change", "changes")}
	}
	last := len(counts) - 1
	return strings.TrimPrefix(strings.Join(counts[:last], ", ")+" and "+counts[last], " and ") + ", as one step"
}

// Confirmation says what was recorded.
func (i Import) Confirmation() string { return "Imported " + i.summary() + "." }

type newPart struct {
	*program.Node
	parent string
}

func (i Import) newParts() []newPart {
	var parts []newPart
	for _, event := range i.Events {
		if event.Block == nil || i.After.Now.Block(event.Block.ID) == nil {
			continue
		}
		for node, depth := range i.After.Now.Block(event.Block.ID).Blocks() {
			if i.Before.Now.Block(node.ID) == nil && (depth == 0 || i.After.Now.Block(event.Block.ID).SameAs == "") {
				parts = append(parts, newPart{node, i.After.Now.Parent(node.ID).Label()})
			}
		}
	}
	return parts
}

func (p newPart) modes(unit program.UnitName) string {
	var labels []string
	for _, mode := range p.Modes {
		labels = append(labels, mode.Label()+" ("+views.ModeLabelIn(unit, mode.Mode)+")")
	}
	return strings.Join(labels, "; ")
}

func (i Import) otherEvents() []program.Event {
	return slices.DeleteFunc(slices.Clone(i.Events), func(e program.Event) bool { return e.Block != nil })
}

func (i Import) outcome(r program.Result) string {
	p := &i.After.Program
	age := views.AgeLabel(p, r.Age)
	switch {
	case r.State == program.Survived:
		return "Still working at " + age
	case r.State == program.FailedAt:
		return "Failed at " + age
	case r.State == program.Repaired:
		return "Kept running to " + age + ", with " + format.Plural(*r.Failures, "failure", "failures")
	case r.After != nil:
		return "Failed between " + views.AgeLabel(p, r.After) + " and " + age
	}
	return "Failed by " + age
}

func (i Import) conditions(r program.Result) string {
	if r.Conditions == nil {
		return ""
	}
	return " (" + views.KnownStresses(i.After, i.Events[0].On).Label(*r.Conditions) + ")"
}
