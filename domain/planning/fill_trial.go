package planning

import (
	"errors"
	"fmt"
	"math"

	"credence/domain/planning/internal/words"
	"credence/domain/program"
)

// passAge is the age that every survivor reached or, with no survivors, that of the last failure.
func passAge(trial *program.Trial) float64 {
	youngest, oldest := math.Inf(1), 0.0
	for _, row := range trial.Rows {
		oldest = max(oldest, row.Age)
		if row.State == program.Survived {
			youngest = min(youngest, row.Age)
		}
	}
	return min(youngest, oldest)
}

func fillPassFail(f *Filling, trial *program.Trial) error {
	age := passAge(trial)
	var units, failures, late float64
	for _, row := range trial.Rows {
		if row.State == program.Repaired {
			return errors.New("its units were repaired and kept running, so it has no count of passes and failures")
		}
		units += row.Count
		if row.State != program.Survived {
			failures += row.Count
		}
		if row.Age > age {
			late += row.Count
		}
	}
	f.set("units", units)
	f.set("failures", failures)
	f.set("age", age)
	f.note("The test is read as %s with %s, at an age of %s.", words.Count(units, "unit"), words.Count(failures, "failure"), words.Number(age))
	if late > 0 {
		f.note("Some units ran for longer. They get no credit for it, and every failure counts, so the answer errs on the safe side.")
	}
	return nil
}

// A block's distribution already holds its recorded tests, so these start from no knowledge instead.
const countedOnce = "The prior stands for no knowledge, since the block's own distribution already counts this test."

func fillPseudoResult(f *Filling, trial *program.Trial) error {
	f.set("prior-successes", 0.5)
	f.set("prior-failures", 0.5)
	f.note(countedOnce)
	return fillPassFail(f, trial)
}

func fillTotalTime(f *Filling, trial *program.Trial) error {
	run := readTestRun(trial)
	f.set("prior-failures", classicalPrior.failures)
	f.set("prior-time", classicalPrior.time)
	f.set("time", run.Time)
	f.set("failures", run.Failures)
	f.set("units", run.Units)
	f.note(countedOnce)
	f.note("The time is the sum of the units' ages. A unit found failed counts up to the middle of its interval.")
	return nil
}

func fillLives(f *Filling, trial *program.Trial) error {
	var lives, survivors []float64
	for _, row := range trial.Rows {
		if float64(len(lives)+len(survivors))+row.Count > maxListLen {
			return fmt.Errorf("it has more than %s units; a Weibull analysis takes any number", words.Number(maxListLen))
		}
		for range int(row.Count) {
			switch row.State {
			case program.FailedAt:
				lives = append(lives, row.Age)
			case program.Survived:
				survivors = append(survivors, row.Age)
			default:
				return errors.New("not all its failures have an exact age; a Weibull analysis takes intervals")
			}
		}
	}
	if len(lives) < 2 {
		return errors.New("a life cannot be fitted to fewer than two failures; a success run suits this test")
	}
	f.Inputs["lives"], f.Inputs["survivors"] = words.List(lives), words.List(survivors)
	return nil
}
