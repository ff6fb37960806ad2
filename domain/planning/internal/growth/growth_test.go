package growth

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFailureEndedBoundsAtTwoFailures(t *testing.T) {
	fit, err := FitTimes([]float64{1, 5}, 5)
	if err != nil {
		t.Fatal(err)
	}
	lower, upper := fit.Bounds(0.8)
	// From the integral of the pivot's Bessel-function density.
	if mtbf := fit.MTBF(5); math.Abs(lower/mtbf-0.8065342) > 1e-6 || math.Abs(upper/mtbf-33.76402) > 1e-4 {
		t.Errorf("bounds are %v and %v times the estimate", lower/mtbf, upper/mtbf)
	}
}

// With many failures, the log of the estimate is normal with variance 2/n.
func TestBoundsReachTheirNormalLimit(t *testing.T) {
	for _, kind := range []Kind{TimeEnded, FailureEnded} {
		fit := Fit{Kind: kind, Slope: 1, Failures: 10000, End: 10000}
		lower, upper := fit.Bounds(0.9)
		if half := 1.644854 * math.Sqrt(2.0/10000); math.Abs(math.Log(lower)+half) > 3e-4 || math.Abs(math.Log(upper)-half) > 3e-4 {
			t.Errorf("%s: bounds are %v and %v", kind, lower, upper)
		}
	}
}

func TestGoodnessRejectsATrueModelOneTimeInTen(t *testing.T) {
	const runs = 300
	random := rand.New(rand.NewPCG(5, 6))
	rejected := 0.0
	for range runs {
		times, clock := make([]float64, 6), 0.0
		for i := range times {
			clock += random.ExpFloat64()
			times[i] = math.Pow(clock, 1/0.6)
		}
		fit, err := FitTimes(times, times[5])
		if err != nil {
			t.Fatal(err)
		}
		if goodness, _ := fit.Goodness(); goodness.PValue < 0.1 {
			rejected++
		}
	}
	if math.Abs(rejected-0.1*runs) > 3*math.Sqrt(0.09*runs) {
		t.Errorf("rejected %v of %d", rejected, runs)
	}
}
