package chart

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
)

func render(t *testing.T, c Chart) string {
	t.Helper()
	var page strings.Builder
	if err := Figure(c).Render(t.Context(), &page); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestWhatCannotBeDrawnIsLeftOut(t *testing.T) {
	nan := math.NaN()
	c := Chart{
		X: Axis{Min: &nan, Ticks: []Tick{{nan, "never"}}}, Y: Axis{Scale: Log, Max: new(math.Inf(1))},
		Series:     []Series{{Points: []Point{{X: 1, Y: nan}, {X: math.Inf(1), Y: 1}, {X: 2, Y: 0}, {X: 3, Y: 7}}}, {Kind: Band, Points: []Point{{X: 1, Y: 1, Low: nan}}}},
		References: []Reference{{Value: nan}},
	}
	if page := render(t, c); strings.Contains(page, "NaN") || strings.Contains(page, "Inf") {
		t.Error(page)
	}
	if rows := c.drawable().table().rows; !slices.Equal(rows, []row{{x: "3", y: "7"}}) {
		t.Errorf("rows %v", rows)
	}
	if page := render(t, Chart{Series: c.Series[1:]}); !strings.Contains(page, "nothing to draw") {
		t.Error(page)
	}
}

func TestMarkersLinkOnlyWithinTheSite(t *testing.T) {
	for url, kept := range map[string]bool{"/programs/1": true, "javascript:alert(1)": false, "//example.com": false, `/\example.com`: false} {
		drawing, err := json.Marshal(Chart{Series: []Series{{Kind: Markers, Points: []Point{{URL: url}}}}}.drawable().drawing())
		quoted, _ := json.Marshal(url)
		if err != nil || strings.Contains(string(drawing), string(quoted)) != kept {
			t.Errorf("%s: %s, %v", url, drawing, err)
		}
	}
}

func TestLogAxisEndsAtOneTwoOrFive(t *testing.T) {
	for _, test := range []struct {
		data, want span
		labels     string
	}{
		{span{2, 120}, span{2, 200}, "2 5 10 20 50 100 200"},
		{span{0.0003, 0.001}, span{0.0002, 0.001}, "0.0002 0.0005 0.001"},
		{span{0.7, 30000}, span{0.5, 50000}, "1 10 100 1,000 10,000"},
		{span{10, 10}, span{5, 20}, "5 10 20"},
		{span{1e-3, 1e21}, span{1e-3, 1e21}, "0.001 1 1,000 1,000,000 1,000,000,000 1e12 1e15 1e18 1e21"},
	} {
		axis := Axis{Scale: Log}.fitted(test.data)
		var labels []string
		for _, tick := range axis.Ticks {
			labels = append(labels, tick.Label)
		}
		if got := (span{*axis.Min, *axis.Max}); got != test.want || strings.Join(labels, " ") != test.labels {
			t.Errorf("%v: spans %v with ticks %v", test.data, got, labels)
		}
	}
}

func TestReliabilityAxisStopsAtOne(t *testing.T) {
	if axis := (Axis{}).fitted(span{0.87, 0.995}); axis.Max == nil || *axis.Max != 1 {
		t.Error("the axis may run past 1")
	}
	if axis := (Axis{}).fitted(span{0.91, 0.92}); axis.Max != nil {
		t.Error("the axis was stretched far beyond its data")
	}
}

func TestEachNineTakesTheSameRoom(t *testing.T) {
	axis := Axis{Scale: Nines}
	if step := axis.place(0.999999) - axis.place(0.99999); math.Abs(step-math.Ln10) > 1e-4 || math.IsInf(axis.place(1), 0) || math.IsInf(axis.place(0), 0) {
		t.Errorf("a nine takes %v, and the ends are at %v and %v", step, axis.place(0), axis.place(1))
	}
}
