package planning

import (
	"cmp"
	"errors"
	"slices"

	"credence/domain/planning/internal/words"
	"credence/domain/program"
)

// History is a block's tests laid end to end in test time, as classical growth needs them.
type History struct {
	Runs    []TestRun
	LeftOut []LeftOut
}

// TestRun is one test's stretch of a History.
type TestRun struct {
	Event           *program.Event
	Units, Failures float64
	Time            float64 // summed over its units
	End             float64 // the cumulative test time when it ended

	failedAt []float64 // test time within the run; short of Failures if some have no exact age
}

// LeftOut is a test that a History cannot use.
type LeftOut struct {
	Event  *program.Event
	Reason string
}

// TestHistory gathers the tests of one block, in date order.
func TestHistory(model *program.Model, block program.BlockID) History {
	var h History
	for _, trial := range model.Trials {
		if trial.Block.ID != block {
			continue
		}
		timed := trial.Block.HasMode(func(mode *program.ModeState) bool { return mode.Kind != program.Demand })
		switch {
		case len(trial.Event.Covers) > 0:
			h.LeftOut = append(h.LeftOut, LeftOut{trial.Event, "It covers only some parts or modes."})
		case trial.Relevance < 1:
			h.LeftOut = append(h.LeftOut, LeftOut{trial.Event, "Its relevance is under 1, and the model cannot count a test in part."})
		case model.Stressed(trial):
			h.LeftOut = append(h.LeftOut, LeftOut{trial.Event, "Its time in use is uncertain, or differs from mode to mode."})
		case !timed:
			h.LeftOut = append(h.LeftOut, LeftOut{trial.Event, "It tested one-shot modes alone, which do not depend on time."})
		default:
			h.add(trial)
		}
	}
	return h
}

func (h *History) add(trial *program.Trial) {
	run := readTestRun(trial)
	if len(h.Runs) > 0 {
		run.End += h.Runs[len(h.Runs)-1].End
	}
	h.Runs = append(h.Runs, run)
}

// readTestRun takes the units to have started together, so the test time at a failure is the
// sum of the ages that all of them had reached by then.
func readTestRun(trial *program.Trial) TestRun {
	run := TestRun{Event: trial.Event}
	rows := slices.Clone(trial.Rows)
	for i, row := range rows {
		run.Units += row.Count
		if row.State == program.FailedBy {
			rows[i].Age = (row.After + row.Age) / 2
		}
	}
	slices.SortStableFunc(rows, func(a, b program.Row) int { return cmp.Compare(a.Age, b.Age) })
	running, age := run.Units, 0.0
	for _, row := range rows {
		run.Time += running * (row.Age - age)
		running, age = running-row.Count, row.Age
		run.Failures += row.Failures
		if row.State == program.FailedAt || row.State == program.FailedBy {
			run.Failures += row.Count
		}
		if row.State == program.FailedAt && run.Failures <= maxListLen {
			run.failedAt = append(run.failedAt, slices.Repeat([]float64{run.Time}, int(row.Count))...)
		}
	}
	run.End = run.Time
	return run
}

// Filling gives the inputs of crow-amsaa, or says why the tests can show no trend.
func (h History) Filling() (Filling, error) {
	var times, ends, counts []float64
	var failures, start float64
	for _, run := range h.Runs {
		for _, t := range run.failedAt {
			times = append(times, start+t)
		}
		ends, counts = append(ends, run.End), append(counts, run.Failures)
		failures, start = failures+run.Failures, run.End
	}
	f := Filling{Inputs: Inputs{}}
	switch {
	case len(h.Runs) == 0:
		return Filling{}, errors.New("no timed tests are on record at this level of the diagram")
	case failures == 0:
		return Filling{}, errors.New("nothing has failed yet, and a trend needs failures")
	case float64(len(times)) == failures && failures <= maxListLen:
		f.Inputs["times"] = words.List(times)
		f.set("end", start)
		f.note("Tests are laid end to end in date order. Within a test the units are taken to start together, so a failure falls at the sum of the ages that all its units had reached.")
	case len(h.Runs) == 1:
		return Filling{}, errors.New("one test can show a trend only if every failure has an exact age")
	default:
		f.Inputs["ends"], f.Inputs["counts"] = words.List(ends), words.List(counts)
		f.note("Tests are laid end to end in date order. Not every failure can be placed exactly, so each test is one interval with its count of failures. A unit found failed counts up to the middle of its interval.")
	}
	return f, nil
}

func fillBlockHistory(f *Filling, b Block) (err error) {
	history := TestHistory(b.Model, b.Node.ID)
	if *f, err = history.Filling(); err == nil && len(history.LeftOut) > 0 {
		f.note("Left out, for partial coverage or relevance, or as one-shot: %s.", words.Count(float64(len(history.LeftOut)), "test"))
	}
	return err
}

func fillTestHistory(f *Filling, trial *program.Trial) (err error) {
	var history History
	history.add(trial)
	*f, err = history.Filling()
	return err
}
