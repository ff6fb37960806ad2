package estimate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestSpreadReturnsItsThreeNumbersAndInverts(t *testing.T) {
	for _, values := range [][3]float64{{1, 10, 100}, {0.1, 1.1, 24}, {1, 1.001, 1000}, {1e-12, 5, 5.01}} {
		spread, err := NewSpread(values[0], values[1], values[2])
		if err != nil {
			t.Fatal(err)
		}
		table := NewTable(spread)
		for i, z := range []float64{-Z95, 0, Z95} {
			if got := math.Exp(spread.At(z)); math.Abs(got/values[i]-1) > 1e-12 {
				t.Errorf("%v: value %d comes back as %v", values, i, got)
			}
			if got, want := table.CDF(math.Log(values[i])), distuv.UnitNormal.CDF(z); math.Abs(got-want) > 2e-4 {
				t.Errorf("%v: the density puts %v below value %d, want %v", values, got, i, want)
			}
		}
		for z := -30.0; z <= 30; z += 0.7 {
			if got := spread.Score(spread.At(z)); math.Abs(got-z) > 1e-6 {
				t.Errorf("%v: score %v comes back as %v", values, z, got)
			}
		}
	}
}

func TestABestCaseOfZeroMirrorsTheOtherSide(t *testing.T) {
	spread, err := NewSpread(0, 2, 10)
	if got := math.Exp(spread.At(-Z95)); err != nil || math.Abs(got-0.4) > 1e-12 {
		t.Errorf("the low end is %v (%v), want 0.4", got, err)
	}
}

func TestTablesMatchClosedForms(t *testing.T) {
	gamma := func(shape, rate, x float64) float64 { return mathext.GammaIncReg(shape, rate*math.Exp(x)) }
	for name, c := range map[string]struct {
		distribution Distribution
		exact        func(x float64) float64
	}{
		"tiny gamma":   {Gamma{0.02, 5}, func(x float64) float64 { return gamma(0.02, 5, x) }},
		"narrow gamma": {Gamma{1e4, 1e9}, func(x float64) float64 { return gamma(1e4, 1e9, x) }},
		"beta":         {Beta{28.2, 0.22}, func(x float64) float64 { return mathext.RegIncBeta(0.22, 28.2, -math.Expm1(-math.Exp(x))) }},
		"far apart pool": {Pool{{Gamma{50, 1e8}, 3, 0}, {Gamma{50, 1e3}, 1, 1}}, func(x float64) float64 {
			return 0.75*gamma(50, 1e8, x) + 0.25*gamma(50, 1e3, x-1)
		}},
	} {
		table := NewTable(c.distribution)
		if math.Abs(table.LogMass()) > 5e-4 {
			t.Errorf("%s: the density integrates to %v", name, math.Exp(table.LogMass()))
		}
		for _, p := range []float64{0.001, 0.05, 0.5, 0.8, 0.999} {
			if got := c.exact(table.Quantile(p)); math.Abs(got-p) > 2e-4 {
				t.Errorf("%s: %v lies below the %v quantile", name, got, p)
			}
		}
	}
}

func TestUnits(t *testing.T) {
	for _, c := range []struct {
		unit          Unit
		value, hazard float64
	}{
		{IPTV, 20, 0.02}, {PPM, 1e-6, 1e-12}, {Percent, 50, math.Ln2}, {Probability, 0.5, math.Ln2}, {Reliability, 0.25, 2 * math.Ln2},
		{MTBF, 240, 0.05}, {FIT, 100, 8.76e-4}, {Cpk, 1, 0.00135080996},
	} {
		scale := Scale{Unit: c.unit, Age: 12, Hours: 8760}
		if got, err := scale.Hazard(c.value); err != nil || math.Abs(got/c.hazard-1) > 1e-8 {
			t.Errorf("%v %s is h = %v (%v), want %v", c.value, c.unit, got, err, c.hazard)
		}
		if got := scale.Value(c.hazard); math.Abs(got/c.value-1) > 1e-8 {
			t.Errorf("h = %v is %v %s, want %v", c.hazard, got, c.unit, c.value)
		}
	}
}
