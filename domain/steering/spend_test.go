package steering

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/program"
	"credence/domain/program/programtest"
)

func sharesByPath(t *testing.T, p program.Program) map[program.Path]Share {
	byPath := map[program.Path]Share{}
	for _, share := range must(assess(t, p).Shares(t.Context()))(t) {
		byPath[share.Path] = share
	}
	return byPath
}

func TestSharesOfUnreliabilityGoThroughRedundancyAndCopies(t *testing.T) {
	pair := group("pair", program.Parallel, part("b", 1), program.Block{ID: "spare", SameAs: "a"})
	shares := sharesByPath(t, build(0, group("system", program.Series, part("a", 2), pair, part("c", 1)), known("a", 0.02), known("b", 0.3), known("c", 0.01)))
	a, both, c := -2*math.Log(0.98), -math.Log(1-0.3*0.02), -math.Log(0.99)
	for path, hazard := range map[program.Path]float64{"a": a + both, "a/m": a + both, "b": both, "c": c, "system": a + both + c} {
		near(t, string(path), shares[path].Unreliability, hazard/(a+both+c), 1e-4)
	}
}

func TestFixingAndTestingAreToldApart(t *testing.T) {
	// Gamma hazards this narrow make ln H nearly linear in each, so the shares are those of the variances.
	gamma := func(id program.BlockID, mean, deviation float64) program.Event {
		rate := mean / (deviation * deviation)
		return program.Event{Type: program.EventEstimate, On: id.Mode("m"), Expert: "design team", Gamma: &[2]float64{mean * rate, rate}}
	}
	shares := sharesByPath(t, build(0, group("system", program.Series, part("bad", 1), part("vague", 1)), gamma("bad", 0.08, 0.001), gamma("vague", 0.02, 0.003)))
	near(t, "failures of the bad part", shares["bad"].Unreliability, 0.8, 0.002)
	near(t, "uncertainty of the bad part", shares["bad"].Uncertainty, 0.1, 0.02)
	near(t, "uncertainty of the vague part", shares["vague"].Uncertainty, 0.9, 0.02)
}

func TestUncertaintyAllowsForCorrelation(t *testing.T) {
	// A large system test pins the sum, so knowing one of two wide parts says nothing more of the system.
	shares := sharesByPath(t, build(0, group("system", program.Series, part("a", 1), part("b", 1)),
		beta("a", 48, 2), beta("b", 48, 2), programtest.PassFail("system", 12, 20000, 1600)))
	near(t, "uncertainty", shares["a"].Uncertainty, 0, 0.02)
}

func TestGainOfATestMatchesTheBeta(t *testing.T) {
	// Failures are rare, so ln H is ln p, whose variance under a beta is a difference of trigammas.
	const a, b, units = 4000.0, 2.0, 3000
	variance := func(k, n int) float64 { return mathext.Zeta(2, b+float64(k)) - mathext.Zeta(2, a+b+float64(n)) }
	left := 0.0
	for k := range 100 {
		left += betaBinomial(k, units, a, b) * variance(k, units)
	}
	all := must(assess(t, build(0, part("c", 1), beta("c", a, b))).offers(t.Context(), DefaultResources(), today))(t)
	near(t, "gain", purchase{all[0][0], units}.value().Gain, 1-left/variance(0, 0), 0.005)
}

func TestNoiseEarnsNoPlaceAmongTheCandidates(t *testing.T) {
	// Each idle part fails often on its own, but is backed by one that never does.
	diagram, events := group("system", program.Series, part("real", 1)), []program.Event{beta("real", 48, 2)}
	for i := range 30 {
		idle, backup := program.BlockID(fmt.Sprint("idle", i)), program.BlockID(fmt.Sprint("backup", i))
		diagram.Children = append(diagram.Children, group(program.BlockID(fmt.Sprint("pair", i)), program.Parallel, part(idle, 1), part(backup, 1)))
		events = append(events, beta(idle, 2, 2), beta(backup, 1e12, 100))
	}
	candidates := must(assess(t, build(0, diagram, events...)).Candidates(t.Context(), DefaultResources(), today))(t)
	if len(candidates) != 2 || candidates[0].Test.On != "real" || candidates[1].Test.On != "system" {
		t.Errorf("got %+v, want the real part and then the system", candidates)
	}
}

var unequalParts = map[program.BlockID][2]float64{"p0": {30, 1}, "p1": {60, 1}, "p2": {2000, 2}, "p3": {3000, 2}, "p4": {4000, 2}}

// simulatedGain draws truths and results, and updates each part's beta in closed form.
func simulatedGain(tests []Candidate) float64 {
	source, units := rand.NewPCG(1, 2), map[program.BlockID]float64{}
	for _, test := range tests {
		units[test.Test.On] = float64(test.Test.Units)
	}
	var truths, misses []float64
	for range 40_000 {
		truth, guess := 0.0, 0.0
		for i := range len(unequalParts) {
			id := program.BlockID(fmt.Sprint("p", i))
			prior, n := unequalParts[id], units[id]
			p, k := distuv.Beta{Alpha: prior[1], Beta: prior[0], Src: source}.Rand(), 0.0
			if n > 0 {
				k = distuv.Binomial{N: n, P: p, Src: source}.Rand()
			}
			truth -= math.Log1p(-p)
			guess -= math.Log1p(-distuv.Beta{Alpha: prior[1] + k, Beta: prior[0] + n - k, Src: source}.Rand())
		}
		truths, misses = append(truths, math.Log(truth)), append(misses, math.Log(truth/guess))
	}
	// The truth and a draw from the posterior differ by twice the posterior's variance.
	return 1 - stat.Variance(misses, nil)/2/stat.Variance(truths, nil)
}

func TestTheProposalBeatsAnEvenSpreadInSimulation(t *testing.T) {
	diagram := group("system", program.Series)
	var events []program.Event
	for i := range len(unequalParts) {
		id := program.BlockID(fmt.Sprint("p", i))
		diagram.Children, events = append(diagram.Children, part(id, 1)), append(events, beta(id, unequalParts[id][0], unequalParts[id][1]))
	}
	resources := Resources{Budget: 300, Setup: 10, Component: 1, Hardware: 1000, Blocks: map[program.BlockID]Rig{"system": {Hardware: new(0)}, "p0": {Hardware: new(150)}}}
	spending := must(assess(t, build(0, diagram, events...)).Spend(t.Context(), resources, today))(t)
	proposed, even := spending.Proposed, spending.Even[0]
	if !spending.Beats || proposed.Cost > 300 || even.Cost != 300 || len(proposed.Tests) != 2 || proposed.Tests[0].Test.Units > 150 {
		t.Fatalf("got %+v", spending)
	}
	near(t, "gain of the proposal", proposed.Gain, simulatedGain(proposed.Tests), 0.04)
	near(t, "gain of the even spread", even.Gain, simulatedGain(even.Tests), 0.04)
}

func TestEqualPartsGiveNoFalseVictory(t *testing.T) {
	s := assess(t, build(0, group("system", program.Series, part("a", 1), part("b", 1)), beta("a", 48, 2), beta("b", 48, 2)))
	if spending := must(s.Spend(t.Context(), Resources{Budget: 200, Component: 1, Hardware: 1000}, today))(t); spending.Beats {
		t.Errorf("got %+v", spending)
	}
}

func TestADeadlineShortensTests(t *testing.T) {
	s, r := assess(t, build(0, part("c", 1), beta("c", 48, 2))), DefaultResources()
	r.Deadline, r.Pace = "2026-01-31", &program.Age{Value: 0.1}
	near(t, "age", must(s.Candidates(t.Context(), r, today))(t)[0].Test.Age.Value, 3, 0)
	if _, err := s.Candidates(t.Context(), r, "2026-02-01"); err == nil {
		t.Error("a test was offered after the deadline")
	}
}

func TestAllotmentsMultiplyOutToTheTarget(t *testing.T) {
	s := assess(t, build(0.99, group("system", program.Series, part("a", 2), group("pair", program.Parallel, part("b", 2))), known("a", 0.02), known("b", 0.2)))
	allotments, factor, err := s.Allocate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	a, b := math.Exp(-allotments[1].Hazard), math.Exp(-allotments[3].Hazard)
	near(t, "system", a*a*(1-(1-b)*(1-b)), 0.99, 1e-9)
	near(t, "factor of a", math.Log(a)/math.Log(0.98), factor, 1e-4)
	near(t, "factor of b", math.Log(b)/math.Log(0.8), factor, 1e-4)
}

func BenchmarkRanking(b *testing.B) {
	s := largeSituation(b)
	for b.Loop() {
		must(s.Shares(b.Context()))(b)
		must(s.Candidates(b.Context(), DefaultResources(), today))(b)
	}
}

func BenchmarkSpend(b *testing.B) {
	s, r := largeSituation(b), DefaultResources()
	r.Budget = 20_000
	for b.Loop() {
		must(s.Spend(b.Context(), r, today))(b)
	}
}
