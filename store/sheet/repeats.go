package sheet

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"credence/domain/program"
)

// settleRepeats asks before anything is counted twice, and drops what is to be skipped.
func (t *Table) settleRepeats(timeline *program.Timeline, drafts []draft) []draft {
	type subject struct {
		kind program.EventType
		on   program.Path
		date program.Date
	}
	subjectOf := func(e *program.Event) subject {
		if t.Kind == TestLog { // two runs of a log may well end alike
			return subject{e.Type, e.On, e.Date}
		}
		return subject{kind: e.Type, on: e.On}
	}
	recorded := map[subject][]*program.Event{}
	var sameFile, sameData, sameFailures *program.Event
	for _, event := range timeline.Live() {
		recorded[subjectOf(event)] = append(recorded[subjectOf(event)], event)
		if strings.Contains(event.Note, t.digestMark()) {
			sameFile = event
		}
	}
	var fresh []draft
	contents := contents{&timeline.Program, map[*program.Event]content{}}
	for i := range drafts {
		d, repeated := &drafts[i].Event, false
		for _, earlier := range recorded[subjectOf(d)] {
			if contents.equal(earlier, d) {
				sameData, repeated = earlier, true
			} else if contents.holdsFailuresOf(d, earlier) {
				sameFailures = earlier
			}
		}
		if !repeated {
			fresh = append(fresh, drafts[i])
		}
	}

	question := Question{Key: Key{Topic: TopicRepeat}, Choices: []Choice{{"again", "These are other units or new estimates: import everything"}}}
	name := func(e *program.Event) string { return fmt.Sprintf("%s (%s, on %s)", e.ID, e.Date, e.On) }
	switch repeats := len(drafts) - len(fresh); {
	case repeats > 0 && len(fresh) > 0:
		question.Text = fmt.Sprintf("Of these %d events, %d are already recorded, such as %s.", len(drafts), repeats, name(sameData))
		question.Choices = append([]Choice{{"skip", "Import only those that are new"}}, question.Choices...)
	case sameFile != nil:
		question.Text = fmt.Sprintf("This file was already imported, as event %s. Importing it again would count it twice.", name(sameFile))
	case repeats > 0:
		question.Text = fmt.Sprintf("The same data are already recorded, as event %s. Importing them again would count them twice.", name(sameData))
	case sameFailures != nil:
		question.Text = fmt.Sprintf("These data hold every failure of event %s. If this is a later state of that test, retract that event first, or its units count twice.", name(sameFailures))
	default:
		return drafts
	}
	if t.ask(question) == "skip" {
		return fresh
	}
	return drafts
}

// content is the results of a test, whatever their order, units and causes.
type content map[fact][2]program.Count

// fact has its ages in single precision, so that a change of unit does not tell two apart.
type fact struct {
	state      program.State
	age, after float32
}

type contents struct {
	program *program.Program
	known   map[*program.Event]content
}

func (c contents) age(age *program.Age) float32 {
	value, _ := c.program.InTimeUnits(*cmp.Or(age, &c.program.Ages[0]))
	return float32(value)
}

func (c contents) of(event *program.Event) content {
	if c.known[event] == nil {
		facts := content{}
		for _, r := range event.Results {
			key := fact{r.State, c.age(r.Age), c.age(cmp.Or(r.After, &program.Age{}))}
			if units := *cmp.Or(r.Count, new(program.Count(1))); units > 0 {
				facts[key] = [2]program.Count{facts[key][0] + units, facts[key][1] + *cmp.Or(r.Failures, new(program.Count))}
			}
		}
		c.known[event] = facts
	}
	return c.known[event]
}

func (c contents) equal(a, b *program.Event) bool {
	switch a.Type {
	case program.EventTest:
		return maps.Equal(c.of(a), c.of(b))
	case program.EventEstimate:
		return a.Range != nil && b.Range != nil && *a.Range == *b.Range && strings.EqualFold(a.Expert, b.Expert) && c.age(a.Age) == c.age(b.Age)
	}
	return false
}

// holdsFailuresOf is true where a test has all the exact failures of an earlier one, as a running log does.
func (c contents) holdsFailuresOf(later, earlier *program.Event) bool {
	exact := slices.DeleteFunc(slices.Collect(maps.Keys(c.of(earlier))), func(f fact) bool { return f.state != program.FailedAt })
	return len(exact) > 0 && all(exact, func(f fact) bool { return c.of(later)[f][0] >= c.of(earlier)[f][0] })
}
