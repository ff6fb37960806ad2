package planning

import (
	"math"
	"slices"

	"credence/domain/planning/internal/words"
)

func overstress() Calculator {
	return Calculator{
		Name:     "overstress",
		Title:    "Best overstress for a single unit",
		Topic:    topicFewUnits,
		Question: "I have one prototype: how hard should I hit it?",
		Summary:  "The test stress that best trades the assurance of surviving a harder test against the risk of breaking the only unit.",
		Fields: slices.Concat(
			group("The design", Field{Name: "design", Label: "Design stress", Required: true, span: positive, Help: "What the unit is built to withstand, in any unit with a true zero."}),
			group("What the engineers expect",
				Field{Name: "survive95", Label: "Stress with a 95% chance of survival", Required: true, span: positive, Help: "It would very likely survive this."},
				Field{Name: "survive5", Label: "Stress with a 5% chance of survival", Required: true, span: positive, Help: "It would very likely fail at this."},
				Field{Name: "halved", Label: "Stress that halves the doubt", Required: true, span: positive,
					Help: "Surviving this, rather than the design stress, would halve the chance that others fail at the design stress."},
				Field{Name: "alpha", Label: "Firmness of the belief (α)", Default: "1", span: span{low: 0.01, high: 1e6, wording: "from 0.01 to 1,000,000"},
					Help: "0.5 is loose and 50 is firm. Choose it by the spread on the chart."}),
		),
		Examples: []Example{
			{"Impact of a fuel container", "A satellite's fuel container is designed for an impact at 100 feet a second. Its engineers expect it to survive 140 and to fail at 180, and a pass at 135 would halve their doubt.",
				Inputs{"design": "100", "survive95": "140", "survive5": "180", "halved": "135", "alpha": "1"}},
		},
		Assumptions: []string{
			"One unit is tested once, at one stress, and either survives or fails.",
			"The chance of surviving k times the design stress is exp(−λ·k^δ), with a gamma distribution of shape α for λ, fitted to the 95% and 5% answers.",
			"A pass at k multiplies the expected survival at the design stress by k^c. A failure at any stress counts as a failure at the design stress. These are the authors' modelling choices, not consequences of Bayes' theorem.",
			"Every input but the design stress is a judgment: read the sensitivity tables before choosing.",
		},
		Source: "Martz and Waterman, “A Bayesian Model for Determining the Optimal Test Stress for a Single Test Unit”.",
		solve:  solveOverstress,
	}
}

type overstressResult struct {
	Report
	Ratio    float64 `json:"ratio"`
	Stress   float64 `json:"stress"`
	Survival float64 `json:"survival"`
	Beta     float64 `json:"beta"`
	Delta    float64 `json:"delta"`
	C        float64 `json:"c"`
	Gamma1   float64 `json:"gamma1"`
	Gamma2   float64 `json:"gamma2"`
	Valid    bool    `json:"valid"` // whether γ₁·k^c is still a probability at the best stress
}

func (b stressBelief) check() error {
	switch {
	case b.k2 <= b.k1*(1+1e-9):
		return refuse("survive5", "must be above the stress with a 95%% chance of survival")
	case b.k2 <= 1:
		return refuse("survive5", "must be above the design stress: a unit that is expected to fail there needs a redesign, not an overstress test")
	case b.k3 <= 1+1e-9:
		return refuse("halved", "must be above the design stress")
	}
	return nil
}

func solveOverstress(v values) (Result, error) {
	design := v.number("design")
	belief := stressBelief{v.number("survive95") / design, v.number("survive5") / design, v.number("halved") / design, v.number("alpha")}
	if err := belief.check(); err != nil {
		return nil, err
	}
	m := belief.model()
	ratio, ok := m.best()
	if !ok {
		return nil, refuse("", "these answers have no best stress under a million times the design stress: the credit for a pass grows faster than the chance of one falls; raise the stress that halves the doubt, or bring the 95%% and 5%% stresses closer")
	}
	x := math.Log(ratio)
	r := overstressResult{Ratio: ratio, Stress: ratio * design, Survival: m.at(x).mean, Beta: math.Exp(m.logBeta), Delta: m.delta, C: m.unfloor(m.exponent()),
		Gamma1: m.design.afterPass, Gamma2: m.design.afterPass - m.design.passOverFail, Valid: x <= m.validUpTo()}
	r.answer("Test at %s, which is %s times the design stress. The chance that the unit survives it is %s.", words.Number(r.Stress), words.Number(ratio), words.Percent(r.Survival))
	if ratio == 1 {
		r.answer("Test at the design stress, %s: on these answers, no overstress is worth its risk. The chance that the unit survives is %s.", words.Number(design), words.Percent(r.Survival))
	}
	if !r.Valid {
		r.caution("Above a stress of %s the model credits a pass with a survival chance over 1 (γ₁·k^c passes 1), so it stops being a probability. The best stress lies beyond that: treat it as a rough guide, or test no harder than that.",
			words.Number(design*math.Exp(m.validUpTo())))
	}
	if belief.k1 < 1 {
		r.caution("The engineers give the unit less than a 95%% chance at its own design stress.")
	}
	r.figure("Best test stress", words.Number(r.Stress))
	r.figure("Times the design stress", words.Number(ratio))
	r.figure("Chance of surviving it", words.Percent(r.Survival))
	r.illustrate(m, design, max(1.15*belief.k2, 1.1*ratio))
	r.Tables = belief.sensitivity(design)
	return r, nil
}

func (r *overstressResult) illustrate(m stressModel, design, topRatio float64) {
	stresses := evenSteps(design, design*topRatio)
	percent := func(name string, style Style, of func(survival) float64) Series {
		return curve(name, style, stresses, func(stress float64) float64 { return 100 * min(1, max(0, of(m.at(math.Log(stress/design))))) })
	}
	stress, chance := Axis{Title: "Stress"}, Axis{Title: "Chance of survival (%)"}
	expected := percent("Before the test", Line, func(s survival) float64 { return s.mean })
	r.draw(Chart{Title: "Expected survival, with its spread", X: stress, Y: chance, Note: "The spread is one standard deviation each way. A larger α narrows it."},
		expected,
		percent("Upper spread", Dashed, func(s survival) float64 { return s.mean + s.sd }),
		percent("Lower spread", Dashed, func(s survival) float64 { return s.mean - s.sd }),
		dot("Best stress", r.Stress, 100*r.Survival))
	r.draw(Chart{Title: "Expected survival after the test", X: stress, Y: chance, Note: "For another unit at the same stress as the test."},
		expected,
		percent("After a pass", Dashed, func(s survival) float64 { return s.afterPass }),
		percent("After a failure", Dashed, func(s survival) float64 { return s.afterPass - s.passOverFail }))
	peak := m.logGain(math.Log(r.Ratio))
	r.draw(Chart{Title: "What each test stress is worth", X: stress, Y: Axis{Title: "Expected gain (% of the best)"}, Note: "The gain in expected survival at the design stress, over what a failed test would leave."},
		curve("Expected gain", Line, stresses, func(s float64) float64 { return 100 * math.Exp(m.logGain(math.Log(s/design))-peak) }),
		dot("Best stress", r.Stress, 100))
}

// sensitivity tabulates the best stress as each answer moves. Answers move in proportion to
// their margin over the design stress, in steps that give the paper's grids for its example.
func (b stressBelief) sensitivity(design float64) []Table {
	const note = "Each cell is the best test stress. * marks one past the model's range, and – answers that have none."
	cell := func(other stressBelief) string {
		if other.k1 <= 0 || other.check() != nil {
			return "–"
		}
		m := other.model()
		ratio, ok := m.best()
		switch {
		case !ok:
			return "–"
		case math.Log(ratio) > m.validUpTo():
			return words.Number(ratio*design) + "*"
		}
		return words.Number(ratio * design)
	}
	steps := []float64{-2, -1, 0, 1, 2}
	move := max(b.k2-1, b.k2-b.k1) / 8

	byAlpha := Table{Title: "Sensitivity to α", Columns: []string{"α", "β", "δ", "c", "Best stress"}}
	for _, alpha := range including(b.alpha, 0.3, 0.5, 1, 2, 5, 10, 50) {
		other := stressBelief{b.k1, b.k2, b.k3, alpha}
		m := other.model()
		byAlpha.row(words.Number(alpha), words.Number(math.Exp(m.logBeta)), words.Number(m.delta), words.Number(m.unfloor(m.exponent())), cell(other))
	}

	bySurvival := Table{Title: "Sensitivity to the 95% and 5% stresses", Note: note, Columns: []string{"5% stress"}}
	for _, across := range steps {
		bySurvival.Columns = append(bySurvival.Columns, "95% at "+words.Number((b.k1+across*move)*design))
	}
	for _, down := range steps {
		row := []string{words.Number((b.k2 + down*move) * design)}
		for _, across := range steps {
			row = append(row, cell(stressBelief{b.k1 + across*move, b.k2 + down*move, b.k3, b.alpha}))
		}
		bySurvival.row(row...)
	}

	byHalved := Table{Title: "Sensitivity to the stress that halves the doubt", Note: note, Columns: []string{"α"}}
	var halving []float64
	for _, sevenths := range []float64{2, 4, 6, 7, 8, 10} {
		k3 := 1 + (b.k3-1)*sevenths/7
		halving, byHalved.Columns = append(halving, k3), append(byHalved.Columns, "Halved at "+words.Number(k3*design))
	}
	for _, alpha := range including(b.alpha, 0.5, 1, 10, 50) {
		row := []string{words.Number(alpha)}
		for _, k3 := range halving {
			row = append(row, cell(stressBelief{b.k1, b.k2, k3, alpha}))
		}
		byHalved.row(row...)
	}
	return []Table{byAlpha, bySurvival, byHalved}
}

func including(own float64, usual ...float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(append(usual, own))))
}
