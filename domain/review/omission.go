package review

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"credence/domain/inference"
	"credence/domain/internal/parallel"
	"credence/domain/program"
)

// mostOmissions bounds how many times a program is solved again for one list.
func mostOmissions(model *program.Model) int {
	return min(max(2400/max(len(model.Root.AllModes()), 1), 2), 16)
}

// ExpertOmission is the system without one expert.
type ExpertOmission struct {
	Expert    string
	Estimates int // in force
	// Sole are the modes that nobody else has estimated. Without the expert they would have no
	// estimate, and the system no figure, so Reading keeps these and leaves out the others.
	Sole []program.Path
	// Reading is nil if there are no others, or if Skipped.
	Reading *Reading
	// Skipped marks an expert past the bound on the work.
	Skipped bool
}

func sameExpert(event *program.Event, name string) bool {
	return event.Type == program.EventEstimate && !event.Reconciled && strings.EqualFold(strings.TrimSpace(event.Expert), strings.TrimSpace(name))
}

// WithoutEachExpert leaves out each expert in turn, those with most estimates first. A reconciled
// estimate is the team's, and stays.
func (s Subject) WithoutEachExpert(ctx context.Context) ([]ExpertOmission, error) {
	model := s.model()
	var experts []ExpertOmission
	for _, opinion := range Opinions(model) {
		if opinion.Event.Reconciled {
			continue
		}
		i := slices.IndexFunc(experts, func(e ExpertOmission) bool { return sameExpert(opinion.Event, e.Expert) })
		if i < 0 {
			i, experts = len(experts), append(experts, ExpertOmission{Expert: opinion.Event.Expert})
		}
		experts[i].Estimates++
	}
	slices.SortStableFunc(experts, func(a, b ExpertOmission) int { return cmp.Compare(b.Estimates, a.Estimates) })
	modes, sole, left := model.Root.AllModes(), soleEstimates(model), mostOmissions(model)
	for i := range experts {
		e := &experts[i]
		for _, mode := range modes {
			if prior := model.Prior(mode.Parameter); len(prior) == 1 && sameExpert(prior[0].Event, e.Expert) {
				e.Sole = append(e.Sole, mode.Path)
			}
		}
		if len(e.Sole) == e.Estimates {
			continue
		}
		if e.Skipped = left == 0; e.Skipped {
			continue
		}
		left--
		var err error
		if e.Reading, err = s.readWithout(ctx, func(event program.Event) bool { return sameExpert(&event, e.Expert) && !sole[event.ID] }); err != nil {
			return nil, err
		}
	}
	return experts, nil
}

// soleEstimates includes those of earlier designs, without which their tests could not count.
func soleEstimates(model *program.Model) map[program.EventID]bool {
	modes, sole := model.Root.AllModes(), map[program.EventID]bool{}
	for _, trial := range model.Trials {
		modes = append(modes, trial.Block.AllModes()...)
	}
	for _, mode := range modes {
		if prior := model.Prior(mode.Parameter); len(prior) == 1 {
			sole[prior[0].Event.ID] = true
		}
	}
	return sole
}

// TestOmission is the system without one test or inspection.
type TestOmission struct {
	Event   *program.Event
	Reading Reading
}

// WithoutEachTest leaves out each test and inspection in turn, or in a long program those that
// pull hardest on the system. The largest change comes first.
func (s Subject) WithoutEachTest(ctx context.Context) ([]TestOmission, error) {
	return s.withoutTests(ctx, mostOmissions(s.model()))
}

// WithoutWeightiestTest is WithoutEachTest for a reader who wants only its first. In a large program it
// tries just the test that pulls hardest.
func (s Subject) WithoutWeightiestTest(ctx context.Context) ([]TestOmission, error) {
	if isLarge(s.model()) {
		return s.withoutTests(ctx, 1)
	}
	return s.WithoutEachTest(ctx)
}

func (s Subject) withoutTests(ctx context.Context, most int) ([]TestOmission, error) {
	posterior, err := s.Engine.Solve(ctx, s.model())
	if err != nil {
		return nil, err
	}
	hazards, ok := posterior.At(s.Age).Hazards(s.model().Root)
	if !ok {
		return nil, errNoFigure
	}
	events, err := mostInfluential(ctx, s.model(), posterior, hazards)
	if err != nil {
		return nil, err
	}
	var omissions []TestOmission
	for _, event := range events[:min(len(events), most)] {
		reading := s.reweightedWithout(posterior, event)
		if reading == nil {
			reading, err = s.read(ctx, s.model().Apart(event.ID))
		}
		if err != nil || reading == nil {
			return nil, cmp.Or(err, errNoFigure)
		}
		omissions = append(omissions, TestOmission{event, *reading})
	}
	whole := inference.Describe(s.Age, hazards)
	slices.SortStableFunc(omissions, func(a, b TestOmission) int {
		return cmp.Compare(math.Abs(Shift(&whole, &b.Reading.Figure)), math.Abs(Shift(&whole, &a.Reading.Figure)))
	})
	return omissions, nil
}

// mostInfluential ranks evidence by the covariance of its log likelihood with the system's ln H,
// which is the rate at which the mean moves as its weight is lowered, and with the square of that,
// since a test that agrees with the rest still narrows the figure.
func mostInfluential(ctx context.Context, model *program.Model, posterior *inference.Posterior, hazards []float64) ([]*program.Event, error) {
	scores, squares := make([]float64, len(hazards)), make([]float64, len(hazards))
	for i, h := range hazards {
		scores[i] = math.Log(max(h, 1e-300))
	}
	mean, deviation := stat.MeanStdDev(scores, nil)
	for i := range scores {
		scores[i] = (scores[i] - mean) / deviation
		squares[i] = scores[i] * scores[i]
	}
	var events []*program.Event
	pulls := map[*program.Event]float64{}
	pullOf := func(logLikelihood []float64) float64 {
		if logLikelihood == nil {
			return 0
		}
		return math.Abs(stat.Covariance(logLikelihood, scores, nil)) + math.Abs(stat.Covariance(logLikelihood, squares, nil))/2
	}
	ofTrials := make([]float64, len(model.Trials))
	err := parallel.Do(ctx, len(ofTrials), func(i int) {
		logLikelihood, _ := posterior.LogLikelihood(model.Trials[i])
		ofTrials[i] = pullOf(logLikelihood)
	})
	if err != nil {
		return nil, err
	}
	for i, trial := range model.Trials {
		events, pulls[trial.Event] = append(events, trial.Event), ofTrials[i]
	}
	for _, inspection := range model.Inspections {
		values, _ := posterior.Sizes(inspection.Mode)
		for i, h := range values {
			values[i] = inspection.Relevance * (inspection.Defective*math.Log(max(-math.Expm1(-h), 1e-300)) - (inspection.Parts-inspection.Defective)*h)
		}
		events, pulls[inspection.Event] = append(events, inspection.Event), pullOf(values)
	}
	slices.SortStableFunc(events, func(a, b *program.Event) int { return cmp.Compare(pulls[b], pulls[a]) })
	return events, nil
}
