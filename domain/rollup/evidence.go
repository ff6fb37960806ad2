package rollup

import (
	"math"
	"slices"

	"credence/domain/program"
)

// Unused is an event that the roll-up leaves out, in whole or in part.
type Unused struct {
	Event  program.EventID `json:"event"`
	On     program.Path    `json:"on"`
	Reason Reason          `json:"reason"`
}

// Reason says why an event is left out.
type Reason string

// The reasons.
const (
	Removed     Reason = "its block is no longer in the diagram"
	Changed     Reason = "the block has been fixed or changed since"
	PartCovered Reason = "it covers only part of the block"
	OtherAge    Reason = "it speaks of another age"
	NotPassFail Reason = "it has no pass/fail result at this age"
	Accelerated Reason = "it is accelerated, so it stands for no one age in use"
	SharedBias  Reason = "it is a bias, and the roll-up takes every estimate's error as independent"
	SomeRows    Reason = "only its pass/fail results at this age count"
)

// evidence is what the roll-up can use of one block.
type evidence struct {
	// own bears on the block's own modes alone.
	own    map[*program.Event]bool
	native []*program.Opinion
	tested *Beta
}

// sortEvidence gives each event to its block, or lists it as unused.
func (r *roller) sortEvidence() {
	r.evidence = map[program.BlockID]*evidence{}
	homes := map[*program.Parameter]program.BlockID{}
	for _, mode := range r.model.Root.AllModes() {
		homes[mode.Parameter], _ = mode.Path.Split()
	}
	// A mode that has been moved takes its evidence along.
	home := func(mode *program.ModeState) program.BlockID {
		if id, current := homes[mode.Parameter]; current {
			return id
		}
		id, _ := mode.Path.Split()
		return id
	}
	for _, pool := range r.model.Judgments() {
		for _, opinion := range pool {
			if opinion.Mode != nil {
				r.place(opinion.Event, home(opinion.Mode), nil)
			} else {
				r.place(opinion.Event, opinion.Block.ID, func(node *program.Node, e *evidence) Reason { return r.addNative(opinion, node, e) })
			}
		}
	}
	for _, inspection := range r.model.Inspections {
		r.place(inspection.Event, home(inspection.Mode), nil)
	}
	for _, trial := range r.model.Trials {
		r.place(trial.Event, trial.Block.ID, func(node *program.Node, e *evidence) Reason { return r.addResults(trial, node, e) })
	}
}

// place files an event under a block. For a group, toGroup takes it if that is not nil.
func (r *roller) place(event *program.Event, id program.BlockID, toGroup func(*program.Node, *evidence) Reason) {
	reason := Removed
	if node := r.original(id); node != nil {
		if r.evidence[node.ID] == nil {
			r.evidence[node.ID] = &evidence{own: map[*program.Event]bool{}}
		}
		if toGroup == nil || len(node.Children) == 0 {
			r.evidence[node.ID].own[event] = true
			return
		}
		reason = toGroup(node, r.evidence[node.ID])
	}
	if reason != "" {
		r.Unused = append(r.Unused, Unused{event.ID, event.On, reason})
	}
}

func (r *roller) addNative(opinion *program.Opinion, node *program.Node, e *evidence) Reason {
	switch {
	case !sameDesign(opinion.Block, node):
		return Changed
	case !sameAge(opinion.Age, r.age) && !ageless(node):
		return OtherAge
	}
	e.native = append(e.native, opinion)
	return ""
}

func (r *roller) addResults(trial *program.Trial, node *program.Node, e *evidence) Reason {
	if !sameDesign(trial.Block, node) {
		if trial.Event.Covers != nil {
			return PartCovered
		}
		return Changed
	}
	if r.model.Stressed(trial) {
		return Accelerated
	}
	counts, reason := passFail(trial.Rows, r.age, ageless(node))
	if reason == NotPassFail {
		return reason
	}
	if e.tested == nil {
		e.tested = &Beta{}
	}
	e.tested.Successes += trial.Relevance * counts.Successes
	e.tested.Failures += trial.Relevance * counts.Failures
	return reason
}

// passFail counts the units of a test that ran to an age. Those that failed on the way count as
// failures, since the survivors alone would flatter; a pass/fail result at an earlier age does not.
func passFail(rows []program.Row, age float64, anyAge bool) (counts Beta, reason Reason) {
	stops := map[float64]bool{}
	for _, row := range rows {
		stops[row.Age] = stops[row.Age] || row.State == program.Survived
	}
	reached := false
	for _, row := range rows {
		atAge := anyAge || sameAge(row.Age, age)
		earlierTest := row.State == program.FailedBy && row.After == 0 && stops[row.Age]
		switch {
		case row.State == program.Repaired:
			reason = SomeRows
		case atAge && row.State == program.Survived:
			counts.Successes, reached = counts.Successes+row.Count, true
		case atAge:
			counts.Failures, reached = counts.Failures+row.Count, true
		case row.Age < age && row.State != program.Survived && !earlierTest:
			counts.Failures += row.Count
		default:
			reason = SomeRows
		}
	}
	if !reached {
		return Beta{}, NotPassFail
	}
	return counts, reason
}

func sameAge(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a }

// ageless reports whether a block has only demand modes, which makes every age the same.
func ageless(node *program.Node) bool {
	return !node.HasMode(func(mode *program.ModeState) bool { return mode.Kind != program.Demand })
}

// sameDesign ignores names, and the quantity of the block itself.
func sameDesign(a, b *program.Node) bool {
	return a == b || a.Gate() == b.Gate() &&
		slices.EqualFunc(a.Modes, b.Modes, func(x, y *program.ModeState) bool { return x.Parameter == y.Parameter && len(x.Fixes) == len(y.Fixes) }) &&
		slices.EqualFunc(a.Children, b.Children, func(x, y *program.Node) bool { return x.Quantity == y.Quantity && x.Unit == y.Unit && sameDesign(x, y) })
}
