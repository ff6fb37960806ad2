package lifedata

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"credence/domain/program"
)

// RecordedTest is a test of a program, as life data of one block or mode.
type RecordedTest struct {
	Event *program.Event
	// Sample has ages in use, in time units. It is nil for a test with a failure that may or may
	// not be the mode's, and for one that is AsRun at several levels.
	Sample Sample
	// AsRun is set where the conditions age a block's modes at different paces. They are then not applied.
	AsRun bool
	// Shorter and Longer are the 90% range of the acceleration, over the value that was applied.
	Shorter, Longer float64
	// Design is equal for tests of the same design with the same coverage, which may be pooled.
	Design string
	// Redesigned is set where the mode has been redesigned since the test.
	Redesigned bool
	// modes are those whose lives it gives, as they stood.
	modes []*program.ModeState
	// clocks is nil, or names for each observation the level whose uncertain pace its age rests on.
	clocks []string
}

// Outdated reports whether a mode in the test has since been fixed, redesigned or removed.
func (t RecordedTest) Outdated(now *program.Model) bool {
	present := map[string]bool{}
	for _, mode := range now.Root.AllModes() {
		present[designOf(mode)] = true
	}
	return slices.ContainsFunc(t.modes, func(mode *program.ModeState) bool { return !present[designOf(mode)] })
}

// Recorded lists the tests that give lives of a block or a mode, oldest first. For a mode these
// include tests of the blocks above it, and a failure from another cause counts as a survivor.
// Conditions are read with each exponent at its stated likely value.
func Recorded(model *program.Model, item program.Path) []RecordedTest {
	return RecordedAt(model, item, likelyPaces(model))
}

// RecordedAt is Recorded with other paces, such as those that the tests have taught.
func RecordedAt(model *program.Model, item program.Path, paces Paces) []RecordedTest {
	var tests []RecordedTest
	mode, block := model.Mode(item), model.Block(program.BlockID(item))
	for _, trial := range model.Trials {
		test := RecordedTest{Event: trial.Event}
		switch {
		case mode != nil:
			copies, tested := seriesCopies(trial.Block, mode.Path)
			if copies != 1 {
				continue
			}
			test.Sample, test.modes = modeSample(trial, mode.Path), []*program.ModeState{tested}
			test.Redesigned = tested.Parameter != mode.Parameter
		case block != nil && original(trial.Block) == original(block):
			for _, row := range trial.Rows {
				test.Sample = append(test.Sample, observationOf(row))
			}
			test.modes = trial.Block.AllModes()
		default:
			continue
		}
		test.Design = designOf(test.modes...)
		test.convertToUse(model, trial, paces)
		tests = append(tests, test)
	}
	return tests
}

// NewestDesign keeps the usable tests that can be pooled with the newest of them.
func NewestDesign(tests []RecordedTest) []RecordedTest {
	usable := slices.DeleteFunc(slices.Clone(tests), func(test RecordedTest) bool { return test.Sample == nil })
	if len(usable) == 0 {
		return nil
	}
	newest := usable[len(usable)-1].Design
	return slices.DeleteFunc(usable, func(test RecordedTest) bool { return test.Design != newest })
}

// Pool joins the samples of tests.
func Pool(tests []RecordedTest) Sample {
	var pooled Sample
	for _, test := range tests {
		pooled = append(pooled, test.Sample...)
	}
	return pooled
}

func original(node *program.Node) program.BlockID {
	if node.SameAs != "" {
		return node.SameAs
	}
	return node.ID
}

func designOf(modes ...*program.ModeState) string {
	keys := make([]string, len(modes))
	for i, mode := range modes {
		keys[i] = fmt.Sprint(mode.Parameter.Key, "/", len(mode.Fixes))
	}
	slices.Sort(keys)
	return strings.Join(keys, "\n")
}

// seriesCopies counts, up to 2, the copies of a mode whose failure alone fails the block.
func seriesCopies(node *program.Node, path program.Path) (copies int, found *program.ModeState) {
	node = node.Factored()
	for _, mode := range node.Modes {
		if mode.Path == path {
			copies, found = 1, mode
		}
	}
	for i := 0; node.Gate().InSeries() && i < len(node.Children); i++ {
		if n, mode := seriesCopies(node.Children[i], path); n > 0 {
			copies, found = copies+n*node.Children[i].Quantity, mode
		}
	}
	return min(copies, 2), found
}

func observationOf(row program.Row) Observation {
	return Observation{State: State(row.State), Age: row.Age, After: row.After, Count: int(row.Count), Failures: int(row.Failures)}
}

// modeSample takes a trial that covers the mode.
func modeSample(trial *program.Trial, path program.Path) Sample {
	isIt := func(mode *program.ModeState) bool { return mode.Path == path }
	isOther := func(mode *program.ModeState) bool { return mode.Path != path }
	var sample Sample
	suspected := map[*program.Node]bool{trial.Block: true}
	for _, row := range trial.Rows {
		o, cause := observationOf(row), cmp.Or(row.Cause, trial.Block)
		if _, known := suspected[cause]; !known {
			suspected[cause] = cause.HasMode(isIt)
		}
		switch {
		case o.failures() == 0, suspected[cause] && !cause.HasMode(isOther):
		case suspected[cause]:
			return nil
		case o.State == FailedBy:
			o = Observation{State: Survived, Age: o.After, Count: o.Count}
		default:
			o = Observation{State: Survived, Age: o.Age, Count: o.Count}
		}
		sample = append(sample, o)
	}
	return sample
}

// SlopeCheck sets the slope that a mode is assumed to have against the data.
type SlopeCheck struct {
	Assumed  program.Uncertain
	Fitted   Figure
	Failures int
	// PValue is two-sided. For an assumed range it is that of the nearest slope in the range.
	PValue       float64
	Contradicted bool
}

// CheckSlope tests an assumed slope at a two-sided confidence. It gives nil where the data have no fit.
func CheckSlope(s Sample, assumed program.Uncertain, confidence float64) *SlopeCheck {
	fit, err := MaximumLikelihood(s)
	if err != nil {
		return nil
	}
	p := fit.SlopePValue(nearestSlope(assumed, fit.Slope))
	return &SlopeCheck{
		Assumed: assumed, Fitted: Figure{fit.Slope, fit.slopeBounds(confidence)}, Failures: s.Failures(),
		PValue: p, Contradicted: p < 1-confidence,
	}
}
