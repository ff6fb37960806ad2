package views

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/domain/stress"
	"credence/store"
	"credence/views/chart"
)

// ItemPage is what the page of a block or mode shows.
type ItemPage struct {
	Outlook
	Path program.Path
	// Model and Shown are the present ones, or for an item that was removed the last that had it.
	Model *program.Model
	Shown *inference.Snapshot
	Trend []store.TrendPoint
	Prior *inference.Figure
	Query url.Values
	// Lessons are set for a mode that has laws.
	Lessons []stress.Lesson
	Lens    Lens
}

func (p ItemPage) removed() bool { return p.Model != p.Now }

func (p ItemPage) node() *program.Node {
	id, _ := p.Path.Split()
	return p.Model.Block(id)
}

func (p ItemPage) label() string {
	if mode := p.Model.Mode(p.Path); mode != nil {
		return mode.Label()
	}
	return p.node().Label()
}

// holders lists the blocks that the item is in, outermost first.
func (p ItemPage) holders() []*program.Node {
	node := p.node()
	if !p.Path.IsMode() {
		node = p.Model.Parent(node.ID)
	}
	var holders []*program.Node
	for ; node != nil; node = p.Model.Parent(node.ID) {
		holders = append(holders, node)
	}
	slices.Reverse(holders)
	return holders
}

func (p ItemPage) lead() string {
	if mode := p.Model.Mode(p.Path); mode != nil {
		return "Failure mode. " + ModeLabelIn(p.Program.TimeUnit, mode.Mode) + "." + pickWord(mode.Note == "", "", " "+strings.ReplaceAll(mode.Note, "\n", ". "))
	}
	node, lead := p.node(), "Component."
	if node.Kind != program.Component {
		lead = "A group: " + groupLabel(node) + "."
	}
	switch {
	case node.Unit == node.ID:
		lead += " It is one physical unit, wherever it appears."
	case node.Unit != "":
		lead = "The " + unitNote(p.Model, node) + ": when that fails, it fails here too."
	case node.SameAs != "":
		lead = "A copy of " + p.Model.Block(node.SameAs).Label() + ": they share their estimates and their tests."
	}
	if node.Quantity > 1 {
		lead += " There are " + exact(float64(node.Quantity)) + ", and the figures are for one."
	}
	return lead
}

// goal is the target, if this is the page of the system.
func (p ItemPage) goal() *program.Goal {
	if p.Path == p.Model.Root.ID.Path() {
		return p.Model.Goal
	}
	return nil
}

func (p ItemPage) beliefChart() chart.Chart {
	return beliefChart("Prior and posterior", []Belief{
		{Name: "Posterior: with all the evidence", Figure: p.Lens.In(p.Shown, p.Path)},
		{Name: "Prior: the modes' estimates alone", Figure: p.Prior, Colour: chart.Grey, Dashed: true},
	}, p.goal(), p.Lens)
}

// trend leaves out the steps that did not move the item.
func (p ItemPage) trend() []store.TrendPoint {
	var moved []store.TrendPoint
	for i, point := range p.Trend {
		if i == 0 || i == len(p.Trend)-1 || p.goal() != nil || !slices.Equal(point.Figures, p.Trend[i-1].Figures) {
			moved = append(moved, point)
		}
	}
	return moved
}

func (p ItemPage) rows() []TableRow {
	if mode := p.Model.Mode(p.Path); mode != nil {
		return []TableRow{{Path: p.Path, Label: mode.Label(), Figures: indexFigures(p.Shown)[p.Path]}}
	}
	return blockRows(p.node(), p.Shown, true)
}

// ownModes are the mode itself, or a block's own.
func (p ItemPage) ownModes() []*program.ModeState {
	if mode := p.Model.Mode(p.Path); mode != nil {
		return []*program.ModeState{mode}
	}
	return p.node().Modes
}

// estimates are those in force of the item and of its own modes.
func (p ItemPage) estimates() []*program.Event {
	var opinions []*program.Opinion
	if !p.Path.IsMode() {
		opinions = p.Model.EstimatesOf(p.Path)
	}
	for _, mode := range p.ownModes() {
		opinions = append(opinions, p.Model.EstimatesOf(mode.Path)...)
	}
	events := make([]*program.Event, len(opinions))
	for i, opinion := range opinions {
		events[i] = opinion.Event
	}
	return events
}

// evidence lists the tests, inspections and fixes that bear on the item, newest first.
func (p ItemPage) evidence() []*program.Event {
	events := p.Model.EvidenceOn(p.Path)
	modes := p.ownModes()
	if !p.Path.IsMode() {
		modes = p.node().AllModes()
	}
	for _, mode := range modes {
		for _, fix := range mode.Fixes {
			events = append(events, fix.Event)
		}
	}
	slices.SortStableFunc(events, func(a, b *program.Event) int { return cmp.Compare(a.Date, b.Date) })
	slices.Reverse(events)
	return events
}
