package preview

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"credence/domain/program"
)

// Twin is a recorded event that a new one would count a second time.
type Twin struct {
	Event *program.Event
	// Continued is set where the new event is no copy, but seems to be the same test run further.
	Continued bool
}

// sameOccasion is how far apart two entries of one thing are taken to be dated.
const sameOccasion = 31 * 24 * time.Hour

// findTwin returns the last such event, or nil.
func findTwin(t *program.Timeline, event *program.Event) *Twin {
	p := &t.Program
	if t.Event(event.Corrects) != nil && findCopy(p, []*program.Event{t.Event(event.Corrects)}, event) != nil {
		return nil // what it says was already there, and any twin was accepted then
	}
	others := slices.DeleteFunc(t.Live(), func(other *program.Event) bool { return other.Type != event.Type || other.ID == event.Corrects })
	slices.Reverse(others)
	if other := findCopy(p, others, event); other != nil {
		return &Twin{Event: other}
	}
	results := resultsOf(p, event)
	for _, other := range others {
		if event.Type == program.EventTest && other.On == event.On && sameCoverage(other, event) && continues(event, results, other, resultsOf(p, other)) {
			return &Twin{Event: other, Continued: true}
		}
	}
	return nil
}

func findCopy(p *program.Program, others []*program.Event, event *program.Event) *program.Event {
	results := resultsOf(p, event)
	exact := len(results.exactFailures())
	for _, other := range others {
		same := other.On == event.On
		switch event.Type {
		case program.EventTest:
			// Exact ages do not recur by chance, so they give away a copy of any date or block.
			same = (exact > 1 || same && (exact > 0 || sameCoverage(other, event) && oneOccasion(other, event))) && maps.Equal(results, resultsOf(p, other))
		case program.EventInspection:
			same = same && *other.Parts == *event.Parts && *other.Defective == *event.Defective && oneOccasion(other, event)
		case program.EventFix:
			same = same && (sameTitle(other, event) || reflect.DeepEqual(other.Factor, event.Factor) && oneOccasion(other, event))
		case program.EventRedesign:
			same = same && (sameTitle(other, event) || oneOccasion(other, event))
		case program.EventEstimate:
			same = same && strings.EqualFold(other.Expert, event.Expert) && other.Date == event.Date && sameEstimate(p, other, event)
		default:
			same = false
		}
		if same {
			return other
		}
	}
	return nil
}

// oneOccasion tells a second entry from routine work, which often ends alike. Titles that differ
// speak for two occasions, unless the day is the same.
func oneOccasion(a, b *program.Event) bool {
	near := a.Date.Time().Sub(b.Date.Time()).Abs() <= sameOccasion
	return a.Date == b.Date || near && (a.Title == "" || b.Title == "" || sameTitle(a, b))
}

func sameTitle(a, b *program.Event) bool {
	return a.Title != "" && strings.EqualFold(strings.TrimSpace(a.Title), strings.TrimSpace(b.Title))
}

func sameCoverage(a, b *program.Event) bool {
	return slices.Equal(slices.Sorted(slices.Values(a.Covers)), slices.Sorted(slices.Values(b.Covers)))
}

func sameEstimate(p *program.Program, a, b *program.Event) bool {
	figures := func(e *program.Event) program.Event {
		return program.Event{Range: e.Range, Beta: e.Beta, Gamma: e.Gamma, Weight: e.Weight, Reconciled: e.Reconciled}
	}
	return ageOf(p, a.Age) == ageOf(p, b.Age) && reflect.DeepEqual(figures(a), figures(b))
}

// continues reports whether a test holds every exact failure of an earlier one, or has its title
// and its number of units and has run longer.
func continues(event *program.Event, now results, earlier *program.Event, then results) bool {
	exact := then.exactFailures()
	// One round age can recur by chance, so it needs the same units or title behind it.
	units, _ := event.Tally()
	earlierUnits, _ := earlier.Tally()
	if len(exact) > 1 || len(exact) == 1 && (units == earlierUnits || sameTitle(event, earlier)) {
		return !slices.ContainsFunc(exact, func(o outcome) bool { return now[o].units < then[o].units })
	}
	return sameTitle(event, earlier) && units == earlierUnits && now.longest() > then.longest()
}

// results are those of a test, whatever the order, the units and the causes of its rows.
type results map[outcome]tally

// outcome has its ages in single precision, so that a change of unit does not tell two apart.
type outcome struct {
	state      program.State
	age, after float32
}

type tally struct{ units, repairs program.Count }

func ageOf(p *program.Program, age *program.Age) float32 {
	value, _ := p.InTimeUnits(*cmp.Or(age, &p.Ages[0])) // the replay has checked the unit
	return float32(value)
}

func resultsOf(p *program.Program, event *program.Event) results {
	all := results{}
	for _, row := range event.Results {
		key := outcome{row.State, ageOf(p, row.Age), ageOf(p, cmp.Or(row.After, &program.Age{}))}
		if units := *cmp.Or(row.Count, new(program.Count(1))); units > 0 {
			all[key] = tally{all[key].units + units, all[key].repairs + *cmp.Or(row.Failures, new(program.Count))}
		}
	}
	return all
}

func (r results) exactFailures() []outcome {
	return slices.DeleteFunc(slices.Collect(maps.Keys(r)), func(o outcome) bool { return o.state != program.FailedAt })
}

func (r results) longest() (age float32) {
	for o := range r {
		age = max(age, o.age)
	}
	return age
}
