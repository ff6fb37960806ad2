package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// toleranceFactor is the k for which the mean of a normal sample, plus k of its deviations, lies
// above a share of the population 95 times in 100. Given the sample's deviation s, that has the
// chance Φ(√n·(k·s − z)), which is integrated over the density of s.
func toleranceFactor(parts int, share float64) float64 {
	n, z := float64(parts), distuv.UnitNormal.Quantile(share)
	low, high := 0.0, 10.0
	for range 40 {
		k := (low + high) / 2
		confidence := quad.Fixed(func(s float64) float64 {
			return distuv.UnitNormal.CDF(math.Sqrt(n)*(k*s-z)) * distuv.ChiSquared{K: n - 1}.Prob((n-1)*s*s) * 2 * (n - 1) * s
		}, 0, 4, 400, nil, 0)
		if confidence < 0.95 {
			low = k
		} else {
			high = k
		}
	}
	return low
}

// A mean that lies a tolerance factor inside a limit shows, at 95% confidence, that the share is inside it.
func TestCapabilityMatchesToleranceFactors(t *testing.T) {
	// For half the population, the factor is Student's t over √n.
	if got, want := toleranceFactor(10, 0.5), (distuv.StudentsT{Sigma: 1, Nu: 9}).Quantile(0.95)/math.Sqrt(10); math.Abs(got-want) > 1e-6 {
		t.Fatalf("the reference gives %g, want %g", got, want)
	}
	for parts, share := range map[int]float64{10: 0.90, 20: 0.95, 30: 0.99, 50: 0.999} {
		k := toleranceFactor(parts, share)
		low, _, _ := Capability{Near: k, Far: math.Inf(1), Parts: parts}.Range()
		if want := distuv.UnitNormal.Quantile(share) / 3; math.Abs(low-want) > 0.002 {
			t.Errorf("%d parts at k = %g: the low Cpk is %.4f, want %.4f", parts, k, low, want)
		}
	}
}

func TestCapabilityOfAHugeSampleCountsBothLimits(t *testing.T) {
	low, likely, high := Capability{Near: 3, Far: 3, Parts: 10_000_000}.Range()
	if outside := distuv.UnitNormal.CDF(-3 * likely); math.Abs(outside-0.0026998) > 1e-6 || high-low > 0.002 {
		t.Errorf("a centred Cpk of 1 gives %g outside, in a range from %g to %g", outside, low, high)
	}
}

func TestCapabilityRangeHoldsTheTruthNineTimesInTen(t *testing.T) {
	const studies, parts, lower, upper = 60, 12, -3.0, 4.0
	truth := -distuv.UnitNormal.Quantile(distuv.UnitNormal.CDF(lower)+distuv.UnitNormal.CDF(-upper)) / 3
	random, held := rand.New(rand.NewPCG(1, 2)), 0
	for range studies {
		sample := make([]float64, parts)
		for i := range sample {
			sample[i] = random.NormFloat64()
		}
		mean, deviation := stat.MeanStdDev(sample, nil)
		if low, _, high := (Capability{Near: (mean - lower) / deviation, Far: (upper - mean) / deviation, Parts: parts}).Range(); low < truth && truth < high {
			held++
		}
	}
	if held < 48 || held == studies { // 54 are expected, give or take 2.3
		t.Errorf("%d of %d ranges hold the truth", held, studies)
	}
}
