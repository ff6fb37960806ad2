package sampler

import (
	"math"
	"math/bits"

	"credence/domain/inference/internal/column"
)

// bandEdges cut a local posterior into bands, by probability. They crowd into the upper
// tail, which is where failures put mass that the local posterior rarely visits.
var bandEdges = [...]float64{
	0, 0.02, 0.15, 0.45, 0.75, 0.9, 0.96, 0.985, 0.995, 0.9985, 0.9996,
	1 - 1e-4, 1 - 1e-5, 1 - 1e-6, 1 - 1e-7, 1 - 1e-8, 1 - 1e-9, 1 - 1e-10, 1 - 1e-11, 1,
}

const (
	bandCount = len(bandEdges) - 1
	// A band is chosen by one of so many tickets.
	tickets = 1024
	// From this band on, a probability needs more than 32 bits.
	firstFarBand = 11
	slots        = 256
)

// bands is a local posterior with the probability of each band set to the archive's. As a proposal it has
// the posterior's tails, so chains do not linger in them.
type bands struct {
	// limits are the upper ends of the bands.
	limits [bandCount]float64
	// firstBands cuts the span of the near bands into even slots, and tells where to start looking in each.
	firstBands   [slots]uint8
	slotsPerUnit float64
	tickets      [tickets]uint8
	// logExcess is the log of the proposal's density over the local posterior's.
	logExcess [bandCount]float64
}

func newBands(local *LocalPosterior) *bands {
	b := &bands{}
	for i := range b.limits {
		b.limits[i] = local.table.Quantile(bandEdges[i+1])
	}
	b.limits[bandCount-1] = math.Inf(1)
	b.slotsPerUnit = slots / (b.limits[firstFarBand] - b.limits[0])
	band := 0
	for slot := 1; slot < slots; slot++ {
		for b.limits[band] < b.limits[0]+float64(slot)/b.slotsPerUnit {
			band++
		}
		b.firstBands[slot] = uint8(band)
	}
	return b
}

func (b *bands) of(x float64) int {
	band := int(b.firstBands[min(max(int((x-b.limits[0])*b.slotsPerUnit), 0), slots-1)])
	for x > b.limits[band] {
		band++
	}
	return band
}

// match shares the tickets out. Every band gets one, and the thin ones more than
// their due, since a visit too many costs less than a long stay.
func (b *bands) match(past []float64) {
	// The spare places let the vector kernels do the work.
	var weights, excess [32]float64
	for _, x := range past {
		weights[b.of(x)]++
	}
	// 64 pseudo draws keep an empty band alive, and a power of 0.9 lifts the thin ones.
	for i := range bandCount {
		weights[i] += 64 * (bandEdges[i+1] - bandEdges[i])
	}
	column.Log(weights[:], weights[:])
	column.Exp(weights[:], weights[:], 0.9)
	total := 0.0
	for _, weight := range weights[:bandCount] {
		total += weight
	}
	given, due := 0, 0.0
	for i, weight := range weights[:bandCount] {
		due += 1 + weight/total*float64(tickets-bandCount)
		upTo := int(due + 0.5)
		excess[i] = float64(upTo-given) / tickets / (bandEdges[i+1] - bandEdges[i])
		for ; given < upTo; given++ {
			b.tickets[given] = uint8(i)
		}
	}
	column.Log(excess[:], excess[:])
	b.logExcess = [bandCount]float64(excess[:])
}

// redrawBanded proposes x′ from q(x)·w(x), where w is constant in each band. The ratio is Λ·w(x)/w(x′).
func (cb *chainBatch) redrawBanded(p *plan, b *bands) int {
	local := cb.locals[p.variables[0]]
	local.quantiles.Prefetch()
	cb.begin(p)
	x := cb.at(p.variables[0])
	var ticket, within, u [lanes]uint32
	cb.laneRandom.Uniform(&ticket)
	cb.laneRandom.Uniform(&within)
	probability := func(lane int) (band uint8, p float64) {
		band = b.tickets[ticket[lane]%tickets]
		return band, bandEdges[band] + float64(within[lane])/(1<<32)*(bandEdges[band+1]-bandEdges[band])
	}
	var far uint64
	for lane := range lanes {
		band, p := probability(lane)
		cb.correction[lane] = b.logExcess[b.of(x[lane])] - b.logExcess[band]
		if u[lane] = uint32(p * (1 << 32)); band >= firstFarBand {
			u[lane], far = 1<<31, far|1<<lane
		}
	}
	local.quantiles.AtEach(x, &u)
	for ; far != 0; far &= far - 1 {
		lane := bits.TrailingZeros64(far)
		_, p := probability(lane)
		x[lane] = local.table.Quantile(p)
	}
	cb.work += 10 * lanes
	return cb.decide(p)
}
