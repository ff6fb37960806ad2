package views

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"credence/domain/elicitation"
	"credence/domain/estimate"
	"credence/domain/program"
	"credence/store"
	"credence/views/format"
)

var iptv = estimate.Scale{Unit: estimate.IPTV}

// RoundPath is the address of a round's page; rest is "" or starts with "/".
func RoundPath(round store.Round, rest string) string {
	return ProgramPath(round.ProgramID, "/rounds/"+strconv.FormatInt(round.ID, 10)+rest)
}

// WeightField names the field of an expert's weight.
func WeightField(expertID int64) string { return "weight" + strconv.FormatInt(expertID, 10) }

// RoundStatus is a round and how far its experts have come.
type RoundStatus struct {
	Round store.Round
	Panel []store.Panelist
	Today program.Date
}

func (r RoundStatus) finished(p store.Panelist) bool {
	return p.Answered+p.Skipped == len(r.Round.Questions)
}

func (r RoundStatus) finishedCount() int {
	return len(slices.DeleteFunc(slices.Clone(r.Panel), func(p store.Panelist) bool { return !r.finished(p) }))
}

func (r RoundStatus) badge() (Tone, string) {
	switch state := r.Round.State; {
	case state == store.RoundOpen && r.finishedCount() == len(r.Panel):
		return Good, "Ready to close"
	case state == store.RoundOpen && r.Round.Due < r.Today:
		return Bad, "Overdue"
	case state == store.RoundOpen:
		return Info, "Open"
	case state == store.RoundClosed:
		return Warn, "To review"
	case state == store.RoundRecorded:
		return Neutral, "Recorded"
	}
	return Neutral, "Abandoned"
}

func (r RoundStatus) progress(p store.Panelist) string {
	if p.Answered+p.Skipped+p.Drafts == 0 {
		return "Not started"
	}
	text := fmt.Sprintf("Answered %d of %d", p.Answered, len(r.Round.Questions))
	if p.Skipped > 0 {
		text += fmt.Sprintf(", skipped %d", p.Skipped)
	}
	if p.Drafts > 0 {
		text += ", " + format.Plural(p.Drafts, "draft", "drafts")
	}
	return text
}

func (r RoundStatus) closingQuestion() string {
	if waiting := len(r.Panel) - r.finishedCount(); waiting > 0 {
		return format.Plural(waiting, "expert has", "experts have") + " not finished, and drafts do not count. Close the round anyway?"
	}
	return ""
}

func linkState(p store.Panelist) string {
	if p.LinkExpiresAt.IsZero() {
		return "no working link"
	}
	return "link works until " + format.Date(p.LinkExpiresAt)
}

// RoundReview is a round that is no longer open.
type RoundReview struct {
	RoundStatus
	*elicitation.Review
	// Proposed is the program with the round's batch, which has so many Events, on a log of length Seen.
	Proposed     *program.Timeline
	Events, Seen int
	// Refusal says why the batch cannot be recorded.
	Refusal string
	// Step is the one that a recorded round made, or nil.
	Step *program.Step
}

func (r RoundReview) scale(item *elicitation.Item) estimate.Scale {
	return r.Proposed.Program.Scale(item.Unit(), r.Age)
}

func (r RoundReview) questionPath(item *elicitation.Item) string {
	return RoundPath(r.Round, "/questions/"+strconv.Itoa(item.Index+1))
}

func (r RoundReview) leftOut() int {
	return len(slices.DeleteFunc(slices.Clone(r.Ranked), func(d elicitation.Disagreement) bool { return d.LeftOut == "" }))
}

const questionsOnAPage = 20

// page gives the questions on the page that the query asks for.
func (r RoundReview) page(query url.Values) (shown []elicitation.Disagreement, page, pages int) {
	pages = (len(r.Ranked) + questionsOnAPage - 1) / questionsOnAPage
	page, _ = strconv.Atoi(query.Get("page"))
	page = max(1, min(page, pages))
	return r.Ranked[(page-1)*questionsOnAPage : min(page*questionsOnAPage, len(r.Ranked))], page, pages
}

func ratioText(d elicitation.Disagreement) string {
	if len(d.Voices) < 2 {
		return format.Missing
	}
	return "× " + format.Significant(d.Ratio, 2)
}

func effectText(d elicitation.Disagreement) string {
	if len(d.Voices) < 2 || d.LeftOut != "" {
		return format.Missing
	}
	return valueText(iptv, d.Effect())
}

func outcomeBadge(item *elicitation.Item) (Tone, string) {
	switch {
	case item.LeftOut != "":
		return Warn, "Left out"
	case item.Agreed != nil:
		return Good, "Reconciled"
	case len(item.Pool) == 1:
		return Neutral, "One answer"
	case slices.ContainsFunc(item.Voices, func(v elicitation.Voice) bool { return v.Weight != item.Voices[0].Weight }):
		return Info, "Weighted pool"
	}
	return Neutral, "Equal pool"
}

func (r RoundReview) shapeOptions(item *elicitation.Item) []Option {
	var options []Option
	for _, voice := range item.Voices {
		if voice.Shape != nil && item.Mode() != nil {
			options = append(options, Option{strconv.FormatInt(voice.Expert.ID, 10), "Take that of " + voice.Expert.Name, shapeText(&r.Proposed.Program, *voice.Shape)})
		}
	}
	if options == nil {
		return nil
	}
	keep := Option{"keep", "Keep it as it is", ModeLabel(item.Mode().Mode)}
	return append([]Option{{"pool", "Pool what the experts said", "Their weighted middle."}, keep}, options...)
}

func bottomUp(total elicitation.Total) elicitation.Percentiles {
	return elicitation.Percentiles{Best: total.BottomUp.Hazard(0.05), Likely: total.BottomUp.Hazard(0.5), Worst: total.BottomUp.Hazard(0.95)}
}

// totalText compares the two ways to a block's figure.
func totalText(total elicitation.Total) string {
	whole := elicitation.PercentilesOf(total.Whole)
	text := "As a whole it is put at " + percentilesText(iptv, whole) + " IPTV. "
	if total.BottomUp == nil {
		return text + "Its modes cannot be added up until each has an estimate."
	}
	sum := bottomUp(total)
	text += "Its modes add up to " + percentilesText(iptv, sum) + ". "
	switch {
	case whole.Likely > sum.Worst:
		return text + "The whole looks worse than its parts: is a failure mode or an interface missing from the diagram?"
	case whole.Likely < sum.Best:
		return text + "The whole looks better than its parts: was something overlooked in it, or counted twice among them?"
	}
	return text + "The two agree."
}

// Sitting is an expert at their link.
type Sitting struct {
	store.Questionnaire
	// Base is the path of the link.
	Base    string
	Program *program.Program
	// Age is the round's in time units, and Index is that of the question at hand.
	Age   float64
	Index int
}

// Question is the one at hand.
func (s Sitting) Question() elicitation.Question { return s.Round.Questions[s.Index] }

// URL is the page of a question.
func (s Sitting) URL(index int) string { return s.Base + "/" + strconv.Itoa(index+1) }

// NextURL is the next question that is still to do, or else the overview.
func (s Sitting) NextURL() string {
	if next := s.toDo(s.Index + 1); next >= 0 {
		return s.URL(next)
	}
	return s.Base
}

func (s Sitting) toDo(from int) int {
	for i := from; i < len(s.Responses); i++ {
		if r := s.Responses[i]; !r.Skipped && (r.Answer == nil || r.Unsent) {
			return i
		}
	}
	return -1
}

func (s Sitting) started() bool {
	return slices.ContainsFunc(s.Responses, func(r store.Response) bool { return r.Typed != "" || r.Skipped })
}

func responseBadge(r store.Response) (Tone, string) {
	switch {
	case r.Skipped:
		return Neutral, "Skipped"
	case r.Answer != nil && r.Unsent:
		return Warn, "Change not saved"
	case r.Answer != nil:
		return Good, "Answered"
	case r.Unsent:
		return Warn, "Draft"
	}
	return Info, "To do"
}
