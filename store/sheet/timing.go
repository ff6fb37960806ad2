package sheet

import "credence/domain/lifedata"

// timing is when the failures of a row happened. Its values answer the TopicTiming question.
type timing string

const (
	atAge        timing = "at"
	byAge        timing = "by"
	sinceLastRow timing = "between"
)

// settleTiming asks when failures happened, in the layouts that leave it open.
func (r *lifeReader) settleTiming() timing {
	question := Question{
		Key:  Key{Topic: TopicTiming},
		Text: "When did the failures in a row happen?",
		Choices: []Choice{
			{string(atAge), "At that age"},
			{string(byAge), "Some time before that age; each row has its own units"},
		},
	}
	counted := (r.has(Failures) || r.has(Survivors)) && !r.states.codes["repaired"]
	inspected := r.column(Age).headerHas("inspect readout check failedby found") && !r.has(After)
	if r.Kind == LifeData && r.has(Failures) {
		question.Choices = append(question.Choices, Choice{string(sinceLastRow), "Since the row before; the rows are inspections of the same units"})
	}
	switch {
	case r.summed:
		return atAge
	case !r.has(Age) && r.Kind == TestLog:
		return byAge
	case counted && r.Kind == LifeData && r.mayBeSameUnits(), inspected:
	case counted && (r.has(Count) || r.Kind == TestLog):
		question.Guess = string(byAge)
	case r.Kind == TestLog && r.states.passFail():
	case counted && !r.has(After):
		question.Guess = string(atAge)
	case r.options.Answers[question.Key] == "":
		return atAge
	}
	return timing(r.ask(question))
}

// mayBeSameUnits is true where the ages rise and the number of units stays level or falls, as in a life table.
func (r *lifeReader) mayBeSameUnits() bool {
	if !r.has(Count) || !r.has(Failures) || len(r.rows) < 2 {
		return false
	}
	value := func(i int, role Role) float64 { return r.guessNumber(r.rows[i], role) }
	for i := 1; i < len(r.rows); i++ {
		if value(i, Age) <= value(i-1, Age) || value(i, Count) > value(i-1, Count) {
			return false
		}
	}
	return true
}

// chainInspections reads the rows as looks at one group. Each row's failures fall since the look
// before, and units that leave the count without failing survived to the last look that they had.
func (r *lifeReader) chainInspections() {
	if r.problems.Total > 0 {
		return
	}
	ages, gone := make([]life, len(r.rows)), make([]int, len(r.rows))
	for i := range r.rows {
		if ages[i], _ = r.interval(i); i > 0 && ages[i].Age <= ages[i-1].Age {
			r.problemf(r.rows[i].Number, Age, "inspections of the same units must be in order of age")
			return
		}
	}
	for i := range r.lives {
		l := &r.lives[i]
		if gone[l.row] += l.Count; l.State == lifedata.FailedBy && l.After == 0 && l.row > 0 {
			l.After = ages[l.row-1].Age
		}
	}
	size, sized := r.whole(r.rows[0], Count)
	if !sized {
		return
	}
	left := size
	for i := range r.rows {
		left -= gone[i]
		next := 0
		if i+1 < len(r.rows) {
			// A count that repeats the first is the size of the group, not the number still at risk.
			if next, sized = r.whole(r.rows[i+1], Count); !sized || next == size {
				next = left
			}
		}
		if left < max(next, 0) {
			r.problemf(r.rows[i].Number, Count, "more units fail or go on than were left of the %d that started", size)
			return
		}
		r.add(ages[i], lifedata.Survived, left-next)
		left = next
	}
}
