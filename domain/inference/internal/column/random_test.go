package column

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// xoshiro takes one step of one generator, in the order that the paper gives.
func xoshiro(s *[4]uint32) uint32 {
	result, shifted := bits.RotateLeft32(s[0]+s[3], 7)+s[0], s[1]<<9
	s[2] ^= s[0]
	s[3] ^= s[1]
	s[1] ^= s[2]
	s[0] ^= s[3]
	s[2] ^= shifted
	s[3] = bits.RotateLeft32(s[3], 11)
	return result
}

func TestUniformDealsOutEightGenerators(t *testing.T) {
	everyWay(t, func(t *testing.T) {
		random := NewRandom(rand.NewPCG(1, 2))
		var generators [streams][4]uint32
		for stream := range generators {
			for word := range generators[stream] {
				generators[stream][word] = random.state[word][stream]
			}
		}
		for range 5 {
			var draws [Lanes]uint32
			random.Uniform(&draws)
			for lane, got := range draws {
				if want := xoshiro(&generators[lane%streams]); got != want {
					t.Fatalf("lane %d drew %d, want %d", lane, got, want)
				}
			}
		}
	})
}

func TestLanesAreRefusedAsOftenAsTheirChancesSay(t *testing.T) {
	const tries = 20_000
	chances := [Lanes]float64{0, 1, 7, math.Inf(1), math.NaN(), 1e-300}
	for lane := 6; lane < Lanes; lane++ {
		chances[lane] = float64(lane) / Lanes
	}
	var outcomes [][Lanes]float64
	everyWay(t, func(t *testing.T) {
		random := NewRandom(rand.NewPCG(3, 4))
		var refusals [Lanes]float64
		for range tries {
			var refused Choice
			count := float64(random.Refuse(&refused, &chances))
			for lane, mark := range refused {
				if mark == math.MaxUint64 {
					refusals[lane], count = refusals[lane]+1, count-1
				}
			}
			if count != 0 {
				t.Fatalf("the count is %g more than the lanes marked", count)
			}
		}
		for lane, chance := range chances {
			want := 1 - clamp(chance, 0, 1)
			if got := refusals[lane] / tries; math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/tries) {
				t.Errorf("with a chance of %g, %g were refused", chance, got)
			}
		}
		outcomes = append(outcomes, refusals)
	})
	if len(slices.Compact(outcomes)) != 1 {
		t.Error("vectors and plain loops refused different lanes")
	}
}

func TestQuantilesKeepToTheirDistribution(t *testing.T) {
	normal := distuv.UnitNormal
	for name, d := range map[string]struct{ quantile, probability func(float64) float64 }{
		"normal": {normal.Quantile, normal.CDF},
		"skewed": {distuv.GumbelRight{Beta: 3}.Quantile, distuv.GumbelRight{Beta: 3}.CDF},
		"with a gap": {
			func(p float64) float64 { return p + math.Floor(p/0.7) },
			func(x float64) float64 { return min(x, 0.7) + max(x-1.7, 0) },
		},
	} {
		quantiles := NewQuantiles(d.quantile)
		everyWay(t, func(t *testing.T) {
			random := NewRandom(rand.NewPCG(5, 6))
			u := [Lanes]uint32{0, 1, 1 << 18, 1 << 19, 1<<31 - 1, 1 << 31, math.MaxUint32}
			for range 500 {
				var draws [Lanes]float64
				quantiles.AtEach(&draws, &u)
				for lane, x := range draws {
					p := (float64(u[lane]) + 0.5) / (1 << 32)
					if x != quantiles.At(u[lane]) || !(math.Abs(d.probability(x)-p) < 1e-3*min(p, 1-p)) {
						t.Fatalf("%s at %g: %v with the other lanes, %v alone, want %v", name, p, x, quantiles.At(u[lane]), d.quantile(p))
					}
				}
				random.Uniform(&u)
			}
		})
	}
}
