package planning

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/planning/internal/words"
)

func loadCurve() Calculator {
	return Calculator{
		Name:     "load-curve",
		Title:    "Load limit and reliability against load",
		Topic:    topicFewUnits,
		Question: "We broke every sample: what load can we promise?",
		Summary:  "From the loads at which samples failed, the load that meets a mandated reliability and confidence, and the reliability at other loads.",
		Fields: slices.Concat(mandateFields(priorField), group("Failure loads, one by one or counted by interval",
			Field{Name: "loads", Label: "Failure loads", List: true, span: positive, Help: "The load at which each sample failed, in any order."},
			Field{Name: "counts", Label: "Failures in each interval", List: true, span: failureCount, Help: "From the lowest interval of load to the highest."},
			Field{Name: "ends", Label: "Upper end of each interval", List: true, span: positive, Help: "Optional: names the intervals, or sorts single loads into them."})),
		Examples: []Example{
			{"Counted by interval", "Twenty-five samples were loaded until they broke, and counted in ten intervals of load. The mandate is 90% reliability with 90% confidence.",
				Inputs{"reliability": "0.9", "fallback": "0.8", "confidence": "0.9", "prior": "0.863", "counts": "1, 1, 1, 4, 2, 3, 6, 4, 2, 1"}},
			{"Single loads", "Twelve brackets broke at these loads, in kilonewtons.",
				Inputs{"reliability": "0.9", "fallback": "0.8", "confidence": "0.9", "prior": "0.863", "loads": "41.2, 44.8, 46.1, 47.5, 48.3, 49.9, 50.4, 51.7, 52.2, 53.9, 55.6, 58.3"}},
		},
		Assumptions: mandateAssumptions(
			"Every sample was loaded until it failed. With m failures allowed, the load limit is the (m + 1)th lowest load; with intervals, it is the last one whose running count is at most m.",
			"The limit gets the desired reliability, and each other point is stepped from its neighbour, so the curve depends on how the intervals are cut. The step towards lower loads is a reconstruction of the paper's."),
		Source:    dolinTreml,
		solve:     solveLoadCurve,
		fromBlock: fillTarget,
	}
}

type loadCurveResult struct {
	Report
	Units             float64    `json:"units"`
	AllowedFailures   float64    `json:"allowed_failures"`
	LimitInterval     int        `json:"limit_interval"` // counted from 1
	LoadLimit         float64    `json:"load_limit,omitempty"`
	Loads             []float64  `json:"loads,omitempty"`
	Reliabilities     []*float64 `json:"reliabilities"` // null beyond a step that has no root
	UniformConfidence float64    `json:"uniform_confidence"`
}

// loadIntervals is failures counted by rising load.
type loadIntervals struct {
	counts, running []float64
	ends            []float64 // nil when the intervals are only numbered
	units           float64
	single          bool // each interval ends just short of a failure load
}

func readLoads(v values) (loadIntervals, error) {
	in := loadIntervals{counts: v["counts"], ends: v["ends"]}
	if v.has("loads") == v.has("counts") {
		return in, refuse("loads", "give either the failure loads, or the failures counted in each interval")
	}
	if err := checkEnds("ends", in.ends, in.counts); v.has("ends") && err != nil {
		return in, err
	}
	loads := slices.Sorted(slices.Values(v["loads"]))
	in.units = float64(len(loads)) + floats.Sum(in.counts)
	switch {
	case in.units == 0:
		return in, refuse("counts", "holds no failures")
	case v.has("loads") && v.has("ends"):
		in.counts = make([]float64, len(in.ends))
		for _, load := range loads {
			i, _ := slices.BinarySearch(in.ends, load)
			if i == len(in.ends) {
				return in, refuse("ends", "the load %s is above the last interval", words.Number(load))
			}
			in.counts[i]++
		}
	case v.has("loads"):
		in.single, in.ends = true, slices.Compact(slices.Clone(loads))
		before := 0
		for _, end := range in.ends {
			below, _ := slices.BinarySearch(loads, end)
			in.counts, before = append(in.counts, float64(below-before)), below
		}
	}
	in.running = floats.CumSum(make([]float64, len(in.counts)), in.counts)
	return in, nil
}

func (in loadIntervals) name(i int) string {
	if in.ends == nil {
		return fmt.Sprint("interval ", i+1)
	}
	return "a load of " + words.Plain(in.ends[i])
}

func solveLoadCurve(v values) (Result, error) {
	m, err := readMandate(v)
	if err != nil {
		return nil, err
	}
	in, err := readLoads(v)
	if err != nil {
		return nil, err
	}
	prior := decibels(v.number("prior"))
	r := loadCurveResult{Units: in.units, AllowedFailures: m.allowedFailures(prior, in.units), Loads: in.ends}
	for r.LimitInterval < len(in.running) && in.running[r.LimitInterval] <= r.AllowedFailures {
		r.LimitInterval++
	}
	switch {
	case r.AllowedFailures < 0:
		return nil, refuse("", "no load can be promised from %s: this mandate and prior take at least %s", words.Count(in.units, "sample"), words.Number(m.fewestUnits(prior, 0)))
	case r.AllowedFailures >= in.units:
		return nil, refuse("prior", "is so strong that the mandate would be met even where every sample failed, so the test sets no limit")
	case r.LimitInterval == 0:
		return nil, refuse("", "no interval meets the mandate: the lowest already holds %s, and the mandate allows %s; cut the low loads into finer intervals",
			words.Count(in.counts[0], "failure"), words.Number(r.AllowedFailures))
	}
	limit := r.LimitInterval - 1
	if in.ends != nil {
		r.LoadLimit = in.ends[limit]
	}
	r.answer("Promise up to %s: with %s allowed in %s, that has %s.", in.name(limit),
		words.Count(r.AllowedFailures, "failure"), words.Count(in.units, "sample"), m.claim())
	r.figure("Load limit", capital(in.name(limit)))
	r.figure("Failures allowed", words.Number(r.AllowedFailures))
	r.UniformConfidence = m.crossCheck(&r.Report, in.units, in.running[limit], true)
	r.step(in, m.reliability, (m.goal-prior)/decibelsPerNeper)
	r.illustrate(in, m.confidence)
	return r, nil
}

func (r *loadCurveResult) illustrate(in loadIntervals, confidence float64) {
	axis, failed := "Load", "Failed up to here"
	if in.ends == nil {
		axis = "Load interval"
	}
	if in.single {
		failed = "Failed below it"
	}
	table := Table{Title: "Reliability by load", Columns: []string{axis, failed, "Reliability", "Share that survived", "Uniform-prior lower limit"},
		Note: "The lower limit is one-sided, at " + words.Percent(confidence) + " confidence."}
	method, seen, bound := Series{Name: "This method"}, Series{Name: "Share that survived", Style: Dots}, Series{Name: "Uniform-prior lower limit", Style: Dashed}
	limit := Series{Name: "Load limit", Style: Dots}
	stride := 1 + len(in.counts)/100
	if stride > 1 {
		table.Note += fmt.Sprintf(" One row in %d is shown.", stride)
	}
	for i, failures := range in.running {
		if (i+1-r.LimitInterval)%stride != 0 {
			continue
		}
		x := float64(i + 1)
		if in.ends != nil {
			x = in.ends[i]
		}
		reliability := "no root"
		if p := r.Reliabilities[i]; p != nil {
			reliability = words.Percent(*p)
			method.Points = append(method.Points, Point{x, 100 * *p})
		}
		if i+1 == r.LimitInterval {
			limit.Points = []Point{{x, 100 * *r.Reliabilities[i]}}
		}
		survived := 100 * (1 - failures/in.units)
		lower := passFail{failures: failures, worth: 1, credit: 1}.reliability(confidence, in.units)
		seen.Points, bound.Points = append(seen.Points, Point{x, survived}), append(bound.Points, Point{x, 100 * lower})
		table.row(words.Plain(x), words.Number(failures), reliability, words.Number(survived)+"%", words.Percent(lower))
	}
	r.Tables = append(r.Tables, table)
	r.draw(Chart{Title: "Reliability against load", X: Axis{Title: axis}, Y: Axis{Title: "Reliability (%)"}}, method, bound, seen, limit)
}
