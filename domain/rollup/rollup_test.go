package rollup

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"credence/domain/inference"
	"credence/domain/program"
)

func modelOf(t *testing.T, diagram string, events ...string) *program.Model {
	t.Helper()
	for i, event := range events {
		events[i] = `{"date": "2025-01-06", ` + event + `}`
	}
	var p program.Program
	text := `{"format": 1, "name": "n", "time_unit": "months", "ages": [12], "diagram": ` + diagram + `, "events": [` + strings.Join(events, ",") + `]}`
	if err := json.Unmarshal([]byte(text), &p); err != nil {
		t.Fatal(err)
	}
	timeline, err := program.Replay(p)
	if err != nil {
		t.Fatal(err)
	}
	return timeline.Now
}

func rolled(t *testing.T, model *program.Model, age, weight float64) *Result {
	t.Helper()
	result, err := Compute(t.Context(), inference.NewEngine(), model, age, weight)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func part(id, more string) string {
	return `{"id": "` + id + `", "kind": "component", "modes": [{"id": "m", "kind": "design", "slope": 1}]` + more + `}`
}

func believed(on, form string) string {
	return `"type": "estimate", "expert": "team", "on": "` + on + `", ` + form
}

func tested(on string, age, survived, failed int, more string) string {
	return fmt.Sprintf(`"type": "test", "on": %q, "results": [{"state": "survived", "age": %d, "count": %d}, {"state": "failed_by", "age": %[2]d, "count": %[4]d}]%s`,
		on, age, survived, failed, more)
}

func wantBeta(t *testing.T, name string, got, want Beta, tolerance float64) {
	t.Helper()
	if !(math.Abs(got.Successes/want.Successes-1) < tolerance && math.Abs(got.Failures/want.Failures-1) < tolerance) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

// matched is the textbook match of a beta to E[R] and E[R²].
func matched(first, second float64) Beta {
	units := first*(1-first)/(second-first*first) - 1
	return Beta{units * first, units * (1 - first)}
}

// enumerated matches a beta by listing every state of two blocks' units, in exact fractions.
func enumerated(parts []copies, failsAt int) Beta {
	var owners []int
	for i, p := range parts {
		owners = append(owners, slices.Repeat([]int{i}, p.count)...)
	}
	first, second := new(big.Rat), new(big.Rat)
	for state := range 1 << (2 * len(owners)) {
		chance, seen, failed := big.NewRat(1, 1), make([]Beta, len(parts)), [2]int{}
		for unit := range 2 * len(owners) {
			i := owners[unit%len(owners)]
			a, b := int64(parts[i].beta.Successes+seen[i].Successes), int64(parts[i].beta.Failures+seen[i].Failures)
			if state>>unit&1 == 1 {
				chance.Mul(chance, big.NewRat(b, a+b))
				seen[i].Failures++
				failed[unit/len(owners)]++
			} else {
				chance.Mul(chance, big.NewRat(a, a+b))
				seen[i].Successes++
			}
		}
		if failed[0] < failsAt {
			first.Add(first, chance)
			if failed[1] < failsAt {
				second.Add(second, chance)
			}
		}
	}
	units := new(big.Rat).Quo(new(big.Rat).Sub(first, second), new(big.Rat).Sub(second, new(big.Rat).Mul(first, first)))
	successes, _ := new(big.Rat).Mul(units, first).Float64()
	failures, _ := new(big.Rat).Mul(units, new(big.Rat).Sub(big.NewRat(1, 1), first)).Float64()
	return Beta{successes, failures}
}

func TestInducedBetaMatchesEnumeration(t *testing.T) {
	for _, parts := range [][]copies{
		{{Beta{9, 1}, 1}, {Beta{30, 4}, 3}, {Beta{2, 2}, 1}},
		{{Beta{3e9, 2}, 2}, {Beta{1e12, 1}, 2}, {Beta{5e10, 7}, 1}},
		{{Beta{1, 1e9}, 4}, {Beta{2, 1e7}, 1}},
	} {
		for failsAt := 1; failsAt <= 5; failsAt++ {
			m, err := induce(t.Context(), parts, failsAt)
			if err != nil {
				t.Fatal(err)
			}
			wantBeta(t, fmt.Sprint(parts, " failing at ", failsAt), m.beta(), enumerated(parts, failsAt), 1e-9)
		}
	}
}

func TestCopiesShareEvidenceAndUncertainty(t *testing.T) {
	model := modelOf(t, `{"id": "S", "kind": "k_of_n", "k": 2, "children": [`+part("a", `, "quantity": 2`)+`, {"id": "twin", "same_as": "a"}]}`,
		believed("a/m", `"beta": [9, 1]`), tested("twin", 12, 10, 2, ""))
	result := rolled(t, model, 12, 0.5)
	wantBeta(t, "twin", result.Blocks["twin"].Beta, Beta{19, 3}, 1e-7)
	wantBeta(t, "S", result.Blocks["S"].Beta, enumerated([]copies{{Beta{19, 3}, 3}}, 2), 1e-7)
}

func TestNativeEstimateAndResultsAreMerged(t *testing.T) {
	model := modelOf(t, `{"id": "S", "kind": "series", "children": [`+part("a", "")+`]}`,
		believed("a/m", `"beta": [40, 2]`), believed("S", `"gamma": [3, 50]`), tested("S", 12, 20, 2, `, "relevance": 0.5`),
		tested("S", 3, 8, 1, `, "acceleration": 4`))
	// For H ~ Gamma(α, η), E[Rᵏ] = (η/(η + k))^α.
	native := matched(math.Pow(50.0/51, 3), math.Pow(50.0/52, 3))
	for _, w := range []float64{0, 0.3, 1} {
		want := Beta{(1-w)*40 + w*native.Successes + 18, (1-w)*2 + w*native.Failures + 2}
		wantBeta(t, fmt.Sprint("weight ", w), rolled(t, model, 12, w).Blocks["S"].Beta, want, 1e-7)
	}
}

func TestComponentMomentsAreExact(t *testing.T) {
	const two = `{"id": "a", "kind": "component", "modes": [{"id": "m", "kind": "design", "slope": 1}, {"id": "n", "kind": "design", "slope": 1}]}`
	gammaAt := func(shape, rate, scale float64) Beta {
		return matched(math.Pow(rate/(rate+scale), shape), math.Pow(rate/(rate+2*scale), shape))
	}
	for _, c := range []struct {
		name  string
		model *program.Model
		age   float64
		want  Beta
	}{
		{"nine nines", modelOf(t, part("a", ""), believed("a/m", `"beta": [1e9, 0.5]`), tested("a", 12, 1e9, 1, "")), 12, Beta{2e9, 1.5}},
		{"no knowledge", modelOf(t, part("a", ""), believed("a/m", `"beta": [0.5, 0.5]`)), 12, Beta{0.5, 0.5}},
		{"another age, and a fix", modelOf(t, part("a", ""), believed("a/m", `"gamma": [2, 30]`), tested("a", 24, 10, 0, ""),
			`"type": "fix", "on": "a/m", "factor": 0.25`), 96, gammaAt(2, 50, 2)},
		// Two gammas of one rate add up to a gamma, which stays one after failures of unknown cause.
		{"two modes tied by a failure", modelOf(t, two, believed("a/m", `"gamma": [2, 30]`), believed("a/n", `"gamma": [0.7, 30]`),
			`"type": "test", "on": "a", "results": [{"state": "repaired", "age": 12, "count": 100, "failures": 25}, {"state": "failed_at", "age": 6}]`),
			12, gammaAt(28.7, 130.5, 1)},
	} {
		block := rolled(t, c.model, c.age, 0.5).Blocks["a"]
		wantBeta(t, c.name, block.Beta, c.want, 1e-5)
		if block.Sampled {
			t.Errorf("%s came from draws", c.name)
		}
	}
}

func TestRangeMatchesAPlainSum(t *testing.T) {
	// Low, likely and high are evenly spaced in logs, so ln H is normal.
	model := modelOf(t, part("a", ""), believed("a/m", `"range": {"unit": "mtbf", "low": 1200, "likely": 24000, "high": 480000}`))
	var first, second, total float64
	for z := -12.0; z < 12; z += 0.01 {
		weight, r := math.Exp(-z*z/2), math.Exp(-12.0/24000*math.Pow(20, z/1.6448536269514722))
		total, first, second = total+weight, first+weight*r, second+weight*r*r
	}
	wantBeta(t, "a", rolled(t, model, 12, 0.5).Blocks["a"].Beta, matched(first/total, second/total), 1e-6)
}

func TestThreeTiedModesComeFromDraws(t *testing.T) {
	model := modelOf(t, `{"id": "a", "kind": "component", "modes": [{"id": "m", "kind": "demand"}, {"id": "n", "kind": "demand"}, {"id": "o", "kind": "demand"}]}`,
		believed("a/m", `"gamma": [1, 30]`), believed("a/n", `"gamma": [1, 30]`), believed("a/o", `"gamma": [1, 30]`),
		`"type": "test", "on": "a", "results": [{"state": "repaired", "count": 70, "failures": 4}]`)
	block := rolled(t, model, 12, 0.5).Blocks["a"]
	wantBeta(t, "a", block.Beta, matched(math.Pow(100.0/101, 7), math.Pow(100.0/102, 7)), 0.08)
	if !block.Sampled {
		t.Error("the block is not marked as sampled")
	}
}

func TestUnusedEvidenceIsListed(t *testing.T) {
	model := modelOf(t, `{"id": "S", "kind": "series", "children": [`+part("a", "")+","+part("b", "")+","+part("gone", "")+`]}`,
		believed("a/m", `"beta": [9, 1]`), believed("b/m", `"beta": [9, 1]`), believed("gone/m", `"beta": [9, 1]`),
		tested("gone", 12, 5, 0, ""), tested("S", 12, 5, 0, ""), `"type": "remove_block", "on": "gone"`,
		tested("S", 6, 5, 0, ""), tested("S", 12, 5, 0, `, "covers": ["a"]`), believed("S", `"age": 24, "beta": [9, 1]`),
		`"type": "test", "on": "S", "results": [{"state": "survived", "count": 7}, {"state": "failed_at", "age": 5}, {"state": "survived", "age": 2}]`)
	result := rolled(t, model, 12, 0.5)
	want := []Unused{{"e9", "S", OtherAge}, {"e4", "gone", Removed}, {"e5", "S", Changed}, {"e7", "S", NotPassFail}, {"e8", "S", PartCovered}, {"e10", "S", SomeRows}}
	if !slices.Equal(result.Unused, want) {
		t.Errorf("unused = %v, want %v", result.Unused, want)
	}
	if got := *result.Blocks["S"].Tested; got != (Beta{7, 1}) {
		t.Errorf("results added = %v, want 7 survivors and the failure on the way", got)
	}
}

func TestNothingIsInventedForAMissingEstimate(t *testing.T) {
	result := rolled(t, modelOf(t, `{"id": "S", "kind": "series", "children": [`+part("a", "")+","+part("b", "")+`]}`, believed("a/m", `"beta": [9, 1]`)), 12, 0.5)
	if len(result.Blocks) != 1 || !slices.Equal(result.WaitingFor, []program.Path{"b/m"}) {
		t.Errorf("blocks %v, waiting for %v", result.Blocks, result.WaitingFor)
	}
}

func TestBetaPercentiles(t *testing.T) {
	// With one failure, H is exponential at the rate of the successes.
	for _, successes := range []float64{3, 1e4, 1e6, 1e12, 1e40} {
		if got, want := (Beta{successes, 1}).Hazard(0.9), math.Log(10)/successes; !(math.Abs(got/want-1) < 1e-6) {
			t.Errorf("Beta(%g, 1): H = %g, want %g", successes, got, want)
		}
	}
}
