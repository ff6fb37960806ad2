package planning

import (
	"slices"
	"strings"
	"testing"
)

// Every reference here is from the paper's formulas at 120 digits or more. The paper's own
// figures agree to their last digit, give or take one, except where a comment says otherwise.

const container = "overstress design=100 survive95=140 survive5=180 halved=135 "

func TestOverstressTable1(t *testing.T) {
	for _, row := range [][5]float64{ // α, β, δ, c, best ratio
		{0.3, 3.07454e-8, 46.4169, 1.53674e-8, 1.34805}, // printed 1.96, from its computer's rounding
		{0.4, 4.21877e-7, 37.7132, 2.81153e-7, 1.35340},
		{0.5, 1.80852e-6, 32.6853, 1.50657e-6, 1.36040},
		{0.6, 4.43040e-6, 29.4547, 4.42883e-6, 1.36784},
		{0.7, 7.98847e-6, 27.2262, 9.31653e-6, 1.37516},
		{0.8, 1.19944e-5, 25.6076, 1.59867e-5, 1.38209},
		{0.9, 1.60297e-5, 24.3850, 2.40357e-5, 1.38853},
		{1, 1.98211e-5, 23.4323, 3.30229e-5, 1.39444},
		{2, 3.70030e-5, 19.4786, 1.23296e-4, 1.43229}, // c is printed ten times too small
		{3, 3.65056e-5, 18.3011, 1.82459e-4, 1.45030},
		{4, 3.29805e-5, 17.7415, 2.19790e-4, 1.46061},
		{5, 2.94066e-5, 17.4154, 2.44968e-4, 1.46725},
		{10, 1.81301e-5, 16.7851, 3.02068e-4, 1.48169},
		{15, 1.29323e-5, 16.5816, 3.23205e-4, 1.48686},
		{20, 1.00286e-5, 16.4811, 3.34183e-4, 1.48951},
		{25, 8.18420e-6, 16.4211, 3.40903e-4, 1.49113},
		{30, 6.91089e-6, 16.3814, 3.45438e-4, 1.49222},
		{35, 5.97963e-6, 16.3530, 3.48706e-4, 1.49300},
		{40, 5.26916e-6, 16.3318, 3.51171e-4, 1.49359},
		{45, 4.70939e-6, 16.3154, 3.53097e-4, 1.49405},
		{50, 4.25701e-6, 16.3022, 3.54644e-4, 1.49442},
	} {
		solve(t, container+"alpha=%g", row[0]).digits("beta", row[1]).digits("delta", row[2]).digits("c", row[3]).digits("ratio", row[4])
	}
}

// Rows are k₂ from 1.6 to 2.0, and columns k₁ from 1.2 to 1.6; 0 is k₁ = k₂, which has no answer.
// The paper stars the cells that it could not compute, and those noted are its computer's rounding.
func TestOverstressTables2To5(t *testing.T) {
	for alpha, table := range map[float64][5][5]float64{
		0.5: {
			{1.1715, 1.2648, 1.3642, 1.4722, 0}, // 1.87 printed for 1.36
			{1.1755, 1.2657, 1.3607, 1.4616, 1.5709},
			{1.1808, 1.2686, 1.3604, 1.4568, 1.5591},
			{1.1869, 1.2729, 1.3623, 1.4555, 1.5532}, // 1.90 for 1.55
			{1.1937, 1.2782, 1.3656, 1.4564, 1.5509}, // 1.93 for 1.55
		},
		1: {
			{1.2130, 1.2908, 1.3769, 1.4748, 0},
			{1.2293, 1.3032, 1.3838, 1.4725, 1.5727}, // 1.96 for 1.47
			{1.2467, 1.3178, 1.3944, 1.4774, 1.5684}, // 1.51 for 1.48, 1.81 for 1.57
			{1.2647, 1.3337, 1.4074, 1.4864, 1.5716}, // 1.63 for 1.57
			{1.2831, 1.3503, 1.4218, 1.4979, 1.5791},
		},
		10: {
			{1.3194, 1.3632, 1.4185, 1.4902, 0},      // 1.21 for 1.49
			{1.3584, 1.3991, 1.4487, 1.5093, 1.5858}, // 1.81 for 1.51, 1.08 for 1.59
			{1.3972, 1.4358, 1.4817, 1.5361, 1.6012}, // 1.84 for 1.60
			{1.4354, 1.4726, 1.5160, 1.5664, 1.6250},
			{1.4729, 1.5092, 1.5508, 1.5984, 1.6527},
		},
		50: {
			{1.3351, 1.3745, 1.4254, 1.4930, 0},
			{1.3766, 1.4132, 1.4586, 1.5153, 1.5883}, // 1.09 for 1.59
			{1.4176, 1.4524, 1.4944, 1.5450, 1.6066}, // 1.23 for 1.61
			{1.4578, 1.4915, 1.5312, 1.5780, 1.6331},
			{1.4974, 1.5302, 1.5684, 1.6125, 1.6634},
		},
	} {
		for down, row := range table {
			for across, want := range row {
				if want > 0 {
					solve(t, container+"alpha=%g survive95=%d survive5=%d", alpha, 120+10*across, 160+10*down).near("ratio", want, 6e-5)
				}
			}
		}
	}
}

func TestOverstressTable6(t *testing.T) {
	for alpha, row := range map[float64][6]float64{
		0.5: {1.3940, 1.3764, 1.3649, 1.3604, 1.3565, 1.3500},
		1:   {1.4286, 1.4117, 1.3995, 1.3944, 1.3900, 1.3823},
		10:  {1.4891, 1.4859, 1.4830, 1.4817, 1.4804, 1.4781},
		50:  {1.4960, 1.4953, 1.4947, 1.4944, 1.4941, 1.4936}, // the last is printed 1.48
	} {
		for i, halved := range []int{110, 120, 130, 135, 140, 150} {
			solve(t, container+"alpha=%g halved=%d", alpha, halved).near("ratio", row[i], 6e-5)
		}
	}
}

func TestOverstressKeepsItsDigitsAtATinyBeta(t *testing.T) {
	solve(t, container+"alpha=0.5 survive95=200 survive5=202").digits("beta", 3.348397e-250).digits("c", 2.789358e-250).digits("ratio", 1.989292)
}

func TestOverstressWarnsPastTheModelsRange(t *testing.T) {
	solve(t, container).is("valid", "true")
	// For a small β, γ₁·k^c reaches 1 at k₃².
	solve(t, container+"halved=110").is("valid", "false").says("Above a stress of 121")
}

func TestOverstressShowsThePapersGridsAndCurves(t *testing.T) {
	got := solve(t, container)
	for i, want := range map[int]string{1: "160 121.3 129.1 137.7 147.5 –", 2: "0.5 139.4* 137.6 136.5 136"} {
		if row := strings.Join(got.Tables[i].Rows[0], " "); !strings.HasPrefix(row, want) {
			t.Errorf("%s starts with %q, want %q", got.Tables[i].Title, row, want)
		}
	}
	// At α = 1 and b = β·k^δ = 1: mean 1/2, variance 1/3 − 1/4, and posterior means 2/3 and 1/3.
	s := survivalAt(1, 0)
	if !slices.EqualFunc([]float64{s.mean, s.sd * s.sd, s.afterPass, s.afterPass - s.passOverFail}, []float64{0.5, 1.0 / 12, 2.0 / 3, 1.0 / 3},
		func(a, b float64) bool { return max(a-b, b-a) < 1e-14 }) {
		t.Errorf("got %+v", s)
	}
}
