package views

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"credence/domain/elicitation"
	"credence/domain/estimate"
	"credence/domain/program"
	"credence/views/form"
	"credence/views/format"
)

// z90 is the 90th percentile of the standard normal distribution.
const z90 = 1.2815515655446004

// FromTwoAges is the value of "ageing" that derives a shape from figures at two ages.
const FromTwoAges = "two-ages"

// ShapePreset is a ready-made answer to how a mode unfolds with age.
type ShapePreset struct {
	ID, Label string
	Shape     elicitation.Shape
}

// ShapePresets lists the presets for a kind of mode.
func ShapePresets(p *program.Program, kind program.ModeKind) []ShapePreset {
	var presets []ShapePreset
	if kind != program.Manufacturing {
		for _, pattern := range Patterns {
			if pattern.mode.Kind == program.Design || pattern.mode.Kind == program.Wearout {
				presets = append(presets, ShapePreset{pattern.ID, pattern.Label, elicitation.Shape{Slope: *pattern.mode.Slope}})
			}
		}
		return presets
	}
	age, _ := p.InTimeUnits(p.Ages[0])
	for _, defects := range []struct {
		id, words   string
		early, late float64
	}{{"at-once", "Almost at once", 0.9, 0.99}, {"soon", "Soon", 0.5, 0.9}, {"slowly", "Slowly", 0.1, 0.5}} {
		shape, err := elicitation.Surfacing(elicitation.Showing{Age: age / 10, Share: defects.early}, elicitation.Showing{Age: age, Share: defects.late})
		if err == nil {
			presets = append(presets, ShapePreset{defects.id, fmt.Sprintf("%s: %s show by %s", defects.words, format.Percent(defects.late), AgeLabel(p, nil)), shape})
		}
	}
	return presets
}

// Feedback is what a form says back about a range while it is being typed.
type Feedback struct {
	Program *program.Program
	Kind    program.ModeKind
	Age     program.Age
	// Reading, Shape and Fit are nil until they can be read.
	Reading *elicitation.Reading
	Shape   *elicitation.Shape
	Fit     *estimate.Gamma
	// Hints are the problems with what has been typed so far.
	Hints []form.Problem
	// Sure says that a narrow range is meant.
	Sure      bool
	SureError string
}

// valueText writes a hazard on a scale, without the unit.
func valueText(scale estimate.Scale, h float64) string {
	if scale.Unit == estimate.Reliability {
		return Lens{Unit: scale.Unit}.Text(h)
	}
	text := format.Number(scale.Value(h))
	if scale.Unit == estimate.Percent {
		text += "%"
	}
	return text
}

// amountText writes a hazard on a scale as words to use in a sentence: "12 IPTV", "a Cpk of 1.3".
func amountText(p *program.Program, scale estimate.Scale, h float64) string {
	value := valueText(scale, h)
	switch scale.Unit {
	case estimate.Percent:
		return value
	case estimate.MTBF:
		return "an MTBF of " + value + " " + cmp.Or(scale.LifeUnit, string(p.TimeUnit))
	case estimate.B10:
		return "a B10 life of " + value + " " + scale.LifeUnit
	case estimate.Reliability, estimate.Probability, estimate.Cpk:
		return "a " + UnitLabel(scale.Unit) + " of " + value
	}
	return value + " " + UnitLabel(scale.Unit)
}

// oneIn writes a hazard as a share that anyone can picture.
func oneIn(h float64) string {
	share := -math.Expm1(-h)
	if share > 0.2 {
		return format.Chance(share) + " of units"
	}
	return "1 unit in " + format.Significant(roundTo(1/share, 2), 2)
}

func (f Feedback) amount(z float64) string {
	return amountText(f.Program, f.Reading.Scale, f.Reading.Hazard(z))
}

// tails says what a range implies at its two ends.
func (f Feedback) tails() (bad, good string) {
	worse, better := "more than ", "less than "
	if f.Reading.Scale.Unit.HigherIsBetter() {
		worse, better = better, worse
	}
	return "a 1 in 10 chance of " + worse + f.amount(z90), "a 1 in 10 chance of " + better + f.amount(-z90)
}

// picture restates the likely value and the worst case in whole units.
func (f Feedback) picture() string {
	outcome := "failing by " + AgeLabel(f.Program, &f.Age)
	switch f.Kind {
	case program.Manufacturing:
		outcome = "built with the defect"
	case program.Demand:
		outcome = "failing when called on"
	}
	return fmt.Sprintf("Your likely value means about %s %s, and your worst case %s.", oneIn(f.Reading.Hazard(0)), outcome, oneIn(f.Reading.Hazard(estimate.Z95)))
}

// Liberties says where a range was not taken quite as it was typed, or gives "".
func (f Feedback) Liberties() string {
	var notes []string
	if f.Reading.Swapped {
		direction := "a larger number means more failures"
		if f.Reading.Scale.Unit.HigherIsBetter() {
			direction = "a larger number is better"
		}
		notes = append(notes, "In this unit "+direction+", so your worst and best cases have changed places.")
	}
	if f.Reading.Scale.Unit == estimate.B10 {
		notes = append(notes, "That takes a Weibull slope of "+format.Number(f.Reading.Scale.Slope)+".")
	}
	if f.Reading.Range.Mirrored() {
		notes = append(notes, "Any part can fail, so your best case is set as far from your likely value as your worst, and is read as "+f.amount(-estimate.Z95)+".")
	}
	return strings.Join(notes, " ")
}

func (f Feedback) lean() string {
	switch toWorse, toBetter := f.Reading.Lopsided(); {
	case toWorse:
		return "Your range leans to the bad side: your worst case is further from your likely value than your best case is. That is fine, and is kept as you gave it."
	case toBetter:
		return "Your range leans to the good side: your worst case is close to your likely value. It is kept as you gave it, but think whether it could be worse."
	}
	return ""
}

// shapeText says what a shape means.
func shapeText(p *program.Program, shape elicitation.Shape) string {
	if shape.Rate != nil {
		by := func(share float64) string { return defectsShowBy(share, *shape.Rate, shape.Slope.Value, p.TimeUnit) }
		return fmt.Sprintf("Half of the defects show by %s, and 9 in 10 by %s (slope %s).", by(0.5), by(0.9), UncertainLabel(&shape.Slope))
	}
	trend := "The failure rate holds steady"
	if slope := shape.Slope.Likely(); slope > 1.1 {
		trend = "The part wears out"
	} else if slope < 0.9 {
		trend = "Failures come mostly early"
	}
	return fmt.Sprintf("%s: twice the age brings %s times the failures. Weibull slope: %s.", trend, format.Significant(math.Exp2(shape.Slope.Likely()), 2), UncertainLabel(&shape.Slope))
}

// percentilesText writes the likely value and the range: "5 (2 to 12)".
func percentilesText(scale estimate.Scale, p elicitation.Percentiles) string {
	low, high := p.Best, p.Worst
	if scale.Unit.HigherIsBetter() {
		low, high = high, low
	}
	return valueText(scale, p.Likely) + " (" + valueText(scale, low) + " to " + valueText(scale, high) + ")"
}

// statedText writes a range as its expert gave it.
func statedText(p *program.Program, answer elicitation.Answer) string {
	j, measure := elicitation.JudgmentOf(answer.Range), elicitation.Measure{Unit: answer.Range.Unit}
	if answer.Life != nil {
		j, measure = answer.Life.Judgment, answer.Life.Measure
	}
	return fmt.Sprintf("Likely %s, worst %s, best %s (%s)", exact(j.Likely), exact(j.Worst), exact(j.Best), scaleName(p, measure.Scale(p, 1, 0)))
}

func scaleName(p *program.Program, scale estimate.Scale) string {
	switch scale.Unit {
	case estimate.MTBF:
		return "MTBF in " + cmp.Or(scale.LifeUnit, string(p.TimeUnit))
	case estimate.B10:
		return "B10 life in " + scale.LifeUnit
	}
	return UnitLabel(scale.Unit)
}

func lifeOption(life elicitation.Measure) Option {
	return Option{Value: life.String(), Label: pickWord(life.Unit == estimate.MTBF, "MTBF", "B10 life") + ", in " + string(life.In)}
}

// unitOptions offers a B10 life if the slope is above 0.
func unitOptions(p *program.Program, kind program.ModeKind, slope float64) []Option {
	all := estimateUnits(p)
	var options []Option
	for _, measure := range elicitation.Measures(p, kind, slope) {
		option := all[slices.IndexFunc(all, func(o Option) bool { return o.Value == measure.String() })]
		if kind == program.Manufacturing {
			option.Label = strings.NewReplacer("failed", "defective", "failure", "a defect").Replace(option.Label)
		}
		options = append(options, option)
	}
	return options
}

// questionText asks a question.
func questionText(p *program.Program, q elicitation.Question, age program.Age) string {
	switch {
	case q.Kind() == program.Manufacturing:
		return "How many will be built with this defect, and pass every check in the factory?"
	case q.Kind() == program.Demand:
		return "How many will fail in this way when they are called on?"
	case q.Apportioned():
		return "How many will fail by " + AgeLabel(p, &age) + " in any of these ways: " + strings.Join(modeNames(q), "; ") + "?"
	case q.Kind() == "":
		return "How many will fail by " + AgeLabel(p, &age) + ", from any cause?"
	}
	return "How many will fail in this way by " + AgeLabel(p, &age) + "?"
}

func modeNames(q elicitation.Question) []string {
	names := make([]string, len(q.Modes))
	for i, mode := range q.Modes {
		names[i] = mode.Name
	}
	return names
}

// minutesFor guesses how long some questions take.
func minutesFor(questions int) string { return format.Plural(max(2, questions), "minute", "minutes") }

// ofRange and ofShape split the feedback, so that each half stands by the fields that it is about.
func (f Feedback) ofRange() Feedback {
	f.Shape, f.Hints = nil, slices.DeleteFunc(slices.Clone(f.Hints), aboutShape)
	return f
}

func (f Feedback) ofShape() Feedback {
	f.Reading, f.Hints = nil, slices.DeleteFunc(slices.Clone(f.Hints), func(hint form.Problem) bool { return !aboutShape(hint) })
	return f
}

func aboutShape(hint form.Problem) bool {
	prefix, _, _ := strings.Cut(hint.Field, "_")
	return slices.Contains([]string{"second", "early", "late"}, prefix)
}
