package elicitation

import (
	"math"

	"credence/domain/estimate"
	"credence/domain/inference"
	"credence/domain/program"
)

const leastRelevance = 0.05

// Carried is what a posterior holds of a block or mode at an age. With latent, it is instead a
// manufacturing mode's share of defective parts, as the estimate of such a mode must be.
func Carried(posterior *inference.Posterior, model *program.Model, path program.Path, age float64, latent bool) (Percentiles, error) {
	var draws []float64
	var known bool
	switch mode, block := model.Mode(path), model.Block(program.BlockID(path)); {
	case mode == nil && block == nil:
		return Percentiles{}, fault("item", "choose a part of that program")
	case latent && (mode == nil || mode.Kind != program.Manufacturing):
		return Percentiles{}, fault("item", "a manufacturing mode can only start from another manufacturing mode")
	case latent:
		draws, known = posterior.Sizes(mode)
	case mode != nil:
		draws, known = posterior.At(age).ModeHazards(mode)
	default:
		draws, known = posterior.At(age).Hazards(block)
	}
	if !known {
		return Percentiles{}, fault("item", "that part has no figure yet: it is waiting for an estimate")
	}
	figure := inference.Describe(age, draws)
	return Percentiles{figure.Hazard(0.05), figure.Hazard(0.5), figure.Hazard(0.95)}, nil
}

// Widen keeps the likely value, and stretches both sides in logs by 1/√relevance. For a
// log-normal belief that is the same as raising its density to the power of the relevance, as a
// test's relevance does to its likelihood.
func Widen(known Percentiles, relevance float64) (Percentiles, error) {
	if !(relevance >= leastRelevance && relevance <= 1) {
		return Percentiles{}, fault("relevance", "give a relevance from %g%% to 100%%", 100*leastRelevance)
	}
	stretch := func(end float64) float64 { return known.Likely * math.Pow(end/known.Likely, 1/math.Sqrt(relevance)) }
	return Percentiles{stretch(known.Best), known.Likely, stretch(known.Worst)}, nil
}

// Range writes the percentiles in IPTV, which has no upper limit. A best case too small to
// compute with is written as one that is merely negligible.
func (p Percentiles) Range() program.Range {
	value := func(h float64) float64 { return rounded(1000*h, 5) }
	return program.Range{Unit: estimate.IPTV, Low: value(max(p.Best, p.Likely*1e-12)), Likely: value(p.Likely), High: value(p.Worst)}
}
