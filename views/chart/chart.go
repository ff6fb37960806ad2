// Package chart draws every chart of the product from one typed description.
package chart

import (
	"cmp"
	"math"
	"time"

	"credence/views/format"
)

// Chart describes a chart. Points that cannot be drawn (NaN, infinite, or not above zero on a
// log axis) are left out. All its text may come from users.
type Chart struct {
	Title      string
	X, Y       Axis
	Series     []Series
	References []Reference
	Size       Size
	Note       string // under the plot
}

// Size is a chart's height.
type Size string

const (
	Normal Size = ""
	Short  Size = "short"
	Tall   Size = "tall"
)

// Scale is how an axis spaces its values.
type Scale string

const (
	Linear   Scale = ""
	Log      Scale = "log"
	Nines    Scale = "nines"    // reliabilities, spaced by the logarithm of their hazard; needs Ticks
	Time     Scale = "time"     // values come from At
	Category Scale = "category" // values are indexes into Categories
)

// Axis describes one axis. It spans the data and the reference lines unless Min or Max is set.
type Axis struct {
	Title      string
	Scale      Scale
	Min, Max   *float64
	Percent    bool                 // values are fractions, labelled as percentages
	Whole      bool                 // no ticks between whole numbers
	Format     func(float64) string // for tooltips and the table; by default format.Number, Percent or Date
	Ticks      []Tick               // in place of the automatic ones, as on probability paper
	Categories []string
}

// Tick is a labelled place on an axis.
type Tick struct {
	Value float64 `json:"value"`
	Label string  `json:"label"`
}

// Kind is how a series is drawn.
type Kind string

const (
	Line    Kind = "line"
	Steps   Kind = "steps" // holds each value until the next point
	Area    Kind = "area"  // a line, lightly filled below: a density
	Band    Kind = "band"  // filled from each point's Low to its Y
	Markers Kind = "markers"
	Bars    Kind = "bars" // horizontal if Y is the Category axis
)

// Colour is one of a palette that colour-blind readers can tell apart, in the light and the dark scheme.
type Colour string

const (
	Blue   Colour = "blue"
	Orange Colour = "orange"
	Green  Colour = "green"
	Pink   Colour = "pink"
	Sky    Colour = "sky"
	Red    Colour = "red"
	Grey   Colour = "grey"
	Ink    Colour = "ink"
)

// Nth returns the colour of the nth of several equal things, counting from 0.
func Nth(n int) Colour {
	palette := [...]Colour{Blue, Orange, Green, Pink, Sky, Red, Grey}
	return palette[n%len(palette)]
}

// Symbol is the shape of a marker.
type Symbol string

const (
	Circle   Symbol = "circle"
	Diamond  Symbol = "diamond"
	Triangle Symbol = "triangle"
	Square   Symbol = "rect"
)

// Series is one curve, band, set of markers or set of bars.
type Series struct {
	Name    string // for the legend; a series without one is left out of it
	Kind    Kind   // Line by default
	Points  []Point
	Colour  Colour // by default, Nth by position
	Dashed  bool
	Stepped bool   // of a Band: its edges are Steps
	Symbol  Symbol // of Markers
	Stack   string // Bars with the same Stack pile up
}

// Point is one datum.
type Point struct {
	X, Y  float64
	Low   float64 // of a Band
	Label string  // heads the tooltip of a marker or a bar
	URL   string  // a path on this site that a click on a marker or a bar opens
}

// Reference is a dashed line across the chart, such as a target: at a Y value, or if Vertical at an X value.
type Reference struct {
	Label    string
	Value    float64
	Vertical bool
	Colour   Colour // Ink by default
}

// At is the value of a moment on a Time axis.
func At(t time.Time) float64 { return float64(t.UnixMilli()) }

// Curve samples f at each x.
func Curve(xs []float64, f func(x float64) float64) []Point {
	points := make([]Point, len(xs))
	for i, x := range xs {
		points[i] = Point{X: x, Y: f(x)}
	}
	return points
}

func (a Axis) holds(value float64) bool {
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return false
	case a.Scale == Log:
		return value > 0
	case a.Scale == Category:
		return value >= 0 && value < float64(len(a.Categories))
	}
	return true
}

// place is where a value lies along the axis.
func (a Axis) place(value float64) float64 {
	if a.Scale == Nines {
		return -math.Log(-math.Log(min(max(value, 1e-300), math.Nextafter(1, 0))))
	}
	return value
}

func (a Axis) text(value float64) string {
	switch {
	case a.Scale == Category:
		return a.Categories[int(value)]
	case a.Format != nil:
		return a.Format(value)
	case a.Scale == Time:
		return format.Date(time.UnixMilli(int64(value)))
	case a.Percent:
		return format.Percent(value)
	case value > 0.99 && value < 1:
		return format.Reliability(value)
	}
	return format.Number(value)
}

// drawable returns the chart with its defaults filled in, and without what cannot be drawn.
func (c Chart) drawable() Chart {
	series, references := c.Series, c.References
	c.Series, c.References = nil, nil
	for i, s := range series {
		s.Kind, s.Colour, s.Symbol = cmp.Or(s.Kind, Line), cmp.Or(s.Colour, Nth(i)), cmp.Or(s.Symbol, Circle)
		points := s.Points
		s.Points = nil
		for _, p := range points {
			if c.X.holds(p.X) && c.Y.holds(p.Y) && (s.Kind != Band || c.Y.holds(p.Low)) {
				s.Points = append(s.Points, p)
			}
		}
		if len(s.Points) > 0 {
			c.Series = append(c.Series, s)
		}
	}
	for _, r := range references {
		r.Colour = cmp.Or(r.Colour, Ink)
		if c.axisOf(r).holds(r.Value) {
			c.References = append(c.References, r)
		}
	}
	return c
}

func (c Chart) axisOf(r Reference) Axis {
	if r.Vertical {
		return c.X
	}
	return c.Y
}

func (c Chart) horizontal() bool { return c.Y.Scale == Category }

// yText is a point's Y value, or a band's range, in words.
func (c Chart) yText(s Series, p Point) string {
	if s.Kind == Band {
		return c.Y.text(p.Low) + " to " + c.Y.text(p.Y)
	}
	return c.Y.text(p.Y)
}
