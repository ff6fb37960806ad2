package program

import (
	"fmt"
	"slices"
)

// Trial is a test, set against the design as it stood on its date, or when it was built.
type Trial struct {
	Event *Event
	// Block is the tested block, with only what the test covers able to fail.
	Block     *Node
	Rows      []Row
	Relevance float64

	environments []*Environment
	// whole is Block before coverage. first is nil unless the test continues another.
	whole *Node
	first *Event
}

// Row is a Result with its defaults filled in. Its ages are in time units, and
// already multiplied by the acceleration, or by its likely value.
type Row struct {
	State           State
	Age, After      float64
	Count, Failures float64
	// Cause is the tested block with only the cause able to fail, or nil.
	Cause *Node
	// Environment is nil if the ages are those of use. If not, see Model.Under.
	Environment *Environment
}

// Inspection is a count of latent defects in one manufacturing mode.
type Inspection struct {
	Event                       *Event
	Mode                        *ModeState
	Parts, Defective, Relevance float64
}

// node finds the block that the event addresses, as it stands.
func (r *replay) node() (*part, *Node, error) {
	p, err := r.block("on", r.event.On)
	if err != nil {
		return nil, nil, err
	}
	node, err := p.resolve()
	return p, node, err
}

// finishedNode refuses a block with an empty group in it, since evidence on it
// would be laid entirely on the other parts.
func (r *replay) finishedNode() (*part, *Node, error) {
	p, node, err := r.node()
	if err != nil {
		return nil, nil, err
	}
	return p, node, r.checkFinished(node)
}

func (r *replay) checkFinished(node *Node) error {
	if r.finished[node] {
		return nil
	}
	if node.Unfinished {
		return faultf("on", "%q lacks its parts on %s: add them first, dated no later than this", node.ID, r.event.Date)
	}
	for _, child := range node.Children {
		if err := r.checkFinished(child); err != nil {
			return err
		}
	}
	r.finished[node] = true
	return nil
}

func checkRelevance(event *Event) (float64, error) {
	relevance := valueOr(event.Relevance, 1)
	if !(relevance > 0 && relevance <= 1) {
		return 0, faultf("relevance", "must be above 0 and at most 1; found %g", relevance)
	}
	return relevance, nil
}

func (r *replay) applyInspection() error {
	owner, index, err := r.mode()
	if err != nil {
		return err
	}
	event, mode := r.event, owner.modes[index]
	if mode.Kind != Manufacturing {
		return faultf("on", "only a manufacturing mode can be inspected; %q is a %s mode", event.On, mode.Kind)
	}
	relevance, err := checkRelevance(event)
	if err = firstFault(err, countBetween("parts", *event.Parts, 1, MaxCount), countBetween("defective", *event.Defective, 0, MaxCount)); err != nil {
		return err
	}
	if *event.Defective > *event.Parts {
		return faultf("defective", "%d defective is more than the %d parts inspected", *event.Defective, *event.Parts)
	}
	r.inspections = append(r.inspections, &Inspection{
		Event: event, Mode: mode, Parts: float64(*event.Parts), Defective: float64(*event.Defective), Relevance: relevance,
	})
	return nil
}

func (r *replay) applyTest() error {
	event := r.event
	whole, err := r.tested()
	if err != nil {
		return err
	}
	if len(event.Results) > MaxRows {
		return faultf("results", "a test holds at most %d rows", MaxRows)
	}
	if event.Covers != nil && len(event.Covers) == 0 {
		return faultf("covers", "lists nothing: leave it out for a test that covers everything")
	}
	trial := &Trial{Event: event, whole: whole, Rows: make([]Row, 0, len(event.Results))}
	if trial.Block, err = whole.Covering(event.Covers); err != nil {
		return err
	}
	reader := rowReader{program: r.program, whole: whole, covered: trial.Block, causes: map[Path]*Node{}, timed: map[*Node]bool{}}
	if trial.Relevance, err = checkRelevance(event); err != nil {
		return err
	}
	reader.acceleration, err = event.likelyAcceleration()
	if err = firstFault(err, r.checkFinished(trial.Block), r.checkSale()); err != nil {
		return err
	}
	if reader.environments, err = r.readEnvironments(trial); err != nil {
		return err
	}
	for i, result := range event.Results {
		row, err := reader.read(result)
		if err != nil {
			return within(fmt.Sprintf("results[%d]", i), err)
		}
		if row.Count > 0 {
			trial.Rows = append(trial.Rows, row)
		}
	}
	if len(trial.Rows) == 0 {
		return faultf("results[0].count", "the test has no units")
	}
	return r.addTrial(trial)
}

// rowReader checks the rows of one test.
type rowReader struct {
	program        *Program
	whole, covered *Node
	acceleration   float64
	environments   *environmentReader
	causes         map[Path]*Node
	timed          map[*Node]bool
}

func (rr *rowReader) read(result Result) (Row, error) {
	count, failures := valueOr(result.Count, 1), valueOr(result.Failures, 0)
	row := Row{State: result.State, Count: float64(count), Failures: float64(failures)}
	age, err := rr.program.positiveAge("age", result.Age)
	if err = firstFault(result.checkShape(), err, countBetween("count", count, 0, MaxCount), countBetween("failures", failures, 0, MaxCount)); err != nil {
		return row, err
	}
	if count == 0 && failures > 0 {
		return row, faultf("count", "%d failures need at least one unit", failures)
	}
	if result.After != nil && result.After.Value != 0 {
		if row.After, err = rr.program.positiveAge("after", result.After); err != nil {
			return row, err
		}
		if row.After >= age {
			return row, faultf("after", "must be before the age at which the failure was found (%g %s)", age, rr.program.TimeUnit)
		}
	}
	row.Age, row.After = age*rr.acceleration, row.After*rr.acceleration
	if row.Environment, err = rr.environments.of(result); err != nil {
		return row, err
	}
	if result.Cause != "" {
		if row.Cause = rr.causes[result.Cause]; row.Cause == nil {
			if row.Cause, err = cause(rr.whole, rr.covered, result.Cause); err != nil {
				return row, err
			}
			rr.causes[result.Cause] = row.Cause
		}
	}
	return row, rr.checkPossible(row)
}

func (r Result) checkShape() error {
	switch {
	case !slices.Contains([]State{Survived, FailedAt, FailedBy, Repaired}, r.State):
		return faultf("state", "must be survived, failed_at, failed_by or repaired; found %.40q", r.State)
	case r.After != nil && r.State != FailedBy:
		return faultf("after", "belongs only to a failed_by row")
	case r.Cause != "" && r.State == Repaired:
		return faultf("cause", "a repaired row has no cause: record one test for each cause, which covers only that cause")
	case r.Cause != "" && r.State == Survived:
		return faultf("cause", "a unit that survived has no cause of failure")
	case r.Failures != nil && r.State != Repaired:
		return faultf("failures", "belongs only to a repaired row; give failed units a row of their own")
	case r.Failures == nil && r.State == Repaired:
		return faultf("failures", "is required for a repaired row, even if it is 0")
	}
	return nil
}

// checkPossible refuses a failure to which the model gives no chance.
func (rr *rowReader) checkPossible(row Row) error {
	if row.Count == 0 || row.State == Survived || (row.State == Repaired && row.Failures == 0) {
		return nil
	}
	if !rr.covered.CanFail() {
		return faultf("state", "%q cannot fail through the parts that this test covers, so this failure is impossible: widen the coverage", rr.whole.ID)
	}
	if row.State != FailedAt && row.After == 0 {
		return nil
	}
	failed := rr.covered
	if row.Cause != nil {
		failed = row.Cause
	}
	if row.Cause != nil && !rr.timed[failed] {
		if unit := rr.covered.tiedBy(failed); unit != "" {
			return faultf("cause", "depends on the shared unit %q, as do other parts of %q, so a failure at a known age cannot be attributed to it alone: leave the cause out", unit, rr.whole.ID)
		}
	}
	if !rr.timed[failed] && !failed.HasMode(func(mode *ModeState) bool { return mode.Kind != Demand }) {
		return faultf("state", "only demand modes could cause this failure, and they do not depend on age: record it as failed_by, with no after")
	}
	rr.timed[failed] = true
	return nil
}
