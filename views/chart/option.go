package chart

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// drawing is what static/js/01-chart.js draws: ECharts options, and what it needs to label the axes.
type drawing struct {
	Option map[string]any `json:"option"`
	X      axisLabels     `json:"x"`
	Y      axisLabels     `json:"y"`
}

type axisLabels struct {
	Percent bool   `json:"percent,omitempty"`
	Ticks   []Tick `json:"ticks,omitempty"`
}

// datum is a point as the script reads it: [x, y], or [x, y, heading, detail, link] if it has a tooltip.
type datum struct {
	x, y                  float64
	heading, detail, link string
}

func (d datum) MarshalJSON() ([]byte, error) {
	value := []any{d.x, d.y}
	if d.detail != "" {
		value = append(value, d.heading, d.detail, d.link)
	}
	return json.Marshal(opts.LineData{Value: value})
}

func (c Chart) drawing() drawing {
	c.X, c.Y = c.fittedAxes()
	plot := charts.NewLine()
	x := c.X.option(!c.horizontal() || !c.hasBars())
	y := c.Y.option(c.horizontal() || !c.hasBars())
	plot.SetGlobalOptions(
		charts.WithXAxisOpts(x),
		charts.WithYAxisOpts(opts.YAxis{
			Name: y.Name, Type: y.Type, Min: y.Min, Max: y.Max, Scale: y.Scale, MinInterval: y.MinInterval, Data: y.Data,
			Inverse: opts.Bool(c.horizontal()),
		}),
	)
	plot.SetXAxis(x.Data)
	for _, s := range c.Series {
		plot.MultiSeries = append(plot.MultiSeries, c.seriesOptions(s)...)
	}
	for _, r := range c.References {
		plot.MultiSeries = append(plot.MultiSeries, c.referenceOption(r))
	}
	plot.Validate()
	return drawing{Option: plot.JSON(), X: c.X.labels(), Y: c.Y.labels()}
}

func (c Chart) hasBars() bool {
	return slices.ContainsFunc(c.Series, func(s Series) bool { return s.Kind == Bars })
}

// option describes the axis; unless it may fit the data, it starts at zero, as the length of a bar must.
func (a Axis) option(fitData bool) opts.XAxis {
	axis := opts.XAxis{Name: a.Title, Type: string(a.Scale), Scale: opts.Bool(fitData)}
	if a.Scale == Linear || a.Scale == Nines {
		axis.Type = "value"
	}
	if a.Min != nil && a.holds(*a.Min) {
		axis.Min = a.place(*a.Min)
	}
	if a.Max != nil && a.holds(*a.Max) {
		axis.Max = a.place(*a.Max)
	}
	if a.Whole {
		axis.MinInterval = 1
	}
	if a.Scale == Category {
		axis.Data = a.Categories
	}
	return axis
}

func (a Axis) labels() axisLabels {
	labels := axisLabels{Percent: a.Percent}
	for _, tick := range a.Ticks {
		if a.holds(tick.Value) {
			labels.Ticks = append(labels.Ticks, Tick{a.place(tick.Value), tick.Label})
		}
	}
	return labels
}

func (c Chart) seriesOptions(s Series) []charts.SingleSeries {
	series := charts.SingleSeries{Name: s.Name, Type: "line", Data: c.data(s), ItemStyle: &opts.ItemStyle{Color: string(s.Colour)}}
	switch s.Kind {
	case Markers:
		series.Type, series.Symbol, series.SymbolSize = "scatter", string(s.Symbol), 9
		return []charts.SingleSeries{series}
	case Bars:
		series.Type, series.Stack, series.BarMaxWidth = "bar", s.Stack, "36"
		return []charts.SingleSeries{series}
	}
	series.Symbol, series.SymbolSize = string(Circle), 6
	series.ShowSymbol = opts.Bool(len(s.Points) == 1) // a line of one point would not show at all
	series.LineStyle = &opts.LineStyle{Width: 2}
	if s.Dashed {
		series.LineStyle.Type = "dashed"
	}
	switch s.Kind {
	case Steps:
		series.Step = "end"
	case Area:
		series.AreaStyle = &opts.AreaStyle{Opacity: opts.Float(0.12), Origin: "start"}
	case Band:
		// The upper edge is not drawn, and only carries the tooltips.
		series.Symbol, series.LineStyle = "none", &opts.LineStyle{Opacity: opts.Float(0)}
		fill := series
		fill.Data, fill.AreaStyle = c.outline(s), &opts.AreaStyle{Opacity: opts.Float(0.16), Origin: "start"}
		return []charts.SingleSeries{fill, series}
	}
	return []charts.SingleSeries{series}
}

func (c Chart) at(x, y float64) datum { return datum{x: c.X.place(x), y: c.Y.place(y)} }

func (c Chart) data(s Series) []datum {
	data := make([]datum, len(s.Points))
	for i, p := range s.Points {
		place, value, valueTitle := c.X.text(p.X), c.yText(s, p), c.Y.Title
		if c.horizontal() {
			place, value, valueTitle = value, place, c.X.Title
		} else if c.X.Scale != Time && c.X.Scale != Category {
			place = labelled(c.X.Title, place)
		}
		d := c.at(p.X, p.Y)
		d.heading, d.detail, d.link = place, labelled(cmp.Or(s.Name, valueTitle), value), localURL(p.URL)
		if p.Label != "" && (s.Kind == Markers || s.Kind == Bars) {
			d.heading, d.detail = p.Label, place+"\n"+labelled(valueTitle, value)
		}
		data[i] = d
	}
	return data
}

func labelled(label, value string) string {
	if label == "" {
		return value
	}
	return label + ": " + value
}

// localURL drops any link that would leave the site or run script.
func localURL(url string) string {
	if strings.HasPrefix(url, "#") || strings.HasPrefix(url, "/") && !strings.HasPrefix(url, "//") && !strings.ContainsAny(url, "\\\t\r\n") {
		return url
	}
	return ""
}

// outline runs out along a band's upper edge and back along its lower one, so the area under the
// two cancels except between them. Stacking two series, the usual way, fails on log and time axes.
func (c Chart) outline(s Series) []datum {
	var upper, lower []datum
	for i, p := range s.Points {
		if s.Stepped && i > 0 {
			before := s.Points[i-1]
			upper, lower = append(upper, c.at(p.X, before.Y)), append(lower, c.at(p.X, before.Low))
		}
		upper, lower = append(upper, c.at(p.X, p.Y)), append(lower, c.at(p.X, p.Low))
	}
	slices.Reverse(lower)
	return append(upper, lower...)
}

// referenceOption hangs the line on an invisible point, which makes the axis reach it.
func (c Chart) referenceOption(r Reference) charts.SingleSeries {
	first := c.Series[0].Points[0]
	anchor, line := c.at(first.X, r.Value), any(opts.MarkLineNameYAxisItem{Name: r.Label, YAxis: c.Y.place(r.Value)})
	if r.Vertical {
		anchor, line = c.at(r.Value, first.Y), opts.MarkLineNameXAxisItem{Name: r.Label, XAxis: c.X.place(r.Value)}
	}
	return charts.SingleSeries{
		Type: "scatter", Symbol: "none", Data: []datum{anchor}, ItemStyle: &opts.ItemStyle{Color: string(r.Colour)},
		MarkLines: &opts.MarkLines{Data: []any{line}, MarkLineStyle: opts.MarkLineStyle{
			Symbol:    []string{"none", "none"},
			LineStyle: &opts.LineStyle{Color: string(r.Colour), Type: "dashed", Width: 1.25},
		}},
	}
}
