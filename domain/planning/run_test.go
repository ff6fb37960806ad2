package planning

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
)

// run answers a line such as "success-run units=21 confidence=0.9". A later field replaces an earlier one.
func run(t *testing.T, line string) (Result, error) {
	t.Helper()
	parts := strings.Fields(line)
	method, ok := Find(parts[0])
	if !ok {
		t.Fatalf("no method %q", parts[0])
	}
	in := Inputs{}
	for _, part := range parts[1:] {
		name, text, _ := strings.Cut(part, "=")
		in[name] = text
	}
	return method.Run(in)
}

// answer is a result, read through its JSON as a script would.
type answer struct {
	Report
	t    *testing.T
	line string
	json json.RawMessage
}

func solve(t *testing.T, format string, args ...any) answer {
	t.Helper()
	line := fmt.Sprintf(format, args...)
	result, err := run(t, line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	encoded, err := json.Marshal(result)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return answer{result.Explain(), t, line, encoded}
}

func (a answer) raw(path string) string {
	at := a.json
	for key := range strings.SplitSeq(path, ".") {
		var list []json.RawMessage
		var object map[string]json.RawMessage
		if i, err := strconv.Atoi(key); err == nil && json.Unmarshal(at, &list) == nil && i < len(list) {
			at = list[i]
		} else if json.Unmarshal(at, &object) == nil {
			at = object[key]
		} else {
			return ""
		}
	}
	return string(at)
}

func (a answer) near(path string, want, slack float64) answer {
	a.t.Helper()
	if got, err := strconv.ParseFloat(a.raw(path), 64); err != nil || math.Abs(got-want) > slack {
		a.t.Errorf("%s: %s is %s, want %g ± %g", a.line, path, a.raw(path), want, slack)
	}
	return a
}

// digits checks a figure against a reference of six significant digits.
func (a answer) digits(path string, want float64) answer {
	a.t.Helper()
	return a.near(path, want, 1e-5*math.Abs(want))
}

func (a answer) is(path, want string) answer {
	a.t.Helper()
	if got := a.raw(path); got != want {
		a.t.Errorf("%s: %s is %s, want %s", a.line, path, got, want)
	}
	return a
}

func (a answer) says(want string) answer {
	a.t.Helper()
	if text := a.Answer + " " + strings.Join(a.Cautions, " "); !strings.Contains(text, want) {
		a.t.Errorf("%s: says %q, want %q in it", a.line, text, want)
	}
	return a
}

func (a answer) plans(want Test) {
	a.t.Helper()
	if a.Test == nil || a.Test.Units != want.Units || a.Test.Failures != want.Failures || math.Abs(a.Test.Age-want.Age) > 0.01 {
		a.t.Errorf("%s: plans %+v, want %+v", a.line, a.Test, want)
	}
}
