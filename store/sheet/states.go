package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"credence/store/sheet/internal/cell"
	"credence/store/sheet/internal/grid"
)

// fate is what a state code says of a row's units. Its values answer a TopicState question.
type fate string

const (
	failed   fate = "failed" // at the age, or within the row's interval if it has one
	foundBy  fate = "found-failed"
	survived fate = "survived"
	repaired fate = "repaired"
)

var stateWords = cell.Vocabulary(map[fate]string{
	failed: `f, fail, fails, failed, failure, failures, failed at, exact, exact failure, event, uncensored, not censored, observed, dead, died, death,
		broken, broke, fracture, fractured, defective, nok, not ok, ng, nio, ausfall, ausgefallen, defekt, bruch, défaillance, défaillant, panne, échec,
		fallo, falla, fallado, falha, guasto, отказ, 失效, 故障, 고장`,
	foundBy: `failed by, found failed, l, lc, left, left censored, i, ic, interval, interval censored, interval failure`,
	survived: `s, c, p, rc, survived, survive, survives, survivor, survival, surviving, suspended, suspend, suspension, suspensions, susp, sus,
		censored, censor, cens, right, right censored, pass, passed, success, ok, good, running, still running, working, operating, operational,
		in service, alive, intact, unfailed, not failed, no failure, no fail, did not fail, runout, removed, withdrawn, io, überlebt, zensiert,
		läuft, durchläufer, bestanden, intakt, kein ausfall, censuré, suspendu, survivant, censurado, suspendido, suspenso, sospeso, 删失, 打ち切り`,
	repaired: `repaired, kept running, total time`,
})

var yesOrNo = cell.Vocabulary(map[string]string{
	"yes": "yes, y, true, t, x, ja, j, wahr, oui, vrai, sí, sim, verdadero, verdadeiro, vero, waar, tak, prawda, sant, истина, да, 是",
	"no":  "no, n, false, nein, falsch, non, faux, não, falso, nee, onwaar, nie, fałsz, nej, falskt, ложь, нет, 否",
})

// StateSubject is the Subject of the TopicState question about a code.
func StateSubject(code string) string {
	if n := cell.ParseNumber(code); n.Valid() {
		return strconv.FormatFloat(n.Value(false), 'g', -1, 64)
	}
	if code == "" {
		return "empty"
	}
	return cmp.Or(cell.Squeeze(code), code)
}

func isStateWord(c grid.Cell) bool { return stateWords[cell.Squeeze(c.Text)] != "" }

func isLongStateWord(c grid.Cell) bool { return len(c.Text) > 5 && isStateWord(c) }

func isFlag(c grid.Cell) bool {
	code := StateSubject(c.Text)
	return code == "0" || code == "1" || yesOrNo[code] != ""
}

// stateReader gives the fate of each code in a column, and asks about those that it does not know.
type stateReader struct {
	table *Table
	role  Role
	codes map[string]bool // in the column's sample
	known map[string]fate // by the text of the cell
}

func (t *Table) newStateReader() *stateReader {
	r := &stateReader{table: t, role: Ignored, codes: map[string]bool{}, known: map[string]fate{}}
	for _, role := range []Role{State, FailedFlag, SurvivedFlag} {
		if t.has(role) {
			r.role = role
		}
	}
	// With no state column, a cause column says which units failed.
	if r.role == Ignored && t.has(Cause) && !t.has(Failures) && !t.has(Survivors) && !t.has(SurvivedAge) {
		r.role = Cause
	}
	for _, value := range t.column(r.role).values {
		r.codes[StateSubject(value.Text)] = true
	}
	return r
}

// read gives "" where the sheet has no states, or the row's code is still in question.
func (r *stateReader) read(row grid.Row) fate {
	if r.role == Ignored {
		return ""
	}
	text := r.table.cell(row, r.role).Text
	meaning, seen := r.known[text]
	if !seen {
		meaning = r.interpret(row, text)
		r.known[text] = meaning
	}
	return meaning
}

func (r *stateReader) interpret(row grid.Row, text string) fate {
	t, code := r.table, StateSubject(text)
	question := Question{
		Key:     Key{TopicState, code},
		Text:    fmt.Sprintf("In %s, what does %.40q mean?", t.place(row, r.role), text),
		Choices: []Choice{{string(failed), "Failed at that age"}, {string(foundBy), "Found failed at that age"}, {string(survived), "Still working at that age"}},
	}
	if text == "" {
		question.Text = fmt.Sprintf("In %s, what does an empty cell mean?", t.place(row, r.role))
	}
	if t.options.Answers[question.Key] != "" {
		return fate(t.ask(question))
	}
	// Beside T, an F is false; beside N, an S is sí.
	answer := yesOrNo[code]
	if code == "1" || code == "s" && r.codes["n"] {
		answer = "yes"
	} else if code == "0" || code == "f" && r.codes["t"] {
		answer = "no"
	}
	switch {
	case r.role == Cause && stateWords[code] == survived && len(code) > 1:
		return survived
	case r.role == Cause && !cell.Missing(text) && !noCause[code]:
		return failed
	case r.legend(code) != "":
		return r.legend(code)
	case answer != "" && (r.role == FailedFlag || r.role == SurvivedFlag):
		return failedIf((answer == "yes") == (r.role == FailedFlag))
	case (code == "0" || code == "1") && r.role == State && !r.codes["2"] && !r.codes["-1"]:
		return r.askFlag(code)
	case answer == "" && stateWords[code] != "":
		return stateWords[code]
	case code == "r" && (r.codes["l"] || r.codes["i"]):
		return survived
	}
	return fate(t.ask(question))
}

// noCause holds entries of a cause column that may well mean that the unit did not fail.
var noCause = cell.Vocabulary(map[bool]string{true: "0, s, c, no, end of test, test ended, eot, stopped, time out, no fault found, nff"})

func (r *stateReader) askFlag(code string) fate {
	t := r.table
	marksFailure := t.ask(Question{
		Key:     Key{Topic: TopicFlag},
		Text:    fmt.Sprintf("Column %s holds 0 or 1, and tools disagree on which of them means censored. Which marks a failure?", t.column(State).Label()),
		Choices: []Choice{{"1", "1 is a failure, 0 is a survivor"}, {"0", "0 is a failure, 1 is a survivor"}},
	})
	if marksFailure == "" {
		return ""
	}
	return failedIf(code == marksFailure)
}

var legendEntry = regexp.MustCompile(`\b([0-9])\s*[=:]\s*([\pL -]+)`)

// legend reads the meaning of a digit from a header such as "Status (1 = failed)".
func (r *stateReader) legend(code string) fate {
	var meaning fate
	for _, entry := range legendEntry.FindAllStringSubmatch(r.table.column(r.role).Header, -1) {
		stated := stateWords[cell.Squeeze(entry[2])]
		if answer := yesOrNo[cell.Squeeze(entry[2])]; answer != "" && r.table.column(r.role).headerHas("censored") {
			stated = failedIf(answer == "no")
		}
		if entry[1] == code {
			return stated
		}
		if pair := entry[1] + code; (pair == "01" || pair == "10") && slices.Contains([]fate{failed, survived}, stated) {
			meaning = failedIf(stated == survived)
		}
	}
	return meaning
}

func failedIf(condition bool) fate {
	if condition {
		return failed
	}
	return survived
}

// passFail is true of a column in the words of a pass/fail test.
func (r *stateReader) passFail() bool {
	return r.codes["pass"] || r.codes["passed"] || r.codes["p"] || strings.HasPrefix(cell.Key(r.table.column(r.role).Header), "pass")
}
