package elicitation

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"credence/domain/estimate"
	"credence/domain/program"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func wantFault(t *testing.T, err error, field, words string) {
	t.Helper()
	if fault, ok := errors.AsType[*program.Fault](err); !ok || fault.Field != field || !strings.Contains(fault.Message, words) {
		t.Errorf("got %v, want a fault of %s with %q", err, field, words)
	}
}

func scaleOf(unit estimate.Unit) estimate.Scale {
	return estimate.Scale{Unit: unit, Age: 12, Hours: 8760}
}

func TestWorstIsTheMostFailuresWhicheverWayTheUnitPoints(t *testing.T) {
	for _, c := range []struct {
		unit     estimate.Unit
		judgment Judgment
		worst    float64
	}{
		{estimate.IPTV, Judgment{20, 1, 5}, 0.02},
		{estimate.PPM, Judgment{1000, 10, 100}, -math.Log(0.999)},
		{estimate.Percent, Judgment{10, 1, 2}, -math.Log(0.9)},
		{estimate.Reliability, Judgment{0.9, 0.999, 0.98}, -math.Log(0.9)},
		{estimate.MTBF, Judgment{600, 12000, 2400}, 0.02},
		{estimate.FIT, Judgment{1000, 10, 100}, 0.00876},
		{estimate.Cpk, Judgment{1, 1.67, 1.33}, 0.00135081},
	} {
		backwards := Judgment{c.judgment.Best, c.judgment.Worst, c.judgment.Likely}
		for _, given := range []Judgment{c.judgment, backwards} {
			reading, err := given.Read(scaleOf(c.unit))
			if err != nil {
				t.Fatal(c.unit, err)
			}
			near(t, string(c.unit), reading.Hazard(estimate.Z95), c.worst, 1e-5)
			if reading.Swapped != (given == backwards) || JudgmentOf(reading.Range) != c.judgment {
				t.Errorf("%s %v is read as %+v", c.unit, given, reading)
			}
		}
	}
}

func TestAwkwardRangesGetAWordOnTheRightField(t *testing.T) {
	for _, c := range []struct {
		unit         estimate.Unit
		judgment     Judgment
		field, words string
	}{
		{estimate.IPTV, Judgment{5, 5, 5}, "worst", "certain"},
		{estimate.IPTV, Judgment{0, 0, 0}, "worst", "certain"},
		{estimate.IPTV, Judgment{5, 0, 0}, "likely", "however small"},
		{estimate.IPTV, Judgment{5, 1, 1}, "best", "good news"},
		{estimate.IPTV, Judgment{5, 1, 5}, "worst", "bad news"},
		{estimate.IPTV, Judgment{5, 1, 9}, "likely", "between"},
		{estimate.IPTV, Judgment{5, -1, 2}, "best", "negative"},
		{estimate.IPTV, Judgment{math.NaN(), 1, 2}, "worst", "finite"},
		{estimate.IPTV, Judgment{1e300, 1, 2}, "likely", "too extreme"},
		{estimate.Reliability, Judgment{90, 99.9, 98}, "worst", "0.98"},
		{estimate.Percent, Judgment{90, 99.9, 98}, "unit", "most units fail"},
		{estimate.Reliability, Judgment{0.05, 0.001, 0.01}, "unit", "most units fail"},
	} {
		_, err := c.judgment.Read(scaleOf(c.unit))
		wantFault(t, err, c.field, c.words)
	}
}

func TestAReadingKnowsItsOddities(t *testing.T) {
	read := func(j Judgment) Reading { return must(j.Read(scaleOf(estimate.IPTV)))(t) }
	near(t, "the mirror of 20 about 5", read(Judgment{20, 0, 5}).Hazard(-estimate.Z95), 0.00125, 1e-9)
	if !read(Judgment{6, 4, 5}).Narrow() || read(Judgment{6, 2, 4}).Narrow() {
		t.Error("narrow is a ratio below 3")
	}
	if worse, better := read(Judgment{500, 4, 5}).Lopsided(); !worse || better {
		t.Error("4 / 5 / 500 leans to the bad side")
	}
	if worse, better := read(Judgment{25, 1, 5}).Lopsided(); worse || better {
		t.Error("1 / 5 / 25 is even")
	}
}

func TestShapesFromTwoAges(t *testing.T) {
	near(t, "slope", must(SlopeBetween(Point{12, 0.002}, Point{48, 0.032}))(t), 2, 1e-9)
	near(t, "slope, later age first", must(SlopeBetween(Point{48, 0.004}, Point{12, 0.002}))(t), 0.5, 1e-9)
	_, err := SlopeBetween(Point{12, 0.002}, Point{48, 0.001})
	wantFault(t, err, "value", "add up")
	_, err = SlopeBetween(Point{12, 0.002}, Point{12, 0.004})
	wantFault(t, err, "age", "well apart")

	// With slope ½ and rate ln 2, half show by age 1 and three quarters by age 4.
	shape := must(Surfacing(Showing{1, 0.5}, Showing{4, 0.75}))(t)
	near(t, "slope", shape.Slope.Value, 0.5, 1e-9)
	near(t, "rate", *shape.Rate, math.Ln2, 1e-4)
	_, err = Surfacing(Showing{1, 0.5}, Showing{4, 1})
	wantFault(t, err, "value", "99")
}

func TestAGammaIsRecoveredFromItsOwnPercentiles(t *testing.T) {
	// Shape 1 is the exponential, whose quantiles are −ln(1 − p)/rate.
	fit := FitGamma(Percentiles{-math.Log(0.95) / 200, math.Ln2 / 200, -math.Log(0.05) / 200})
	near(t, "shape", fit.Shape, 1, 2e-3)
	near(t, "rate", fit.Rate, 200, 2e-3)
}

func TestAFittedGammaKeepsTheMedianAndIsNeverNarrower(t *testing.T) {
	for _, stated := range []Percentiles{{0.002, 0.005, 0.012}, {1e-4, 5e-3, 6e-3}, {4e-3, 5e-3, 0.5}, {1e-9, 1e-6, 1e-3}, {0.99, 1, 1.01}} {
		fit := FitGamma(stated)
		below := func(h float64) float64 { return mathext.GammaIncReg(fit.Shape, fit.Rate*h) }
		near(t, "the mass below the likely value", below(stated.Likely), 0.5, 2e-3)
		if thinner := min(below(stated.Best), 1-below(stated.Worst)); math.Abs(thinner-0.05) > 5e-4 {
			t.Errorf("%v: the thinner tail holds %g, want 0.05", stated, thinner)
		}
	}
}

func TestSharesAreProportions(t *testing.T) {
	shares, _, err := Shares([]float64{3, 1})
	if err != nil || shares[0] != 0.75 || shares[1] != 0.25 {
		t.Error(shares, err)
	}
	if _, at, err := Shares([]float64{3, 0}); at != 1 || err == nil {
		t.Error("a share of zero passed")
	}
}

func TestAQuarterOfTheRelevanceDoublesTheWidthInLogs(t *testing.T) {
	wide := must(Widen(Percentiles{0.005, 0.01, 0.03}, 0.25))(t)
	near(t, "best", wide.Best, 0.0025, 1e-12)
	near(t, "likely", wide.Likely, 0.01, 0)
	near(t, "worst", wide.Worst, 0.09, 1e-12)
	_, err := Widen(wide, 0)
	wantFault(t, err, "relevance", "5%")
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}
