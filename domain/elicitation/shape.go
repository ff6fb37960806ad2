package elicitation

import (
	"math"
	"slices"

	"credence/domain/program"
)

// A derived slope outside these limits is far more likely a slip than a belief.
const leastSlope, mostSlope = 0.05, 20

// Shape is how a mode unfolds with age. Only a manufacturing mode's has a Rate.
type Shape struct {
	Slope program.Uncertain `json:"slope"`
	Rate  *float64          `json:"rate,omitempty"`
}

// Edit is the event, as yet undated, that gives a mode the shape.
func (s Shape) Edit(mode program.Path) program.Event {
	return program.Event{Type: program.EventEditMode, On: mode, Edit: &program.Edit{Slope: &s.Slope, Rate: s.Rate}}
}

// Shown is the share of latent defects that have shown by an age.
func (s Shape) Shown(age float64) float64 {
	return -math.Expm1(-*s.Rate * math.Pow(age, s.Slope.Value))
}

// Point is a cumulative hazard at an age.
type Point struct{ Age, Hazard float64 }

// SlopeBetween is the Weibull slope through two points: ln(H₂/H₁) / ln(t₂/t₁). Its error is a
// *program.Fault whose field is age or value, of the second point.
func SlopeBetween(first, second Point) (float64, error) {
	if !(first.Age > 0 && second.Age > 0) || math.Abs(math.Log(second.Age/first.Age)) < math.Log(1.2) {
		return 0, fault("age", "choose an age above zero and well apart from the first, such as three times as long")
	}
	slope := math.Log(second.Hazard/first.Hazard) / math.Log(second.Age/first.Age)
	switch {
	case first.Hazard == 0 || second.Hazard == 0:
		return 0, fault("value", "a slope needs some failures at both ages, however few")
	case !(slope > 0):
		return 0, fault("value", "failures add up, so the later age must have more of them than the earlier. Give the total since new")
	case slope < leastSlope || slope > mostSlope:
		return 0, fault("value", "this makes a Weibull slope of %.2g, outside the %g to %g that real parts show. Check both ages and values", slope, leastSlope, float64(mostSlope))
	}
	return rounded(slope, 4), nil
}

// SlopeRange is the shape with a likely slope between two others, given in either order.
func SlopeRange(likely, one, other float64) (Shape, error) {
	low, high := min(one, other), max(one, other)
	if !(low < likely && likely < high) {
		return Shape{}, fault("value", "the likely value belongs between the worst and the best case")
	}
	return Shape{Slope: program.Uncertain{Range: &program.Range{Low: low, Likely: likely, High: high}}}, nil
}

// Showing is the share of a mode's latent defects that have shown by an age.
type Showing struct{ Age, Share float64 }

// Surfacing solves share = 1 − exp(−rate·age^slope) through two showings. It fails as SlopeBetween does.
func Surfacing(first, second Showing) (Shape, error) {
	if !(min(first.Share, second.Share) > 0 && max(first.Share, second.Share) < 1) {
		return Shape{}, fault("value", "give shares above 0%% and below 100%%. For nearly all, write 99")
	}
	early, late := Point{first.Age, -math.Log1p(-first.Share)}, Point{second.Age, -math.Log1p(-second.Share)}
	slope, err := SlopeBetween(early, late)
	if err != nil {
		return Shape{}, err
	}
	rate := early.Hazard / math.Pow(early.Age, slope)
	if !(rate > 1e-30 && rate < 1e30) {
		return Shape{}, fault("value", "these shares and ages are too extreme to compute with")
	}
	return Shape{Slope: program.Uncertain{Value: slope}, Rate: new(rounded(rate, 5))}, nil
}

// poolShapes takes the weighted middle of several shapes of one mode. Slopes that differ become a
// range that spans them all, except for a manufacturing mode, which takes only numbers.
func poolShapes(shapes []Shape, weights []float64) Shape {
	if len(shapes) == 1 {
		return shapes[0]
	}
	var total, slope, logRate float64
	var ends []float64
	for i, shape := range shapes {
		total += weights[i]
		slope += weights[i] * shape.Slope.Likely()
		ends = append(ends, shape.Slope.Likely())
		if shape.Rate != nil {
			logRate += weights[i] * math.Log(*shape.Rate)
		} else if r := shape.Slope.Range; r != nil {
			ends = append(ends, r.Low, r.High)
		}
	}
	pooled := Shape{Slope: program.Uncertain{Value: rounded(slope/total, 4)}}
	if shapes[0].Rate != nil {
		pooled.Rate = new(rounded(math.Exp(logRate/total), 5))
	} else if spanning, err := SlopeRange(pooled.Slope.Value, slices.Min(ends), slices.Max(ends)); err == nil {
		return spanning
	}
	return pooled
}

// asUnsureAs gives a single slope the relative width of the range that it replaces. An expert who
// named one figure did not claim that it is certain.
func (s Shape) asUnsureAs(present *program.Uncertain) Shape {
	if s.Slope.Range != nil || present.Range == nil {
		return s
	}
	scaled := func(end float64) float64 {
		return min(max(rounded(s.Slope.Value*end/present.Range.Likely, 4), leastSlope/2), 2*mostSlope)
	}
	if unsure, err := SlopeRange(s.Slope.Value, scaled(present.Range.Low), scaled(present.Range.High)); err == nil {
		return unsure
	}
	return s
}

// hazardAt is H at an age for a mode whose estimate, made for that age, is h.
func hazardAt(mode program.Mode, h, age float64) float64 {
	if mode.Kind != program.Manufacturing {
		return h
	}
	return -math.Log1p(math.Expm1(-h) * shownBy(mode, age))
}

// shownBy is the share of a mode's h that counts at an age: all of it, unless defects lie latent.
func shownBy(mode program.Mode, age float64) float64 {
	if mode.Kind != program.Manufacturing {
		return 1
	}
	return Shape{*mode.Slope, mode.Rate}.Shown(age)
}
