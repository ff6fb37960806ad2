package views

import (
	"math"
	"strconv"

	"credence/domain/estimate"
	"credence/domain/inference"
	"credence/domain/program"
	"credence/views/chart"
	"credence/views/format"
)

// Belief is one distribution of a BeliefChart. One with no Figure is left out.
type Belief struct {
	Name   string
	Figure *inference.Figure
	Colour chart.Colour // the first belief is Blue by default
	Dashed bool
}

const beliefPoints = 72

// BeliefChart overlays distributions, and fills the first. The axis is logarithmic in the
// failures, so that 0.99 and 0.9999 are told apart and equal areas are equally likely.
// goal may be nil, and is drawn only at its own age.
func BeliefChart(title string, beliefs []Belief, goal *program.Goal, lens Lens) chart.Chart {
	direction := 1.0
	if lens.Unit.HigherIsBetter() {
		direction = -1
	}
	c := chart.Chart{Title: title, Y: chart.Axis{Title: "Probability density", Min: new(0.0)}}
	least, most := math.Inf(1), math.Inf(-1)
	for i, belief := range beliefs {
		if belief.Figure == nil {
			continue
		}
		from, to := drawnSpan(belief.Figure)
		least, most = min(least, from), max(most, to)
		series := chart.Series{Name: belief.Name, Colour: belief.Colour, Dashed: belief.Dashed}
		if i == 0 {
			series.Kind = chart.Area
		}
		if direction < 0 {
			from, to = to, from
		}
		for j := range beliefPoints {
			x := from + (to-from)*float64(j)/(beliefPoints-1)
			series.Points = append(series.Points, chart.Point{X: direction * x, Y: belief.Figure.Density(x)})
		}
		c.Series = append(c.Series, series)
	}
	if len(c.Series) == 0 {
		return c
	}
	if goal != nil && sameAge(goal.Age, lens.Age) {
		x := math.Log(-math.Log(goal.Reliability))
		least, most = min(least, x-0.1), max(most, x+0.1)
		c.References = []chart.Reference{{Label: "Target", Value: direction * x, Vertical: true}}
	}
	c.X = chart.Axis{
		Title: lens.Title(), Min: new(min(direction*least, direction*most)), Max: new(max(direction*least, direction*most)),
		Format: func(x float64) string { return lens.Text(math.Exp(direction * x)) },
	}
	for _, tick := range hazardTicks(math.Exp(least), math.Exp(most), lens.Unit) {
		c.X.Ticks = append(c.X.Ticks, chart.Tick{Value: direction * tick.Value, Label: tick.Label})
	}
	return c
}

// drawnSpan is the stretch of ln H that shows a figure. It cuts off a very long tail of few failures.
func drawnSpan(f *inference.Figure) (from, to float64) {
	at := func(p float64) float64 { return math.Log(max(f.Hazard(p), 1e-38)) }
	from, to = max(at(0.001), at(0.05)-(at(0.95)-at(0.05))/2), at(0.999)
	margin := max((to-from)/20, 1e-6)
	return from - margin, to + margin
}

// hazardTicks places round values of the unit on an axis of ln H.
func hazardTicks(least, most float64, unit estimate.Unit) []chart.Tick {
	counted := estimate.Scale{Unit: unit}
	if unit == estimate.Reliability {
		counted.Unit = estimate.Probability
	}
	var ticks []chart.Tick
	for _, value := range roundValues(counted.Value(least), counted.Value(most)) {
		hazard, err := counted.Hazard(value)
		label := format.Significant(value, 6)
		if unit == estimate.Reliability {
			label = strconv.FormatFloat(math.Round((1-value)*1e15)/1e15, 'f', -1, 64)
			if value < 1e-7 {
				label = "1 − " + format.Number(value)
			}
		}
		if err == nil {
			ticks = append(ticks, chart.Tick{Value: math.Log(hazard), Label: label})
		}
	}
	return ticks
}

// roundValues picks about five round numbers between two positive ones.
func roundValues(low, high float64) []float64 {
	var values []float64
	decades := math.Log10(high / low)
	if !(decades > 1e-9) {
		return nil
	}
	if decades < 1 {
		step := math.Pow10(int(math.Floor(math.Log10((high - low) / 2))))
		if (high-low)/step > 10 {
			step *= 5
		} else if (high-low)/step > 5 {
			step *= 2
		}
		for n := math.Ceil(low / step); n*step <= high; n++ {
			values = append(values, n*step)
		}
		return values
	}
	leads := []float64{1}
	if decades < 2.6 {
		leads = []float64{1, 2, 5}
	}
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power += 1 + int(decades/8) {
		for _, lead := range leads {
			if value := lead * math.Pow10(power); value >= low && value <= high {
				values = append(values, value)
			}
		}
	}
	return values
}

// AgeChart draws a block's median against age, in its 5% to 95% band. item and goal may be nil.
func AgeChart(p *program.Program, item *inference.Item, goal *program.Goal, lens Lens) chart.Chart {
	c := chart.Chart{Title: lens.Name() + " against age", X: chart.Axis{Title: "Age (" + string(p.TimeUnit) + ")"}, Y: lens.axis(lens.Name())}
	if item == nil {
		return c
	}
	band := chart.Series{Name: "5th to 95th percentile", Kind: chart.Band, Colour: chart.Blue}
	median := chart.Series{Name: "Median", Colour: chart.Blue}
	for _, point := range item.Curve {
		best, worst := lens.Value(float64(point.Best)), lens.Value(float64(point.Worst))
		band.Points = append(band.Points, chart.Point{X: point.Age, Y: max(best, worst), Low: min(best, worst)})
		median.Points = append(median.Points, chart.Point{X: point.Age, Y: lens.Value(float64(point.Middle))})
	}
	c.Series = []chart.Series{band, median}
	if goal != nil {
		target := chart.Point{X: goal.Age, Y: lens.Value(-math.Log(goal.Reliability)), Label: "Target: " + TargetLabel(p, goal)}
		c.Series = append(c.Series, chart.Series{Name: "Target", Kind: chart.Markers, Colour: chart.Ink, Symbol: chart.Diamond, Points: []chart.Point{target}})
	}
	return c
}
