package lifedata

import (
	"errors"
	"math"
	"testing"
)

func TestRankRegression(t *testing.T) {
	lives := Complete([]float64{1750, 3100, 5225, 7790, 10600})
	onY, err := RankRegressionY(lives)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "slope", onY.Slope, 1.4351, 1e-4)
	near(t, "scale", onY.Scale, 6644, 1e-4)
	near(t, "B10", onY.Life(0.1), 1385, 1e-3)

	onX, err := rankRegressionX(lives)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "ratio of the slopes", onY.Slope/onX.Slope, onY.RSquared, 1e-12)
	middle := math.Pow(1750.0*3100*5225*7790*10600, 0.2) // both lines pass through the points' centre
	near(t, "crossing", onX.Failed(middle), onY.Failed(middle), 1e-12)
}

func TestAdjustedRanks(t *testing.T) {
	// By hand, with 6 units: 7/7, then + 6/5 twice for the tie, then + 3.6/2.
	points := Positions(Sample{failed(50, 1), survived(30, 1), failed(30, 2), survived(20, 1), failed(10, 1)}, 100)
	if len(points) != 4 {
		t.Fatal(points)
	}
	for i, rank := range []float64{1, 2.2, 3.4, 5.2} {
		near(t, "median rank", points[i].Failed, (rank-0.3)/6.4, 1e-12)
	}
}

func TestRegressionOfHugeTiesApproachesItsLimit(t *testing.T) {
	few, _ := RankRegressionY(Sample{failed(10, 1e5), failed(20, 3e5), survived(30, 1e6)})
	many, err := RankRegressionY(Sample{failed(10, 1e11), failed(20, 3e11), survived(30, 1e12)})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "slope", many.Slope, few.Slope, 1e-4)
}

func TestRegressionRefusals(t *testing.T) {
	if _, err := rankRegressionX(Sample{failed(10, 3), survived(20, 1)}); !errors.Is(err, ErrNoFit) {
		t.Errorf("one failure age: %v", err)
	}
	if _, err := RankRegressionY(Sample{between(0, 10, 3), failed(20, 1), failed(30, 1)}); err == nil {
		t.Error("intervals were ranked")
	}
}

func TestPositionsOfIntervalDataAreTheLifeTable(t *testing.T) {
	points := Positions(Sample{between(0, 100, 10), survived(100, 30), between(100, 200, 30), survived(200, 30)}, 100)
	if len(points) != 2 {
		t.Fatal(points)
	}
	near(t, "by 100", points[0].Failed, 0.1, 1e-6)
	near(t, "by 200", points[1].Failed, 1-0.9*0.5, 1e-6)
}

func TestPositionsAreThinnedButKeepBothEnds(t *testing.T) {
	lives := make([]float64, 5000)
	for i := range lives {
		lives[i] = float64(i + 1)
	}
	points := Positions(Complete(lives), 100)
	if len(points) > 101 || len(points) < 50 || points[0].Age != 1 || points[len(points)-1].Age != 5000 {
		t.Errorf("%d points from %v to %v", len(points), points[0], points[len(points)-1])
	}
}
