package program

import "slices"

// EventID names an event. It is unique in its program.
type EventID string

// EventType says what happened.
type EventType string

// The types of event.
const (
	EventEstimate    EventType = "estimate"
	EventTest        EventType = "test"
	EventInspection  EventType = "inspection"
	EventFix         EventType = "fix"
	EventRedesign    EventType = "redesign"
	EventAddBlock    EventType = "add_block"
	EventRemoveBlock EventType = "remove_block"
	EventEditBlock   EventType = "edit_block"
	EventAddMode     EventType = "add_mode"
	EventRemoveMode  EventType = "remove_mode"
	EventEditMode    EventType = "edit_mode"
	EventTarget      EventType = "target"
	EventRetract     EventType = "retract"
)

// EventTypes lists every type.
func EventTypes() []EventType {
	return []EventType{
		EventEstimate, EventTest, EventInspection, EventFix, EventRedesign, EventAddBlock, EventRemoveBlock,
		EventEditBlock, EventAddMode, EventRemoveMode, EventEditMode, EventTarget, EventRetract,
	}
}

// Event is one entry of the log. A nil field was left out and takes its default.
type Event struct {
	ID     EventID   `json:"id,omitempty"`
	Date   Date      `json:"date"`
	Type   EventType `json:"type"`
	On     Path      `json:"on,omitempty"`
	Title  string    `json:"title,omitempty"`
	Source string    `json:"source,omitempty"`
	By     string    `json:"by,omitempty"`
	Note   string    `json:"note,omitempty"`
	Batch  string    `json:"batch,omitempty"`
	// Corrects takes an earlier event out for good, and stands in its place.
	Corrects EventID `json:"corrects,omitempty"`
	// Reason says why it was corrected.
	Reason string `json:"reason,omitempty"`

	// An estimate.
	Expert     string      `json:"expert,omitempty"`
	Weight     *float64    `json:"weight,omitempty"`
	Reconciled bool        `json:"reconciled,omitempty"`
	Age        *Age        `json:"age,omitempty"`
	Range      *Range      `json:"range,omitempty"`
	Beta       *[2]float64 `json:"beta,omitempty"`
	Gamma      *[2]float64 `json:"gamma,omitempty"`

	// A test. An inspection may have a Relevance too.
	Results      []Result `json:"results,omitempty"`
	Covers       []Path   `json:"covers,omitempty"`
	Acceleration *float64 `json:"acceleration,omitempty"`
	Relevance    *float64 `json:"relevance,omitempty"`

	// An inspection.
	Parts     *Count `json:"parts,omitempty"`
	Defective *Count `json:"defective,omitempty"`

	// A fix. Answers lists the events whose failures a fix or redesign responds to.
	Factor  *Uncertain `json:"factor,omitempty"`
	Answers []EventID  `json:"answers,omitempty"`

	// What add_block, add_mode, edit_block or edit_mode, and target bring.
	Block  *Block  `json:"block,omitempty"`
	Mode   *Mode   `json:"mode,omitempty"`
	Edit   *Edit   `json:"edit,omitzero"`
	Target *Target `json:"target,omitempty"`

	// Event is the one that a retract takes out.
	Event EventID `json:"event,omitempty"`
}

// Edit lists the properties of a block or mode that change. Parent moves it.
// The item keeps its estimates and evidence.
type Edit struct {
	Name     *string    `json:"name,omitzero"`
	Parent   BlockID    `json:"parent,omitempty"`
	Kind     BlockKind  `json:"kind,omitempty"`
	K        *Count     `json:"k,omitempty"`
	Quantity *Count     `json:"quantity,omitempty"`
	Slope    *Uncertain `json:"slope,omitempty"`
	Rate     *float64   `json:"rate,omitempty"`
}

// State is how the units of one row of a test ended.
type State string

// The states of a row.
const (
	Survived State = "survived"
	FailedAt State = "failed_at"
	FailedBy State = "failed_by"
	Repaired State = "repaired"
)

// Result is one row of a test, as it is written down.
type Result struct {
	State    State  `json:"state"`
	Age      *Age   `json:"age,omitempty"`
	Count    *Count `json:"count,omitempty"`
	After    *Age   `json:"after,omitempty"`
	Cause    Path   `json:"cause,omitempty"`
	Failures *Count `json:"failures,omitempty"`
}

// Tally counts a test's units and failures, or an inspection's parts and defects.
func (e *Event) Tally() (units, failures Count) {
	units, failures = valueOr(e.Parts, 0), valueOr(e.Defective, 0)
	for _, result := range e.Results {
		count := valueOr(result.Count, 1)
		units += count
		failures += valueOr(result.Failures, 0)
		if result.State == FailedAt || result.State == FailedBy {
			failures += count
		}
	}
	return units, failures
}

// checkShape checks what does not depend on the state of the program.
func (e *Event) checkShape() error {
	if !slices.Contains(EventTypes(), e.Type) {
		return faultf("type", "unknown type %.40q; use one of %v", e.Type, EventTypes())
	}
	if err := firstFault(
		checkID("id", string(e.ID)),
		checkDate("date", e.Date),
		checkText("title", e.Title, MaxNameLength),
		checkText("source", e.Source, MaxNameLength),
		checkText("by", e.By, MaxNameLength),
		checkText("batch", e.Batch, MaxNameLength),
		checkText("expert", e.Expert, MaxNameLength),
		checkText("note", e.Note, MaxNoteLength),
		checkText("reason", e.Reason, MaxNoteLength),
	); err != nil {
		return err
	}
	is := func(types ...EventType) bool { return slices.Contains(types, e.Type) }
	for _, field := range []struct {
		name                    string
		given, allowed, needful bool
	}{
		{"on", e.On != "", !is(EventTarget, EventRetract), true},
		{"corrects", e.Corrects != "", !is(EventRetract), false},
		{"expert", e.Expert != "", is(EventEstimate), !e.Reconciled},
		{"weight", e.Weight != nil, is(EventEstimate), false},
		{"reconciled", e.Reconciled, is(EventEstimate), false},
		{"age", e.Age != nil, is(EventEstimate), false},
		{"range", e.Range != nil, is(EventEstimate), false},
		{"beta", e.Beta != nil, is(EventEstimate), false},
		{"gamma", e.Gamma != nil, is(EventEstimate), false},
		{"results", len(e.Results) > 0, is(EventTest), true},
		{"covers", e.Covers != nil, is(EventTest), false},
		{"acceleration", e.Acceleration != nil, is(EventTest), false},
		{"relevance", e.Relevance != nil, is(EventTest, EventInspection), false},
		{"parts", e.Parts != nil, is(EventInspection), true},
		{"defective", e.Defective != nil, is(EventInspection), true},
		{"factor", e.Factor != nil, is(EventFix), true},
		{"answers", len(e.Answers) > 0, is(EventFix, EventRedesign), false},
		{"block", e.Block != nil, is(EventAddBlock), true},
		{"mode", e.Mode != nil, is(EventAddMode), true},
		{"edit", e.Edit != nil, is(EventEditBlock, EventEditMode), true},
		{"target", e.Target != nil, is(EventTarget), true},
		{"event", e.Event != "", is(EventRetract), true},
	} {
		if field.given && !field.allowed {
			return faultf(field.name, "does not belong to an event of type %s", e.Type)
		}
		if !field.given && field.allowed && field.needful {
			return faultf(field.name, "is required")
		}
	}
	return nil
}
