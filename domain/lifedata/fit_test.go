package lifedata

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func failed(age float64, n int) Observation { return Observation{State: FailedAt, Age: age, Count: n} }
func survived(age float64, n int) Observation {
	return Observation{State: Survived, Age: age, Count: n}
}
func between(after, age float64, n int) Observation {
	return Observation{State: FailedBy, After: after, Age: age, Count: n}
}

var rigLog = Sample{failed(412.5, 1), failed(980, 1), failed(1315.25, 2), survived(1500, 3), failed(2240, 1), survived(2500, 12)}

func near(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.10g, want %.10g", name, got, want)
	}
}

func mustFit(t *testing.T, s Sample) *Fit {
	t.Helper()
	fit, err := MaximumLikelihood(s)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

// plainLogLikelihood is the textbook formula, with no care for overflow.
func plainLogLikelihood(s Sample, w Weibull) float64 {
	hazard := func(age float64) float64 { return math.Pow(age/w.Scale, w.Slope) }
	sum := 0.0
	for _, o := range s {
		n, h := float64(o.Count), hazard(o.Age)
		switch o.State {
		case FailedAt:
			sum += n * (math.Log(w.Slope/o.Age) + math.Log(h) - h)
		case Survived:
			sum -= n * h
		case FailedBy:
			sum += n * math.Log(math.Exp(-hazard(o.After))-math.Exp(-h))
		case Repaired:
			sum += float64(o.Failures)*math.Log(h) - n*h
		}
	}
	return sum
}

// scanMaximum maximises f over a positive argument within a factor e^20 of around, on ever finer grids.
func scanMaximum(f func(float64) float64, around float64) float64 {
	best := math.Inf(-1)
	for step := 1.0; step > 1e-7; step /= 10 {
		centre := around
		for i := -20.0; i <= 20; i++ {
			if x := centre * math.Exp(i*step); f(x) > best {
				best, around = f(x), x
			}
		}
	}
	return best
}

func plainLifeProfile(s Sample, fraction, life float64) float64 {
	return scanMaximum(func(slope float64) float64 {
		return plainLogLikelihood(s, Weibull{slope, life / math.Pow(-math.Log(1-fraction), 1/slope)})
	}, 1)
}

func TestMaximumLikelihoodMatchesKnownFits(t *testing.T) {
	// Two inspections fix both parameters: H(100) = −ln 0.9 and H(200) = −ln 0.6.
	slope := math.Log2(math.Log(0.6) / math.Log(0.9))
	twoInspections := Weibull{slope, 100 / math.Pow(-math.Log(0.9), 1/slope)}
	for name, c := range map[string]struct {
		sample Sample
		want   Weibull
	}{
		"rig log":          {rigLog, Weibull{1.4028, 5596.063}},
		"mostly survivors": {Sample{failed(2, 1), failed(3, 1), failed(7, 2), survived(8, 4000)}, Weibull{1.518846, 755.8151}},
		"intervals":        {Sample{between(0, 100, 10), between(100, 200, 30), survived(200, 60)}, twoInspections},
		"huge counts":      {Sample{between(0, 100, 1e12), between(100, 200, 3e12), survived(200, 6e12)}, twoInspections},
		"one look each":    {Sample{between(0, 100, 1), survived(100, 9), between(0, 200, 4), survived(200, 6)}, twoInspections},
		// H(10) = 5/50 and H(20) = 20/50.
		"repaired": {Sample{{State: Repaired, Age: 10, Count: 50, Failures: 5}, {State: Repaired, Age: 20, Count: 50, Failures: 20}}, Weibull{2, math.Sqrt(1000)}},
		// For two lives, u·tanh(u) = 1 with u = slope·ln(t₂/t₁)/2.
		"near tie": {Complete([]float64{1000, 1000.001}), Weibull{2 * 1.19967864 / math.Log(1.000001), 1000.0007}},
	} {
		t.Run(name, func(t *testing.T) {
			fit := mustFit(t, c.sample)
			near(t, "slope", fit.Slope, c.want.Slope, 2e-5)
			near(t, "scale", fit.Scale, c.want.Scale, 2e-5)
		})
	}
}

func TestFitDoesNotDependOnTheUnitOfAge(t *testing.T) {
	base := mustFit(t, rigLog)
	for _, factor := range []float64{1e-6, 1e18} {
		scaled := slices.Clone(rigLog)
		for i := range scaled {
			scaled[i].Age *= factor
		}
		fit := mustFit(t, scaled)
		near(t, "slope", fit.Slope, base.Slope, 1e-9)
		near(t, "lower B10", fit.LifeBounds(0.1, 0.9).Lower, factor*base.LifeBounds(0.1, 0.9).Lower, 1e-7)
	}
}

func TestAgesAcrossTwentyFourDecades(t *testing.T) {
	near(t, "slope", mustFit(t, Complete([]float64{1e-3, 1e21})).Slope, 2*1.19967864/math.Log(1e24), 1e-7)
}

func randomSample(random *rand.Rand) Sample {
	truth := Weibull{0.5 + 3*random.Float64(), 100}
	sample := Sample{failed(truth.Life(0.2), 1), failed(truth.Life(0.6), 1)}
	for range 3 + random.IntN(12) {
		age, n := truth.Life(0.02+0.95*random.Float64()), 1+random.IntN(3)
		kinds := Sample{failed(age, n), survived(age, 5*n), between(0, age, n), between(age/2, age, n), {State: Repaired, Age: age, Count: n, Failures: 1}}
		sample = append(sample, kinds[random.IntN(len(kinds))])
	}
	return sample
}

func TestFitAndBoundsAgreeWithBruteForce(t *testing.T) {
	const drop = 2.705543454 / 2 // χ²(0.9; 1)/2
	random := rand.New(rand.NewPCG(1, 2))
	for range 25 {
		s := randomSample(random)
		fit := mustFit(t, s)
		slopeProfile := func(slope float64) float64 {
			return scanMaximum(func(scale float64) float64 { return plainLogLikelihood(s, Weibull{slope, scale}) }, fit.Scale)
		}
		top := plainLogLikelihood(s, fit.Weibull)
		near(t, "log likelihood", fit.LogLikelihood(fit.Weibull), top, 1e-9)
		if better := max(slopeProfile(fit.Slope*1.001), slopeProfile(fit.Slope), slopeProfile(fit.Slope/1.001)); better > top+1e-9 {
			t.Errorf("%v is not the maximum for %v", fit.Weibull, s)
		}
		slopes, lives := fit.slopeBounds(0.9), fit.LifeBounds(0.1, 0.9)
		if !(slopes.Lower < fit.Slope && fit.Slope < slopes.Upper && lives.Lower < fit.Life(0.1) && fit.Life(0.1) < lives.Upper) {
			t.Errorf("bounds %v and %v miss the estimate", slopes, lives)
		}
		near(t, "drop at the lower slope", top-slopeProfile(slopes.Lower), drop, 1e-5)
		near(t, "drop at the upper slope", top-slopeProfile(slopes.Upper), drop, 1e-5)
		near(t, "drop at the lower B10", top-plainLifeProfile(s, 0.1, lives.Lower), drop, 1e-5)
		near(t, "drop at the upper B10", top-plainLifeProfile(s, 0.1, lives.Upper), drop, 1e-5)
		near(t, "band at the lower B10", fit.failedBounds(lives.Lower, 0.9).Upper, 0.1, 1e-6)
		near(t, "band at the upper B10", fit.failedBounds(lives.Upper, 0.9).Lower, 0.1, 1e-6)
		near(t, "p-value at a bound", fit.SlopePValue(slopes.Upper), 0.1, 1e-6)
		near(t, "confidence at the lower bound", fit.ConfidenceAbove(0.1, lives.Lower), 0.95, 1e-6)
		near(t, "confidence at the upper bound", fit.ConfidenceAbove(0.1, lives.Upper), 0.05, 1e-6)
	}
}

func TestExtremeSamplesGiveOrderedBoundsOrARefusal(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	fitted := 0
	for range 1500 {
		var s Sample
		decades := []float64{1e-4, 1, 24}[random.IntN(3)]
		for range 2 + random.IntN(4) {
			age, n := 1e-3*math.Pow(10, decades*random.Float64()), int(math.Pow(1e3, float64(random.IntN(4))))
			s = append(s, Sample{failed(age, n), survived(age, n), between(0, age, n), between(age*random.Float64(), age, n)}[random.IntN(4)])
		}
		fit, err := MaximumLikelihood(s)
		if errors.Is(err, ErrNoFit) {
			continue
		}
		fitted++
		slopes, lives := fit.slopeBounds(0.9), fit.LifeBounds(0.1, 0.9)
		if !(slopes.Lower < fit.Slope && fit.Slope < slopes.Upper && lives.Lower <= fit.Life(0.1)*(1+1e-12) && fit.Life(0.1) <= lives.Upper*(1+1e-12)) {
			t.Errorf("%v: fit %v, slope bounds %v, B10 bounds %v", s, fit.Weibull, slopes, lives)
		}
		if s.onlyExactAges() {
			continue
		}
		for _, p := range Positions(s, 50) {
			if !(p.Failed > 0 && p.Failed < 1) {
				t.Errorf("%v: point %v", s, p)
			}
		}
	}
	if fitted < 700 {
		t.Errorf("only %d samples had a fit", fitted)
	}
}

func TestRepairsAtOneAgeHaveNoFit(t *testing.T) {
	_, err := MaximumLikelihood(Sample{{State: Repaired, Age: 24, Count: 5200, Failures: 9}})
	if !errors.Is(err, ErrNoFit) || !strings.Contains(err.Error(), "repairs counted at one age") {
		t.Errorf("got %v", err)
	}
}

func TestWeakDataHaveOpenBounds(t *testing.T) {
	fit := mustFit(t, Sample{between(0, 100, 1), survived(100, 9), between(0, 200, 2), survived(200, 8)})
	if lower := fit.slopeBounds(0.9).Lower; lower != 0 {
		t.Errorf("lower slope = %g, want 0", lower)
	}
	if upper := fit.LifeBounds(-math.Expm1(-1), 0.9).Upper; !math.IsInf(upper, 1) {
		t.Errorf("upper scale = %g, want +Inf", upper)
	}
}

func TestConfidenceLongerAgreesWithBruteForce(t *testing.T) {
	old := Complete([]float64{300, 520, 700, 1100, 1400})
	newFit, oldFit := mustFit(t, rigLog), mustFit(t, old)
	common := scanMaximum(func(life float64) float64 {
		return plainLifeProfile(rigLog, 0.1, life) + plainLifeProfile(old, 0.1, life)
	}, 600)
	z := math.Sqrt(2 * (plainLogLikelihood(rigLog, newFit.Weibull) + plainLogLikelihood(old, oldFit.Weibull) - common))
	want := math.Erfc(-z/math.Sqrt2) / 2
	near(t, "new over old", newFit.ConfidenceLonger(oldFit, 0.1), want, 1e-6)
	near(t, "old over new", oldFit.ConfidenceLonger(newFit, 0.1), 1-want, 1e-5)
	near(t, "against itself", oldFit.ConfidenceLonger(oldFit, 0.1), 0.5, 1e-6)
}

func TestRefusalsSayWhy(t *testing.T) {
	for _, c := range []struct {
		sample Sample
		want   string
	}{
		{nil, "no life data"},
		{Sample{survived(100, 5)}, "nothing failed"},
		{Sample{failed(100, 1)}, "one age"},
		{Sample{failed(100, 7), survived(100, 3), survived(20, 1)}, "one age"},
		{Sample{between(0, 100, 2), survived(100, 8)}, "one age"},
		{Sample{between(0, 100, 2), between(100, 200, 8)}, "one age"},
		{Sample{between(0, 100, 2), between(0, 200, 8)}, "one age"},
		{Sample{between(0, 100, 2), survived(200, 8)}, "does not rise"},
		{Sample{between(0, 100, 1), survived(100, 4), between(0, 200, 1), survived(200, 4)}, "does not rise"},
		{Sample{failed(5, 1), failed(0, 1)}, "observation 2: a Weibull life cannot end at age 0"},
		{Sample{failed(math.NaN(), 1)}, "finite"},
		{Sample{between(9, 5, 1)}, "interval"},
		{Sample{failed(5, 0)}, "count"},
	} {
		if _, err := MaximumLikelihood(c.sample); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.sample, err, c.want)
		}
	}
}

func TestWeibayes(t *testing.T) {
	none, err := weibayes(Sample{survived(100, 5)}, 2, 0.9)
	if err != nil || none.Estimate != nil {
		t.Fatal(none, err)
	}
	near(t, "bound with no failures", none.Lower.Scale, math.Sqrt(5e4/math.Ln10), 1e-9)

	one, err := weibayes(Sample{failed(50, 1), survived(100, 4)}, 2, 0.9)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "estimate", one.Estimate.Scale, math.Sqrt(42500), 1e-9)
	near(t, "bound", one.Lower.Scale, math.Sqrt(2*42500/7.779440), 1e-6) // χ²(0.9; 4)

	inspected := Sample{between(0, 100, 2), survived(100, 8)}
	two, err := weibayes(inspected, 1, 0.95)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "estimate from an inspection", two.Estimate.Failed(100), 0.2, 1e-9)
	near(t, "drop at its bound", plainLogLikelihood(inspected, *two.Estimate)-plainLogLikelihood(inspected, two.Lower), 2.705543454/2, 1e-6)
	if two.Lower.Scale >= two.Estimate.Scale {
		t.Errorf("the bound %v is above the estimate", two.Lower)
	}
}
