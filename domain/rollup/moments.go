package rollup

import (
	"context"
	"math"
	"slices"
)

// tiny stands for a probability too small for a float64, so that no beta has a zero or an infinity.
const tiny = 1e-150

// Beta is a reliability read as a pass/fail test.
type Beta struct {
	Successes float64 `json:"successes"`
	Failures  float64 `json:"failures"`
}

// moments are the first two of an uncertain reliability, in a form that keeps its digits near 0
// and near 1: both means, and the variance as a share of its greatest possible value, works·fails.
type moments struct{ works, fails, spread float64 }

func (m moments) beta() Beta {
	units := max(1/max(m.spread, tiny)-1, tiny)
	return Beta{units * max(m.works, tiny), units * max(m.fails, tiny)}
}

func (m moments) flipped() moments { return moments{m.fails, m.works, m.spread} }

func (b Beta) flipped() Beta { return Beta{b.Failures, b.Successes} }

// product gathers independent reliabilities in series: ln E[R] and ln(E[R²]/E[R]²).
type product struct{ logMean, logExcess float64 }

func (p *product) times(m moments) {
	p.logMean -= math.Log1p(m.fails / max(m.works, tiny))
	p.logExcess += math.Log1p(m.spread * m.fails / max(m.works, tiny))
}

// timesCopies multiplies by Rⁿ, for n copies that share one R. E[Rⁿ] = Π (a + i)/(a + b + i).
func (p *product) timesCopies(c copies) {
	a, b, n := c.beta.Successes, c.beta.Failures, float64(c.count)
	for i := 0.0; i < n; i++ {
		p.logMean -= math.Log1p(b / (a + i))
		p.logExcess += math.Log1p(b / (a + i) * n / (a + b + n + i))
	}
}

func (p product) moments() moments {
	fails := -math.Expm1(p.logMean)
	return moments{math.Exp(p.logMean), fails, math.Exp(p.logMean+p.logExcess) * -math.Expm1(-p.logExcess) / max(fails, tiny)}
}

// copies are units that share one uncertain reliability, and fail independently given it.
type copies struct {
	beta  Beta
	count int
}

// induce gives the moments of a block that fails when so many of its units do.
func induce(ctx context.Context, parts []copies, failsAt int) (moments, error) {
	units := 0
	for _, part := range parts {
		units += part.count
	}
	if worksAt := units - failsAt + 1; worksAt < failsAt {
		// Counting the units that work is less work, and turns parallel into series.
		parts = slices.Clone(parts)
		for i := range parts {
			parts[i].beta = parts[i].beta.flipped()
		}
		m, err := induce(ctx, parts, worksAt)
		return m.flipped(), err
	}
	if failsAt > 1 {
		return vote(ctx, parts, failsAt)
	}
	var series product
	for _, part := range parts {
		if err := ctx.Err(); err != nil {
			return moments{}, err
		}
		series.timesCopies(part)
	}
	return series.moments(), nil
}

// vote follows two blocks built from the same parts, since E[R²] is the chance that both work.
// chances[i][j] is that of i failed units in one and j in the other, counted up to failsAt.
func vote(ctx context.Context, parts []copies, failsAt int) (moments, error) {
	chances := square(failsAt + 1)
	chances[0][0] = 1
	for _, part := range parts {
		added, next := part.pairedFailures(failsAt), square(failsAt+1)
		for i, row := range chances {
			if err := ctx.Err(); err != nil {
				return moments{}, err
			}
			for j, chance := range row {
				for k := 0; chance > 0 && k < len(added); k++ {
					into := next[min(i+k, failsAt)]
					for l, more := range added[k] {
						into[min(j+l, failsAt)] += chance * more
					}
				}
			}
		}
		chances = next
	}
	var neither, one float64
	for _, row := range chances[:failsAt] {
		one += row[failsAt]
		for _, chance := range row[:failsAt] {
			neither += chance
		}
	}
	both := chances[failsAt][failsAt]
	works, fails := neither+one, both+one
	if fails < works {
		return moments{works, fails, both/max(fails, tiny) - one/works}, nil
	}
	return moments{works, fails, neither/max(works, tiny) - one/fails}, nil
}

// pairedFailures is the joint distribution of the failures among two sets of the copies.
func (c copies) pairedFailures(most int) [][]float64 {
	n, a, b := c.count, c.beta.Successes, c.beta.Failures
	// sequence[k] is the log chance of one given order of k failures among all 2n units.
	sequence, choose := make([]float64, 2*n+1), make([]float64, n+1)
	for i := range 2 * n {
		sequence[0] -= math.Log1p(b / (a + float64(i)))
	}
	for k := range 2 * n {
		sequence[k+1] = sequence[k] + math.Log((b+float64(k))/(a+float64(2*n-k-1)))
	}
	for k := range n {
		choose[k+1] = choose[k] + math.Log(float64(n-k)/float64(k+1))
	}
	chances := square(min(n, most) + 1)
	for i := range n + 1 {
		for j := range n + 1 {
			chances[min(i, most)][min(j, most)] += math.Exp(choose[i] + choose[j] + sequence[i+j])
		}
	}
	return chances
}

func square(size int) [][]float64 {
	rows := make([][]float64, size)
	for i := range rows {
		rows[i] = make([]float64, size)
	}
	return rows
}

// momentsOf sums up values of H that count by their weights.
func momentsOf(hazards, weights []float64) moments {
	var total, works, fails, variance float64
	for i, h := range hazards {
		total += weights[i]
		works += weights[i] * math.Exp(-h)
		fails -= weights[i] * math.Expm1(-h)
	}
	works, fails = works/total, fails/total
	for i, h := range hazards {
		miss := math.Exp(-h) - works
		if fails < works {
			miss = math.Expm1(-h) + fails
		}
		variance += weights[i] / total * miss * miss
	}
	return moments{works, fails, variance / max(works*fails, tiny)}
}
