package views

import (
	"math"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/views/chart"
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
	lens.fit(&c)
	return c
}
