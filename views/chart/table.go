package chart

import "slices"

// A smooth curve is told well by a few of its points; steps, markers and bars each matter.
const (
	maxCurveRows = 25
	maxEventRows = 500
)

type row struct{ series, x, y, label, url string }

// table is the chart's data for those who cannot see it, or want the figures.
type table struct {
	rows     []row
	labelled bool // some row has a label or a link
	thinned  bool
}

func (c Chart) table() table {
	var t table
	for _, s := range c.Series {
		limit := maxEventRows
		if s.Kind == Line || s.Kind == Area || s.Kind == Band && !s.Stepped {
			limit = maxCurveRows
		}
		t.thinned = t.thinned || len(s.Points) > limit
		for _, p := range thin(s.Points, limit) {
			t.rows = append(t.rows, row{s.Name, c.X.text(p.X), c.yText(s, p), p.Label, localURL(p.URL)})
		}
	}
	for _, r := range c.References {
		line := row{series: r.Label, y: c.axisOf(r).text(r.Value)}
		if r.Vertical {
			line.x, line.y = line.y, ""
		}
		t.rows = append(t.rows, line)
	}
	t.labelled = slices.ContainsFunc(t.rows, func(r row) bool { return r.label != "" || r.url != "" })
	return t
}

// thin keeps at most limit evenly spaced points, the first and the last among them.
func thin(points []Point, limit int) []Point {
	if len(points) <= limit {
		return points
	}
	kept := make([]Point, limit)
	for i := range kept {
		kept[i] = points[i*(len(points)-1)/(limit-1)]
	}
	return kept
}

// legend lists each named series once. A lone series needs none.
func (c Chart) legend() []Series {
	var named []Series
	for _, s := range c.Series {
		if s.Name != "" && !slices.ContainsFunc(named, func(other Series) bool { return other.Name == s.Name }) {
			named = append(named, s)
		}
	}
	if len(c.Series) < 2 {
		return nil
	}
	return named
}
