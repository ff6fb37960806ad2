package preview

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/program"
	"credence/domain/program/programtest"
)

// tailsOf sums a distribution of counts from the observed one up, and from it down.
func tailsOf(observed int, mass func(count float64) float64) [2]float64 {
	below := 0.0
	for count := range observed {
		below += mass(float64(count))
	}
	return [2]float64{1 - below, below + mass(float64(observed))}
}

func betaBinomial(successes, failures, units float64, observed int) [2]float64 {
	return tailsOf(observed, func(d float64) float64 {
		return math.Exp(combin.LogGeneralizedBinomial(units, d) + mathext.Lbeta(failures+d, successes+units-d) - mathext.Lbeta(failures, successes))
	})
}

func negativeBinomial(shape, rate, exposure float64, observed int) [2]float64 {
	return tailsOf(observed, func(d float64) float64 {
		return math.Exp(combin.LogGeneralizedBinomial(shape+d-1, d)) * math.Pow(rate/(rate+exposure), shape) * math.Pow(exposure/(rate+exposure), d)
	})
}

func TestSurpriseMatchesClosedForms(t *testing.T) {
	passFail := `"on": "pump", "results": [{"state": "survived", "count": 32}, {"state": "failed_by", "count": 8}]`
	// Two lognormals with a ratio of 10 to each end, and medians a hundredfold apart.
	apart := distuv.UnitNormal.CDF(-2 * 1.6448536 / math.Sqrt2)
	for _, c := range []struct {
		name   string
		events []string
		want   [2]float64
	}{
		{"pass/fail", []string{passFail}, betaBinomial(48, 2, 40, 8)},
		{"no failure", []string{`"on": "pump", "results": [{"state": "survived", "count": 900}]`}, betaBinomial(48, 2, 900, 0)},
		{"all failed", []string{`"on": "pump", "results": [{"state": "failed_by", "count": 2}]`}, betaBinomial(48, 2, 2, 2)},
		{"half relevant", []string{passFail + `, "relevance": 0.5`}, betaBinomial(48, 2, 20, 4)},
		{"covering one part", []string{passFail + `, "on": "system", "covers": ["pump"]`}, betaBinomial(48, 2, 40, 8)},
		{"back-dated", []string{fortySurvive, passFail + `, "date": "2025-02-01"`}, betaBinomial(88, 2, 40, 8)},
		{"dated before a fix", []string{`"type": "fix", "on": "pump/seal", "factor": 0.01`, passFail + `, "date": "2025-02-01"`}, betaBinomial(48, 2, 40, 8)},
		{"a correction", []string{swapped, passFail + `, "corrects": "typo"`}, betaBinomial(48, 2, 40, 8)},
		{"inspection", []string{`"type": "inspection", "on": "case/pore", "parts": 300, "defective": 11`}, betaBinomial(198, 2, 300, 11)},
		{"repaired", []string{`"on": "motor", "results": [{"state": "repaired", "age": 24, "count": 50, "failures": 31}]`}, negativeBinomial(3, 60, 200, 31)},
		{"accelerated", []string{`"on": "motor", "acceleration": 4, "results": [{"state": "repaired", "age": 6, "count": 50, "failures": 1}]`}, negativeBinomial(3, 60, 200, 1)},
		{"exact ages", []string{`"on": "motor", "results": [{"state": "failed_at", "age": 6, "count": 4}, {"state": "failed_at", "age": 12}, {"state": "survived", "age": 24, "count": 5}]`},
			negativeBinomial(3, 60, 4*0.25+1+5*4, 5)},
		{"narrow intervals", []string{`"on": "motor", "results": [{"state": "failed_by", "after": 11.999, "age": 12.001, "count": 5}, {"state": "survived", "age": 24, "count": 5}]`},
			negativeBinomial(3, 60, 5+5*4, 5)},
		{"estimate", []string{`"type": "estimate", "on": "clip/snap", "expert": "supplier", "range": {"unit": "iptv", "low": 1, "likely": 10, "high": 100}`}, [2]float64{apart, 1 - apart}},
		{"like estimate", []string{`"type": "estimate", "on": "pump/seal", "expert": "supplier", "beta": [48, 2]`}, [2]float64{0.5, 0.5}},
		{"gamma estimate", []string{`"type": "estimate", "on": "motor", "expert": "supplier", "gamma": [1, 20]`}, [2]float64{1 - 27.0/64, 27.0 / 64}},
	} {
		s := doubtsOf(t, propose(t, c.events...)).Surprise
		for i, got := range [2]float64{s.Worse, s.Better} {
			if !s.Judged || math.Abs(got/c.want[i]-1) > 0.02 {
				t.Errorf("%s: the tails are %.5g and %.5g, want %.5g", c.name, s.Worse, s.Better, c.want)
			}
		}
	}
}

func TestTyposAreAlarming(t *testing.T) {
	for name, event := range map[string]string{
		"swapped columns":  swapped,
		"miles as months":  `"on": "motor", "results": [{"state": "failed_at", "age": 9000}, {"state": "survived", "age": 12, "count": 9}]`,
		"months as miles":  `"on": "motor", "results": [{"state": "failed_by", "after": "6 miles", "age": "12 miles"}, {"state": "survived", "age": "12 miles", "count": 30}]`,
		"PPM as IPTV":      `"type": "estimate", "on": "clip/snap", "expert": "supplier", "range": {"unit": "iptv", "low": 30, "likely": 100, "high": 300}`,
		"the wrong cause":  `"on": "system", "results": [{"state": "failed_at", "age": 5, "count": 4, "cause": "clip"}, {"state": "survived", "count": 50}]`,
		"a trillion units": `"on": "pump", "results": [{"state": "survived", "count": 1e12}, {"state": "failed_by", "count": 1e12}]`,
	} {
		if s := doubtsOf(t, propose(t, event)).Surprise; !s.Alarming() || (s.Cause == "clip") != (name == "the wrong cause") {
			t.Errorf("%s passes: %+v", name, s)
		}
	}
}

func TestNothingIsJudgedWithoutABelief(t *testing.T) {
	for _, event := range []string{swapped, `"type": "estimate", "on": "pump/seal", "expert": "design", "beta": [1, 9]`} {
		if s := doubtsOf(t, propose(t, `"type": "redesign", "on": "pump"`, event)).Surprise; s.Judged || s.Alarming() {
			t.Errorf("%s is judged: %+v", event, s)
		}
	}
}

// motorTest simulates a test of motors whose hazard at 12 months is h.
func motorTest(random *rand.Rand, h float64, units int, row func(life float64) program.Result) program.Event {
	event := program.Event{Date: "2025-03-01", Type: program.EventTest, On: "motor"}
	for range units {
		event.Results = append(event.Results, row(12*math.Sqrt(random.ExpFloat64()/h)))
	}
	return event
}

func stoppedAt(end float64, failed func(life float64) program.Result) func(float64) program.Result {
	return func(life float64) program.Result {
		if life > end {
			return program.Result{State: program.Survived, Age: &program.Age{Value: end}}
		}
		return failed(life)
	}
}

func exactly(life float64) program.Result {
	return program.Result{State: program.FailedAt, Age: &program.Age{Value: life}}
}

func checkedEvery(gap float64) func(float64) program.Result {
	return func(life float64) program.Result {
		after := gap * math.Floor(life/gap)
		return program.Result{State: program.FailedBy, After: &program.Age{Value: after}, Age: &program.Age{Value: after + gap}}
	}
}

func TestOrdinaryResultsSeldomAlarm(t *testing.T) {
	const runs = 150
	before := replay(t, decode[program.Program](t, rig))
	random, alarms, unusual := rand.New(rand.NewPCG(3, 4)), 0, 0
	designs := []func(float64) program.Result{stoppedAt(24, exactly), exactly, stoppedAt(60, checkedEvery(20)), stoppedAt(36, checkedEvery(36))}
	for _, design := range designs {
		for range runs {
			event := motorTest(random, distuv.Gamma{Alpha: 3, Beta: 60, Src: random}.Rand(), 12, design)
			s := doubtsOf(t, Proposal{before, replay(t, before.Program.With(event))}).Surprise
			if s.Alarming() {
				alarms++
			}
			if min(s.Worse, s.Better) < 0.1 {
				unusual++
			}
		}
	}
	// The nominal rates are 1% and 20%. Whole counts make the true ones lower.
	total := runs * len(designs)
	t.Logf("%d alarms and %d unusual results in %d", alarms, unusual, total)
	if alarms > total/100 || unusual > total/5 || unusual < total/20 {
		t.Errorf("%d alarms and %d unusual results in %d", alarms, unusual, total)
	}
}

func TestASimulatedProgramRaisesNoAlarm(t *testing.T) {
	p := programtest.Large(30)
	for i, event := range p.Events {
		if event.Type != program.EventTest {
			continue
		}
		earlier := p
		earlier.Events = p.Events[:i]
		if doubts := doubtsOf(t, Proposal{replay(t, earlier), replay(t, earlier.With(event))}); doubts.Surprise.Alarming() || !doubts.Surprise.Judged {
			t.Errorf("event %d, on %s: %+v", i, event.On, doubts.Surprise)
		}
	}
}

func TestALongSheetIsJudgedLikeItsExactSum(t *testing.T) {
	before := replay(t, decode[program.Program](t, rig))
	event := motorTest(rand.New(rand.NewPCG(5, 6)), 0.05, 20_000, exactly)
	exposure := 0.0
	for _, row := range event.Results {
		exposure += math.Pow(row.Age.Value/12, 2)
	}
	s := doubtsOf(t, Proposal{before, replay(t, before.Program.With(event))}).Surprise
	if want := exposure * (distuv.Gamma{Alpha: 3, Beta: 60}).Quantile(0.5); math.Abs(s.Expected/want-1) > 0.01 || s.Alarming() {
		t.Errorf("got %+v, want %.0f expected", s, want)
	}
}

func BenchmarkPreviewOfASystemTest(b *testing.B) {
	before := replay(b, programtest.Large(200))
	for units := 100; b.Loop(); units++ {
		event := programtest.PassFail("system", 12, units, 5)
		event.Date = "2026-06-01"
		proposal := Proposal{before, replay(b, before.Program.With(event))}
		doubtsOf(b, proposal)
		if _, err := proposal.Effect(b.Context(), engine); err != nil {
			b.Fatal(err)
		}
	}
}
