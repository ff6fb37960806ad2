package planning

import (
	"math"
	"testing"
)

// The exact sizes are from binomial sums at 30 digits. The bulletin's first table is exact; its later
// ones come from a linear approximation, so the printed sizes are kept here to show by how much they miss.
func TestSuccessRunTables(t *testing.T) {
	goals := [5]float64{0.9, 0.95, 0.99, 0.999, 0.9999}
	for _, column := range []struct {
		failures, minimum float64
		exact, printed    [5]float64
	}{
		{0, 0, [5]float64{21, 44, 229, 2301, 23024}, [5]float64{21, 44, 229, 2301, 23024}},
		{0, 0.8, [5]float64{3, 8, 44, 459, 4604}, [5]float64{3, 8, 44, 459, 4604}},
		{0, 0.5, [5]float64{10, 21, 113, 1150, 11511}, [5]float64{10, 21, 114, 1150, 11511}},
		{1, 0, [5]float64{37, 76, 387, 3888, 38895}, [5]float64{37, 76, 387, 3886, 38878}},
		{1, 0.5, [5]float64{17, 37, 193, 1943, 19447}, [5]float64{18, 37, 193, 1942, 19438}},
		{2, 0, [5]float64{51, 104, 530, 5320, 53221}, [5]float64{52, 105, 531, 5320, 53218}},
		{2, 0.5, [5]float64{24, 51, 264, 2659, 26609}, [5]float64{25, 52, 265, 2659, 26608}},
	} {
		for i, goal := range goals {
			got := solve(t, "success-run reliability=%g confidence=0.9 failures=%g minimum=%g", goal, column.failures, column.minimum).
				near("units", column.exact[i], 0).near("units", column.printed[i], max(1, column.printed[i]/1000))
			if column.minimum == 0 {
				got.near("classical_units", column.exact[i]+1, 0)
			}
		}
	}
}

func TestSuccessRunSolvesForEachUnknown(t *testing.T) {
	solve(t, "success-run units=8 confidence=0.9 minimum=0.8").near("reliability", 0.8+0.2*math.Pow(0.1, 1.0/9), 1e-13)
	solve(t, "success-run units=40 failures=1 confidence=0.9").near("reliability", 0.908410159148, 1e-12).near("classical_reliability", 0.906202897005, 1e-12)
	solve(t, "success-run units=40 failures=2 reliability=0.95 minimum=0.5").near("confidence", 0.791425318493, 1e-12)
	solve(t, "success-run units=3 failures=3 reliability=0.5").near("confidence", 1.0/16, 1e-14).near("classical_confidence", 0, 0)
}

func TestSuccessRunAtTheEdges(t *testing.T) {
	solve(t, "success-run reliability=%v confidence=0.99 failures=3", 1-math.Pow(2, -27)).near("units", 1348232846, 0)
	solve(t, "success-run reliability=0.5 confidence=0.875").near("units", 2, 0) // exactly 1 − 0.5³
	solve(t, "success-run reliability=0.81 confidence=0.9 minimum=0.8").near("units", 0, 0).says("demonstrates nothing")
	solve(t, "success-run units=10 failures=6 confidence=0.9 minimum=0.8").says("under the minimum itself")
}

func TestLongerTestsNeedFewerUnits(t *testing.T) {
	// ln 0.1/(2²·ln 0.99) = 57.3, and the uniform prior is worth a quarter of such a unit.
	solve(t, "success-run reliability=0.99 confidence=0.9 slope=2 life-ratio=2 age=12").near("classical_units", 58, 0).plans(Test{58, 0, 24})
	// By quadrature of the likelihood R^36·(1 − R⁴).
	solve(t, "success-run reliability=0.9 units=10 failures=1 slope=2 life-ratio=2").near("confidence", 0.915226364685, 1e-11)
}
