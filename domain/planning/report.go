package planning

import (
	"fmt"
	"math"
)

// Report is a result as people read it.
type Report struct {
	Answer   string   `json:"answer"`
	Cautions []string `json:"cautions,omitempty"`
	Figures  []Figure `json:"-"`
	Charts   []Chart  `json:"-"`
	Tables   []Table  `json:"-"`
	Test     *Test    `json:"-"` // nil unless the result describes a test that could be planned
}

// Explain makes a Result of every type that embeds a Report.
func (r Report) Explain() Report { return r }

// Figure is one labelled number, already worded.
type Figure struct{ Label, Value string }

// Table is rows of worded figures. The first column names the row.
type Table struct {
	Title   string
	Note    string
	Columns []string
	Rows    [][]string
}

// Test is a test that a result calls for.
type Test struct {
	Units    int64
	Failures int64
	Age      float64 // of each unit; 0 when the inputs name no age
}

// Chart is the data of one plot. Every point is finite, and positive on a log axis.
type Chart struct {
	Title  string
	Note   string
	X, Y   Axis
	Series []Series
}

// Axis is one axis of a chart.
type Axis struct {
	Title string
	Log   bool
}

// Series is one named curve or set of points.
type Series struct {
	Name   string
	Style  Style
	Points []Point
}

// Point is a place on a chart.
type Point struct{ X, Y float64 }

// Style says how a series is drawn.
type Style int

// The styles of a series.
const (
	Line Style = iota
	Dashed
	Dots
)

func (r *Report) answer(format string, args ...any) { r.Answer = fmt.Sprintf(format, args...) }

func (r *Report) caution(format string, args ...any) {
	r.Cautions = append(r.Cautions, fmt.Sprintf(format, args...))
}

func (r *Report) figure(label, value string) { r.Figures = append(r.Figures, Figure{label, value}) }

// plan offers a test, if it is one that could be run.
func (r *Report) plan(units, failures, age float64) {
	if units >= 1 && failures <= units && age <= maxSize {
		r.Test = &Test{Units: int64(units), Failures: int64(failures), Age: age}
	}
}

// draw adds a chart, without the points that its axes cannot show.
func (r *Report) draw(chart Chart, all ...Series) {
	for _, series := range all {
		var shown []Point
		for _, p := range series.Points {
			if chart.X.shows(p.X) && chart.Y.shows(p.Y) {
				shown = append(shown, p)
			}
		}
		if len(shown) > 0 {
			chart.Series = append(chart.Series, Series{series.Name, series.Style, shown})
		}
	}
	if len(chart.Series) > 0 {
		r.Charts = append(r.Charts, chart)
	}
}

func (a Axis) shows(x float64) bool { return math.Abs(x) < 1e100 && (!a.Log || x > 1e-100) }

func (t *Table) row(cells ...string) { t.Rows = append(t.Rows, cells) }

const curvePoints = 61

func curve(name string, style Style, xs []float64, f func(float64) float64) Series {
	points := make([]Point, len(xs))
	for i, x := range xs {
		points[i] = Point{x, f(x)}
	}
	return Series{name, style, points}
}

func dot(name string, x, y float64) Series { return Series{name, Dots, []Point{{x, y}}} }

func level(name string, xs []float64, y float64) Series {
	return Series{name, Dashed, []Point{{xs[0], y}, {xs[len(xs)-1], y}}}
}

func evenSteps(from, to float64) []float64 {
	xs := make([]float64, curvePoints)
	for i := range xs {
		xs[i] = from + (to-from)*float64(i)/(curvePoints-1)
	}
	return xs
}

func logSteps(from, to float64) []float64 {
	xs := evenSteps(math.Log(from), math.Log(to))
	for i, x := range xs {
		xs[i] = math.Exp(x)
	}
	return xs
}

func wholeSteps(from, to float64) []float64 {
	step := max(1, math.Ceil((to-from)/(curvePoints-1)))
	var xs []float64
	for x := from; x < to+step; x += step {
		xs = append(xs, x)
	}
	return xs
}
