package views

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"credence/domain/preview"
	"credence/domain/program"
	"credence/store"
	"credence/views/format"
)

// EventDetails is what the page of an event shows.
type EventDetails struct {
	*store.Revision
	Entry       *program.Event
	Query       url.Values
	Lens        Lens
	Page, Pages int // of a test's rows
	// StepIndex is the place in Steps of the event's step, or -1 if it does not count.
	StepIndex int
	// InPlace is the effect of that step, and OnEntry that of the change which entered the event
	// on the newest snapshot of the time. Either may be empty.
	InPlace, OnEntry preview.Effect
}

// Stamp is that of the change which entered the event.
func (d EventDetails) Stamp() store.Stamp { return d.StampOf(d.Position(d.Entry)) }

func (d EventDetails) firstRow() int { return (d.Page - 1) * RowsPerPage }

func (d EventDetails) rows() []program.Result {
	return d.Entry.Results[d.firstRow():min(d.firstRow()+RowsPerPage, len(d.Entry.Results))]
}

func (d EventDetails) correctionURL(ctx context.Context) string {
	if d.Page > 1 {
		return correctionURL(ctx, d.Entry) + "&first_row=" + strconv.Itoa(d.firstRow())
	}
	return correctionURL(ctx, d.Entry)
}

// fixURL opens a fix that answers the event, on its first named cause.
func (d EventDetails) fixURL(ctx context.Context) string {
	on := d.Entry.On
	if i := slices.IndexFunc(d.Entry.Results, func(row program.Result) bool { return row.Cause != "" }); i >= 0 {
		on = d.Entry.Results[i].Cause
	}
	return FormURL(ctx, "/record/fix", on) + "&answers=" + url.QueryEscape(string(d.Entry.ID))
}

// answers lists the results that the event responds to, as they now read.
func (d EventDetails) answers() []*program.Event {
	var events []*program.Event
	for _, id := range d.Entry.Answers {
		events = append(events, d.Latest(id))
	}
	return events
}

// answeredBy lists the fixes and redesigns that respond to the event, or to what it corrected.
func (d EventDetails) answeredBy() []*program.Event {
	return slices.DeleteFunc(d.Live(), func(other *program.Event) bool {
		return !slices.ContainsFunc(other.Answers, func(id program.EventID) bool { return id == d.Entry.ID || d.Latest(id) == d.Entry })
	})
}

// eventFact is one line of an event's details.
type eventFact struct{ label, value string }

// eventFacts must bear with a withdrawn event, which was never checked in full.
func eventFacts(t *program.Timeline, e *program.Event) []eventFact {
	facts := []eventFact{{"Date", DateLabel(e.Date)}, {"Title", e.Title}, {"Source", sourceLabel(e.Source)}, {"Expert", expertLabel(e)}}
	add := func(label, value string) { facts = append(facts, eventFact{label, value}) }
	if e.Weight != nil {
		add("Weight in the pool", exact(*e.Weight))
	}
	if len(e.Stresses()) > 0 {
		add("Conditions", strings.Join(conditionLevels(KnownStresses(t, e.On), e), "\n"))
	}
	if e.AccelerationRange != nil {
		add("Acceleration", factorLabel(e.StatedAcceleration()))
	} else if e.Acceleration != nil {
		add("Acceleration", exact(*e.Acceleration)+"×")
	}
	if e.Relevance != nil {
		add("Relevance", exact(100**e.Relevance)+"%")
	}
	var covered []string
	for _, path := range e.Covers {
		covered = append(covered, ItemLabel(t, path))
	}
	add("Covers only", strings.Join(covered, ", "))
	if e.Factor != nil && !e.WithdrawsBias() {
		add("Multiplies the hazard by", UncertainLabel(e.Factor))
	}
	if e.Target != nil {
		add("Confidence, one-sided", format.Percent(*cmp.Or(e.Target.Confidence, new(0.9))))
		if e.Target.Date != "" {
			add("To be shown by", DateLabel(e.Target.Date))
		}
	}
	if e.Mode != nil {
		add("Failure mode", writtenModeLabel(t.Program.TimeUnit, *e.Mode))
	}
	if e.Block != nil {
		facts = append(facts, blockFacts(t, e.Block)...)
	}
	add(pickWord(e.Type == program.EventRetract, "Reason", "Note"), e.Note)
	add("Batch", e.Batch)
	return slices.DeleteFunc(facts, func(fact eventFact) bool { return fact.value == "" })
}

func sourceLabel(source string) string {
	if i := slices.IndexFunc(evidenceSources, func(o Option) bool { return o.Value == source }); i >= 0 && source != "" {
		return evidenceSources[i].Label
	}
	return source
}

func writtenModeLabel(unit program.UnitName, mode program.Mode) string {
	if mode.Kind != program.Demand && mode.Slope == nil || mode.Kind == program.Manufacturing && mode.Rate == nil {
		return mode.Label()
	}
	if len(mode.Laws.All()) > 0 {
		return mode.Label() + ": " + ModeLabelIn(unit, mode) + "; " + lawsLabel(mode.Laws)
	}
	return mode.Label() + ": " + ModeLabelIn(unit, mode)
}

func blockFacts(t *program.Timeline, block *program.Block) []eventFact {
	facts := []eventFact{{"Kind of block", strings.ReplaceAll(string(block.Kind), "_", "-")}}
	if block.SameAs != "" {
		facts = append(facts, eventFact{"A copy of", ItemLabel(t, block.SameAs.Path())})
	}
	if block.Shared {
		facts = append(facts, eventFact{"Shared", "One physical unit, wherever it appears"})
	}
	if block.K != nil {
		facts = append(facts, eventFact{"Must work", format.Count(*block.K)})
	}
	if block.Quantity != nil {
		facts = append(facts, eventFact{"Quantity", format.Count(*block.Quantity)})
	}
	if inside := len(block.IDs()) - 1; inside > 0 {
		facts = append(facts, eventFact{"Holds", format.Plural(inside, "block", "blocks")})
	}
	var modes []string
	for _, mode := range block.Modes {
		modes = append(modes, writtenModeLabel(t.Program.TimeUnit, mode))
	}
	return append(facts, eventFact{"Failure modes", strings.Join(modes, "\n")})
}
