package chart

import (
	"math"
	"strconv"

	"credence/views/format"
)

// span is the range of the values on one axis.
type span struct{ low, high float64 }

func (s *span) include(value float64) { s.low, s.high = min(s.low, value), max(s.high, value) }

// fittedAxes returns the axes with limits and ticks where ECharts would choose poor ones.
func (c Chart) fittedAxes() (Axis, Axis) {
	x := span{math.Inf(1), math.Inf(-1)}
	y, stacked := x, false
	for _, s := range c.Series {
		stacked = stacked || s.Stack != ""
		for _, p := range s.Points {
			x.include(p.X)
			y.include(p.Y)
			if s.Kind == Band {
				y.include(p.Low)
			}
		}
	}
	for _, r := range c.References {
		if r.Vertical {
			x.include(r.Value)
		} else {
			y.include(r.Value)
		}
	}
	if stacked {
		return c.X, c.Y
	}
	return c.X.fitted(x), c.Y.fitted(y)
}

func (a Axis) fitted(data span) Axis {
	switch {
	case a.Scale == Log && a.Ticks == nil:
		return a.withLogTicks(data)
	case a.Scale == Linear && a.Max == nil && data.high <= 1 && data.high > 0.9 &&
		(1-data.high <= (data.high-data.low)/2 || data.low == data.high):
		// Rounding up to a whole tick could show a reliability above one.
		a.Max = new(1.0)
	}
	return a
}

// withLogTicks ends the axis at the nearest 1, 2 or 5, where ECharts would run on to a whole decade.
func (a Axis) withLogTicks(data span) Axis {
	if data.low == data.high {
		data = span{data.low / 2, data.high * 2}
	}
	if a.Min == nil || !a.holds(*a.Min) {
		a.Min = new(rungValue(rungBelow(data.low)))
	}
	if a.Max == nil || !a.holds(*a.Max) {
		rung := rungBelow(data.high)
		if rungValue(rung) < data.high {
			rung++
		}
		a.Max = new(rungValue(rung))
	}
	first, last := rungBelow(*a.Min), rungBelow(*a.Max)
	stride := 1
	if last-first > 8 {
		stride = 3 * (1 + (last-first)/25) // whole decades
	}
	label := format.Number
	if a.Percent {
		label = func(share float64) string { return format.Number(100*share) + "%" }
	}
	for rung := first; rung <= last; rung++ {
		if value := rungValue(rung); rung%stride == 0 && value >= *a.Min {
			a.Ticks = append(a.Ticks, Tick{value, label(value)})
		}
	}
	return a
}

// rungValue numbers the ladder … 0.5, 1, 2, 5, 10 …, on which rung 0 is 1.
func rungValue(rung int) float64 {
	step := (rung%3 + 3) % 3
	// Parsing gives the double nearest to the round number; multiplying does not.
	value, _ := strconv.ParseFloat("125"[step:step+1]+"e"+strconv.Itoa((rung-step)/3), 64)
	return value
}

// rungBelow is the highest rung that is not above value.
func rungBelow(value float64) int {
	value = min(max(value, 1e-300), 1e300)
	rung := 3*int(math.Floor(math.Log10(value))) + 3
	for rungValue(rung) > value {
		rung--
	}
	return rung
}
