package stress

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"credence/domain/estimate"
	"credence/domain/inference"
	"credence/domain/program"
)

// Worth is how the modes of a block age in a test.
type Worth struct {
	// Accelerated are the modes that age at another pace than in use, the fastest first.
	Accelerated []Pace
	// Unaccelerated age as in use, or like a demand mode not at all.
	Unaccelerated []*program.ModeState
	// Unread are the stated stresses for which none of the modes has a law.
	Unread []program.Stress
}

// Pace is the time in use that one unit of time on test stands for, in one mode.
type Pace struct {
	Mode   *program.ModeState
	Factor program.Range
}

// WorthOf works out a test's worth under a model's posterior, so earlier tests sharpen it.
// The acceleration may be nil.
func WorthOf(model *program.Model, posterior *inference.Posterior, block *program.Node, conditions program.Conditions, acceleration *program.Uncertain) Worth {
	environment, likely := &program.Environment{Conditions: conditions}, 1.0
	if acceleration != nil {
		environment.Acceleration, likely = acceleration.Range, acceleration.Likely()
	}
	var worth Worth
	for _, mode := range block.AllModes() {
		byLaw := model.Affects(&program.Environment{Conditions: conditions}, mode)
		switch {
		case byLaw:
			worth.Accelerated = append(worth.Accelerated, Pace{mode, percentiles(posterior.Paces(model.ModeUnder(environment, mode)), likely)})
		case mode.Kind == program.Demand, likely == 1 && environment.Acceleration == nil:
			worth.Unaccelerated = append(worth.Unaccelerated, mode)
		default:
			stated := cmp.Or(environment.Acceleration, &program.Range{Low: likely, Likely: likely, High: likely})
			worth.Accelerated = append(worth.Accelerated, Pace{mode, *stated})
		}
	}
	slices.SortStableFunc(worth.Accelerated, func(a, b Pace) int { return cmp.Compare(b.Factor.Likely, a.Factor.Likely) })
	worth.Unread = KnownIn(model, block).Unread(conditions.Stresses())
	return worth
}

// PacesUnder gives the 90% range, under a model's posterior, of how many times faster than its rows'
// ages say a mode ages in an environment.
func PacesUnder(model *program.Model, posterior *inference.Posterior) func(*program.Environment, *program.ModeState) program.Range {
	return func(environment *program.Environment, mode *program.ModeState) program.Range {
		if pace, certain := model.LikelyPace(environment, mode); certain {
			return program.Range{Low: pace, Likely: pace, High: pace}
		}
		return percentiles(posterior.Paces(model.ModeUnder(environment, mode)), 1)
	}
}

// percentiles sorts the draws, and gives their 5th, 50th and 95th percentiles times a scale.
func percentiles(draws []float64, scale float64) program.Range {
	slices.Sort(draws)
	at := func(p float64) float64 { return scale * stat.Quantile(p, stat.Empirical, draws, nil) }
	return program.Range{Low: at(0.05), Likely: at(0.5), High: at(0.95)}
}

// Lesson is what the tests of a mode have taught about one of its laws.
type Lesson struct {
	Law program.Law
	// Levels are the values of the stress at which the mode's present design was tested, that in use included.
	Levels []float64
	// Now is the exponent with all the evidence. It is nil for an exponent that is one number.
	Now *program.Range
}

// LessonsOf gives a lesson for each law of a mode.
func LessonsOf(model *program.Model, posterior *inference.Posterior, mode *program.ModeState) []Lesson {
	var tested []program.Conditions
	for _, trial := range model.Trials {
		if !trial.Block.HasMode(func(m *program.ModeState) bool { return m.Parameter == mode.Parameter }) {
			continue
		}
		for _, level := range trial.Levels() {
			tested = append(tested, cmp.Or(level.Environment, &program.Environment{}).Conditions)
		}
	}
	var lessons []Lesson
	for _, law := range model.Laws(mode) {
		lesson := Lesson{Law: law}
		for _, conditions := range tested {
			level, stated := conditions.Of(law.Stress)
			if !stated {
				level = *law.Use
			}
			lesson.Levels = append(lesson.Levels, level)
		}
		slices.Sort(lesson.Levels)
		lesson.Levels = slices.Compact(lesson.Levels)
		if law.Exponent.Range != nil {
			lesson.Now = new(percentiles(posterior.Exponents(mode, law), 1))
		}
		lessons = append(lessons, lesson)
	}
	return lessons
}

// Stressed reports whether any test was away from the value in use.
func (l Lesson) Stressed() bool {
	return slices.ContainsFunc(l.Levels, func(level float64) bool { return level != *l.Law.Use })
}

// Narrowed is the share of the stated range's width, in logarithms, that the tests have taken away.
func (l Lesson) Narrowed() float64 {
	spread, uncertain := l.Law.Exponent.Spread()
	if !uncertain {
		return 0
	}
	return 1 - math.Log(l.Now.High/l.Now.Low)/(spread.At(estimate.Z95)-spread.At(-estimate.Z95))
}

// Overruled reports whether the tests have carried the exponent's median out of its stated range.
func (l Lesson) Overruled() bool {
	stated := l.Law.Exponent.Range
	return stated != nil && (l.Now.Likely < stated.Low || l.Now.Likely > stated.High)
}
