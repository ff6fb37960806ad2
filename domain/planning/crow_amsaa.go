package planning

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/planning/internal/growth"
	"credence/domain/planning/internal/words"
)

func crowAMSAA() Calculator {
	return Calculator{
		Name:     "crow-amsaa",
		Title:    "Classical growth: Crow-AMSAA and Duane",
		Topic:    topicResults,
		Question: "Are failures getting rarer as we test and fix?",
		Summary:  "Fits a trend to the failures of a test-and-fix programme, and gives the MTBF reached so far, with its bounds.",
		Fields: slices.Concat(
			group("Failure times",
				Field{Name: "times", Label: "Test time at each failure", List: true, span: positive, Help: "Cumulative test time over all units, not the time between failures."},
				Field{Name: "end", Label: "Total test time", span: positive, Help: "Leave it empty if the test stopped at its last failure."}),
			group("Or failures counted by interval",
				Field{Name: "ends", Label: "End of each interval", List: true, span: positive, Help: "In cumulative test time. The first interval starts at 0."},
				Field{Name: "counts", Label: "Failures in each interval", List: true, span: failureCount, Help: "One count for each end."}),
			group("Bounds", Field{Name: "confidence", Label: "Confidence", Default: "0.9", span: span{low: 0.01, high: 1 - 1e-9, share: true, wording: "from 0.01 to 0.999999999 (write 0.9 or 90%)"},
				Help: "Two-sided: 80% puts 10% beyond each bound."}),
		),
		Examples: []Example{
			{"Failure times", "A prototype ran for 500 hours. It failed eight times, and each cause was fixed before the test went on.",
				Inputs{"times": "3, 11, 26, 58, 90, 171, 260, 410", "end": "500", "confidence": "0.8"}},
			{"Counted by interval", "A fleet of prototypes was inspected five times in 2,000 hours.",
				Inputs{"ends": "200, 500, 900, 1400, 2000", "counts": "14, 11, 9, 8, 7", "confidence": "0.8"}},
		},
		Assumptions: []string{
			"Failures arrive as a Poisson process with rate·t^slope expected by cumulative test time t. A slope under 1 is growth.",
			"Fixes go in as the test runs, and all test time is equally severe. A redesign or a batch of delayed fixes breaks the trend: fit each phase apart.",
			"The age of a unit is ignored. Early-life failures can pass for growth, and wear-out can hide it.",
			"Estimates are by maximum likelihood, which overstates the slope when failures are few. Crow's bounds allow for that.",
			"This plots against test time and uses test failures alone. It is not the Rᵢ chart, which plots everything known against the calendar.",
		},
		Source:    "The Crow-AMSAA model, with Crow's bounds on the current MTBF, and Duane's plot.",
		solve:     solveCrowAMSAA,
		fromBlock: fillBlockHistory,
		fromTest:  fillTestHistory,
	}
}

type crowResult struct {
	Report
	Kind           growth.Kind      `json:"kind"`
	Failures       float64          `json:"failures"`
	End            float64          `json:"end"`
	Slope          float64          `json:"slope"`
	Rate           float64          `json:"rate"`
	GrowthRate     float64          `json:"growth_rate"`
	MTBF           float64          `json:"mtbf"`
	MTBFLower      float64          `json:"mtbf_lower"`
	MTBFUpper      *float64         `json:"mtbf_upper"` // null after a single failure
	CumulativeMTBF float64          `json:"cumulative_mtbf"`
	Confidence     float64          `json:"confidence"`
	Goodness       *growth.Goodness `json:"goodness_of_fit"` // null when the data are too few
	DuaneSlope     *float64         `json:"duane_slope"`
}

func fitGrowth(v values) (fit growth.Fit, err error) {
	field := "times"
	if v.has("counts") || v.has("ends") {
		if v.has("ends") == v.has("times") {
			return fit, refuse("ends", "give the end of each interval with its count, or else failure times alone")
		}
		if v.has("ends") {
			field = "ends"
		}
		ends := v[field]
		if err := v.need("is needed, one for each interval", "counts"); err != nil {
			return fit, err
		}
		if err := checkEnds(field, ends, v["counts"]); err != nil {
			return fit, err
		}
		if v.has("end") && v.number("end") != ends[len(ends)-1] {
			return fit, refuse("end", "must be the end of the last interval; add an interval with a count of 0 for time without failures")
		}
		if floats.Sum(v["counts"]) > maxFailures {
			return fit, refuse("counts", "holds more than 1,000,000 failures")
		}
		field = "counts"
		fit, err = growth.FitGrouped(ends, v["counts"])
	} else {
		if err := v.need("is needed, unless you give failures counted by interval", "times"); err != nil {
			return fit, err
		}
		times := slices.Sorted(slices.Values(v["times"]))
		last := times[len(times)-1]
		if v.has("end") && v.number("end") < last {
			return fit, refuse("end", "is before the failure at %s", words.Plain(last))
		}
		fit, err = growth.FitTimes(times, max(last, v.number("end")))
	}
	if err != nil {
		return fit, refuse(field, "%s", err)
	}
	return fit, nil
}

func solveCrowAMSAA(v values) (Result, error) {
	fit, err := fitGrowth(v)
	if err != nil {
		return nil, err
	}
	r := crowResult{Kind: fit.Kind, Failures: fit.Failures, End: fit.End, Slope: fit.Slope, Rate: fit.Expected(1), GrowthRate: 1 - fit.Slope,
		MTBF: fit.MTBF(fit.End), CumulativeMTBF: fit.End / fit.Failures, Confidence: v.number("confidence")}
	lower, upper := fit.Bounds(r.Confidence)
	r.MTBFLower = lower
	bounds := words.Number(lower) + " and upwards"
	if !math.IsInf(upper, 1) {
		r.MTBFUpper, bounds = &upper, words.Number(lower)+" to "+words.Number(upper)
	}
	r.answer("%s: after %s in a test time of %s the MTBF is %s, with %s two-sided bounds of %s.", trendText(fit, r.Confidence),
		words.Count(fit.Failures, "failure"), words.Number(fit.End), words.Number(r.MTBF), words.Percent(r.Confidence), bounds)
	r.figure("Current MTBF", words.Number(r.MTBF))
	r.figure(words.Percent(r.Confidence)+" bounds (two-sided)", bounds)
	r.figure("Slope (under 1 is growth)", words.Number(r.Slope))
	r.figure("Cumulative MTBF", words.Number(r.CumulativeMTBF))

	if !slices.IsSorted(v["times"]) {
		r.caution("The times were not in order, and have been sorted. If they are times between failures, add them up first.")
	}
	if fit.Kind == growth.Grouped {
		r.caution("The bounds are those for exact failure times. Counts by interval say less, so the true bounds are somewhat wider.")
	}
	details := Table{Title: "The fit", Columns: []string{"Quantity", "Value"}}
	details.row("Data", capital(string(fit.Kind)))
	details.row("Expected failures by time t", fmt.Sprintf("%s × t^%s", words.Number(r.Rate), words.Number(r.Slope)))
	details.row("Growth rate (1 − slope)", words.Number(r.GrowthRate))
	if goodness, ok := fit.Goodness(); ok {
		r.Goodness = &goodness
		details.row(goodness.Test+" goodness of fit", fmt.Sprintf("%s (p = %.2g)", words.Number(goodness.Statistic), goodness.PValue))
		if goodness.PValue < 0.1 {
			r.caution("One smooth trend fits these failures badly (%s test, p = %.2g), so do not rely on the MTBF. Look for a change of design or of test.", goodness.Test, goodness.PValue)
		}
	} else {
		r.caution("There are too few data to test whether the model fits.")
	}
	if duane, ok := fit.Duane(); ok {
		r.DuaneSlope = &duane.Growth
		details.row("Duane growth rate, by least squares", words.Number(duane.Growth))
	}
	r.Tables = append(r.Tables, details)
	r.illustrate(fit)
	return r, nil
}

// trendText claims a trend only when a constant failure rate is rejected at this confidence.
func trendText(fit growth.Fit, confidence float64) string {
	switch {
	case fit.TrendPValue() > 1-confidence:
		return "The data show no clear trend"
	case fit.Slope < 1:
		return "Failures are getting rarer"
	}
	return "Failures are getting more frequent"
}

func (r *crowResult) illustrate(fit growth.Fit) {
	counted, cumulative := Series{Name: "Observed", Style: Dots}, Series{Name: "Observed cumulative MTBF", Style: Dots}
	stride := 1 + len(fit.Times)/200
	for i := (len(fit.Times) - 1) % stride; i < len(fit.Times); i += stride {
		t := fit.Times[i]
		counted.Points = append(counted.Points, Point{t, fit.Running[i]})
		cumulative.Points = append(cumulative.Points, Point{t, t / fit.Running[i]})
	}
	r.draw(Chart{Title: "Crow-AMSAA: failures against test time", Note: "A curve that flattens is growth.", X: Axis{Title: "Cumulative test time"}, Y: Axis{Title: "Cumulative failures"}},
		curve("Crow-AMSAA fit", Line, evenSteps(0, fit.End), fit.Expected), counted)

	times := logSteps(fit.Times[0], fit.End)
	bounds := dot("Bounds on the current MTBF", fit.End, r.MTBFLower)
	if r.MTBFUpper != nil {
		bounds.Points = append(bounds.Points, Point{fit.End, *r.MTBFUpper})
	}
	series := []Series{curve("Current MTBF (Crow-AMSAA)", Line, times, fit.MTBF), cumulative, bounds}
	if duane, ok := fit.Duane(); ok {
		series = append(series, curve("Duane line", Dashed, times, duane.Cumulative))
	}
	r.draw(Chart{Title: "Duane: MTBF against test time", Note: "A rising line is growth. The cumulative MTBF lags the current one, since it still counts the early failures.",
		X: Axis{Title: "Cumulative test time", Log: true}, Y: Axis{Title: "MTBF", Log: true}}, series...)
}
