package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A mean that lies k deviations inside a limit shows, at 95% confidence, that the share P is
// inside it, where k is the tabled one-sided normal tolerance factor.
func TestCapabilityMatchesToleranceFactors(t *testing.T) {
	for _, c := range []struct {
		parts    int
		share, k float64
	}{{10, 0.90, 2.355}, {20, 0.95, 2.396}, {30, 0.99, 3.064}, {50, 0.999, 3.766}} {
		low, _, _ := Capability{Near: c.k, Far: math.Inf(1), Parts: c.parts}.Range()
		if want := distuv.UnitNormal.Quantile(c.share) / 3; math.Abs(low-want) > 0.002 {
			t.Errorf("%d parts at k = %g: the low Cpk is %.4f, want %.4f", c.parts, c.k, low, want)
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
