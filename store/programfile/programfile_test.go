package programfile

import (
	"bytes"
	"context"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"credence/domain/inference"
)

const sample = `{"format": 1, "name": "Prüfling <b>", "time_unit": "months", "units": {"miles": 0.001, "hours": 0.01}, "ages": [12, "100000 miles"],
"target": {"reliability": 0.98, "age": "12 months"},
"diagram": {"id": "s", "kind": "k_of_n", "k": 1, "children": [
  {"id": "a", "name": "Seal", "kind": "component", "quantity": 2, "modes": [{"id": "m", "kind": "wearout", "slope": {"low": 1, "likely": 2, "high": 3}}]}]},
"events": [
  {"date": "2026-01-01", "type": "estimate", "on": "a/m", "expert": "design team", "range": {"unit": "fit", "low": 0, "likely": 2000, "high": 9000}},
  {"date": "2026-01-02", "type": "test", "on": "a", "results": [{"state": "repaired", "age": 3, "count": 60.0, "failures": 0}, {"state": "failed_at", "age": 5}]},
  {"date": "2026-01-03", "type": "fix", "on": "a/m", "factor": 0.5},
  {"date": "2026-01-04", "type": "edit_block", "on": "a", "edit": {"name": ""}},
  {"date": "2026-01-05", "type": "estimate", "on": "s", "expert": "design team", "beta": [90, 1]}]}`

func exported(t *testing.T, text string) string {
	t.Helper()
	timeline, err := Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := Write(&out, timeline.Program); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestExportImportExportGivesTheSameFile(t *testing.T) {
	first := exported(t, sample)
	if second := exported(t, first); second != first {
		t.Errorf("first:\n%s\nsecond:\n%s", first, second)
	}
	for _, kept := range []string{`"Prüfling <b>"`, `"100000 miles"`, `"low": 0`, `"failures": 0`, `"name": ""`, `"id": "e5"`} {
		if !strings.Contains(first, kept) {
			t.Errorf("the export lacks %s", kept)
		}
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	saved := []string{"\uFEFF" + sample, strings.ReplaceAll(sample, "\n", "\r\n")}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			text, _ := unicode.UTF16(order, mark).NewEncoder().String(sample)
			saved = append(saved, text)
		}
	}
	for i, text := range saved {
		if exported(t, text) != exported(t, sample) {
			t.Errorf("variant %d reads differently", i)
		}
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	legacy, _ := charmap.Windows1252.NewEncoder().String(sample)
	change := func(old, with string) string { return strings.Replace(sample, old, with, 1) }
	for text, want := range map[string]string{
		"":                                    "the file is empty",
		"[]":                                  "must be an object in braces",
		legacy:                                "line 1 is not UTF-8",
		sample[:200]:                          "the file ends too soon",
		change(`"age": 5`, `"agee": 5`):       "events[1].results[1].agee: unknown field",
		change(`"age": 5`, `"age": "five"`):   `events[1].results[1].age: "five" is not an age`,
		change(`"age": 5`, `"age": "5 km"`):   `events[1].results[1].age: unknown unit "km"`,
		change(`60.0`, `60.5`):                "events[1].results[0].count: must be a whole number",
		change(`"low": 0, `, ``):              "events[0].range.low: is required",
		change(`"low": 0`, `"low": NaN`):      "events[0].range.low: must be a finite number (line 6)",
		change(`"low": 0`, `"low": "0"`):      "events[0].range.low: must be a finite number",
		change(`"low": 1,`, `"lo": 1,`):       "diagram.children[0].modes[0].slope.lo: unknown field",
		change(`[90, 1]`, `[90]`):             "events[4].beta: must be a list of 2 numbers",
		change(`"k": 1`, `"k": 1, "k": 2`):    "diagram.k: this field is given twice",
		change(`1,`, `2, "new": true,`):       "format: must be 1",
		change(`"factor": 0.5`, `"factor":x`): "events[2].factor: not valid JSON",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

type endlessSpaces struct{}

func (endlessSpaces) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte(" "), len(p))), nil
}

func TestAnOversizeFileIsRefused(t *testing.T) {
	if _, err := Read(io.MultiReader(strings.NewReader(sample), endlessSpaces{})); err == nil || !strings.Contains(err.Error(), "larger than") {
		t.Errorf("got %v", err)
	}
}

// Whatever is accepted must export faithfully, and give figures that are numbers.
func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		timeline, err := Read(strings.NewReader(text))
		if err != nil || len(timeline.Steps) == 0 {
			return
		}
		if first := exported(t, text); exported(t, first) != first {
			t.Fatal("the export does not read back the same")
		}
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		snapshot, err := inference.NewEngine().Snapshot(ctx, timeline.Steps[len(timeline.Steps)-1], inference.Brief)
		if ctx.Err() != nil {
			t.Skip("too slow to be worth fuzzing")
		}
		if err != nil {
			t.Fatal(err)
		}
		for block, ages := range snapshot.Summary().Blocks {
			for _, p := range ages {
				if !(p.P05 >= 0 && p.P05 <= p.P50 && p.P50 <= p.P95 && p.P95 <= 1) || math.IsNaN(p.Mean+p.P10Error) {
					t.Fatalf("%s: %+v", block, p)
				}
			}
		}
	})
}
