package review

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/inference"
	"credence/domain/program"
)

// A program with fewer modes than this is solved again in a moment, which is the plainer method.
const leastModesToReweight = 60

func isLarge(model *program.Model) bool { return len(model.Root.AllModes()) >= leastModesToReweight }

// reweightedWithout takes a test out by dividing each draw's weight by its likelihood. It gives nil where
// that would be less accurate than solving again.
func (s Subject) reweightedWithout(posterior *inference.Posterior, event *program.Event) *Reading {
	model := s.model()
	i := slices.IndexFunc(model.Trials, func(trial *program.Trial) bool { return trial.Event == event })
	if i < 0 || !isLarge(model) || !outweighed(model, model.Trials[i]) {
		return nil
	}
	weights, ok := posterior.LogLikelihood(model.Trials[i])
	if !ok {
		return nil
	}
	least := floats.Min(weights)
	for row, logLikelihood := range weights {
		weights[row] = math.Exp(least - logLikelihood)
	}
	if reading := s.readingOf(posterior, model, weights); reading != nil && reading.Figure.EffectiveDraws >= inference.RequiredDraws {
		return reading
	}
	return nil
}

// outweighed reports whether the other tests have put each of a test's modes through as many units, and
// as much time, as it has. If not, it may be all that rules out some far worse truth. No draw lies there,
// so no check on the weights could tell.
func outweighed(model *program.Model, trial *program.Trial) bool {
	type design struct {
		parameter *program.Parameter
		fixes     int
	}
	type exposure struct{ units, time float64 }
	surplus := map[design]exposure{}
	for _, other := range model.Trials {
		sign, own := 1.0, exposure{}
		if other == trial {
			sign = -1
		}
		for _, row := range other.Rows {
			if row.Environment == nil {
				own.units, own.time = own.units+row.Count, own.time+row.Count*row.Age
			} else if other == trial {
				return false
			}
		}
		for _, mode := range other.Block.AllModes() {
			key := design{mode.Parameter, len(mode.Fixes)}
			surplus[key] = exposure{surplus[key].units + sign*other.Relevance*own.units, surplus[key].time + sign*other.Relevance*own.time}
		}
	}
	for _, left := range surplus {
		if left.units < 0 || left.time < 0 {
			return false
		}
	}
	return true
}
