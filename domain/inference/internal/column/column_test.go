package column

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"credence/domain/internal/gate"
)

// logUniform has an odd length, so that it reaches the plain loops too. It is
// sorted, so that some chunks hold only small values.
func logUniform(low, high float64) []float64 {
	random, values := rand.New(rand.NewPCG(1, 2)), make([]float64, 4099)
	for i := range values {
		values[i] = math.Exp(math.Log(low) + random.Float64()*(math.Log(high)-math.Log(low)))
	}
	slices.Sort(values[:2048])
	return values
}

var functions = map[string]struct {
	column    func(dst, x []float64)
	exact     func(float64) float64
	low, high float64
}{
	"exp":         {func(dst, x []float64) { Exp(dst, x, 1) }, math.Exp, 1e-6, 199},
	"exp below 0": {func(dst, x []float64) { Exp(dst, x, -1) }, func(x float64) float64 { return math.Exp(-x) }, 1e-6, 699},
	"log":         {Log, math.Log, 1e-299, 1e299},
	"log near 1":  {Log, math.Log, 0.5, 2},
	"failure":     {func(dst, x []float64) { Failure(dst, x, 2) }, func(x float64) float64 { return -math.Expm1(-2 * x) }, 1e-14, 50},
	"hazard":      {func(dst, x []float64) { Hazard(dst, x, 0.5) }, func(x float64) float64 { return -math.Log1p(-x / 2) }, 1e-14, 1.99},
	"log failure": {LogFailure, func(x float64) float64 {
		if x > 1 {
			return math.Log1p(-math.Exp(-x))
		}
		return math.Log(-math.Expm1(-x))
	}, 1e-14, 600},
	"sum": {func(dst, x []float64) { Sum(dst, []Scaled{{x, 2}, {x, 0.3}, {x, -1}}) }, func(x float64) float64 { return 1.3 * x }, 1e-9, 1e9},
}

// everyWay runs a test with each width of vector that the processor has, and with none.
func everyWay(t *testing.T, test func(t *testing.T)) {
	defer func(some, wide bool) { hasVectors, hasWideVectors = some, wide }(hasVectors, hasWideVectors)
	if hasWideVectors {
		t.Run("AVX-512", test)
	}
	if hasWideVectors = false; hasVectors {
		t.Run("AVX2", test)
	}
	hasVectors = false
	t.Run("plain", test)
}

func TestFunctionsMatchTheStandardLibrary(t *testing.T) {
	for name, f := range functions {
		x := logUniform(f.low, f.high)
		got := make([]float64, len(x))
		f.column(got, x)
		for i := range x {
			if want := f.exact(x[i]); !(math.Abs(got[i]-want) <= 1e-9*math.Abs(want)) {
				t.Fatalf("%s(%g) = %g, want %g", name, x[i], got[i], want)
			}
		}
	}
}

func TestVectorsGiveTheSameBitsAsPlainLoops(t *testing.T) {
	if !hasVectors {
		t.Skip("this processor has no vector kernels")
	}
	everything := func() (results []float64) {
		for _, name := range []string{"exp", "exp below 0", "log", "failure", "hazard", "log failure", "sum"} {
			x := append([]float64{0, math.Inf(1), math.NaN(), 1e-310}, logUniform(functions[name].low, functions[name].high)...)
			got, narrow := make([]float64, len(x)), make([]float32, len(x))
			functions[name].column(got, x)
			results = append(results, got...)
			Narrow(narrow, x)
			Widen(got, narrow, 3)
			least, most := extremes(narrow)
			results = append(append(results, got...), float64(least), float64(most), Inefficiency(narrow[:4096], narrow[3000]))
		}
		return results
	}
	widest := everything()
	everyWay(t, func(t *testing.T) {
		for i, got := range everything() {
			if got != widest[i] && !(math.IsNaN(got) && math.IsNaN(widest[i])) {
				t.Fatalf("result %d is %g, and %g with the widest vectors", i, got, widest[i])
			}
		}
	})
}

func TestRanksMatchASort(t *testing.T) { everyWay(t, ranksMatchASort) }

func ranksMatchASort(t *testing.T) {
	for _, span := range [][2]float64{{1e-30, 1e30}, {1, 1.0001}, {2, 2}} {
		values := make([]float32, 4099)
		Narrow(values, logUniform(span[0], span[1]))
		ranks := []int{0, 1, 1, 200, 2049, 2050, 4098}
		got := make([]float32, len(ranks))
		Ranks(got, values, ranks)
		slices.Sort(values)
		for i, rank := range ranks {
			if got[i] != values[rank] {
				t.Errorf("span %v: rank %d is %v, want %v", span, rank, got[i], values[rank])
			}
		}
	}
}

// A chain that keeps its value with probability ρ has the autocorrelation time
// (1 + ρ)/(1 − ρ), and chains that never move are worth one draw each.
func TestInefficiencyOfKnownChains(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct{ keep, want float64 }{{0, 1}, {0.5, 3}, {1, Times}} {
		values := make([]float32, Draws)
		for row := range values {
			if values[row] = random.Float32(); row >= Chains && random.Float64() < c.keep {
				values[row] = values[row-Chains]
			}
		}
		if got := Inefficiency(values, 0.5); math.Abs(got/c.want-1) > 0.15 {
			t.Errorf("keeping with probability %v: inefficiency %v, want %v", c.keep, got, c.want)
		}
	}
}

func TestGateMatchesEveryStateWrittenOut(t *testing.T) {
	for _, scale := range []float64{1e-9, 0.1, 8} {
		hazards, rates := []float64{scale, scale, 2 * scale, 3 * scale, 3 * scale}, []float64{1, 1, 0.5, 2, 2}
		children := []Units{{hazards[0:1], rates[0:1], 2}, {hazards[2:3], rates[2:3], 1}, {hazards[3:4], rates[3:4], 2}}
		for failsAt := 1; failsAt <= 5; failsAt++ {
			var failure, survival, density float64
			for state := range 32 {
				chance, failed, exposed := 1.0, 0, 0.0
				for i, h := range hazards {
					if state>>i&1 == 1 {
						chance, failed = chance*-math.Expm1(-h), failed+1
					} else {
						chance, exposed = chance*math.Exp(-h), exposed+rates[i]
					}
				}
				if failed >= failsAt {
					failure += chance
				} else if survival += chance; failed == failsAt-1 {
					density += chance * exposed
				}
			}
			want := -math.Log(survival)
			if failure < 0.5 {
				want = -math.Log1p(-failure)
			}
			var group Gate
			var hazard, rate [1]float64
			group.Hazard(hazard[:], children, gate.FailingAt(failsAt))
			group.Rate(rate[:], children, gate.FailingAt(failsAt))
			if math.Abs(hazard[0]/want-1) > 1e-8 || math.Abs(rate[0]*survival/density-1) > 1e-8 {
				t.Errorf("scale %v, fails at %d: H %g and rate %g, want %g and %g", scale, failsAt, hazard[0], rate[0], want, density/survival)
			}
		}
	}
}
