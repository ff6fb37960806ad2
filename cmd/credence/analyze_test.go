package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"credence/domain/inference"
)

const subsystemD = "../../store/demo/subsystem-d.json"

func TestAnalyzePrintsTheLastSnapshotOrAll(t *testing.T) {
	for steps, args := range map[int][]string{1: {"analyze", subsystemD, "--json"}, 2: {"analyze", "--all", "--json", subsystemD}} {
		out, err := run(t, "", args...)
		var result struct{ Snapshots []inference.Summary }
		if err != nil || json.Unmarshal([]byte(out), &result) != nil || len(result.Snapshots) != steps {
			t.Fatalf("%v: %v\n%s", args, err, out)
		}
		if last := result.Snapshots[steps-1]; last.Step != 1 || last.Event != "e7" || last.Blocks["D"][1].Age != 100 {
			t.Errorf("%v: the last snapshot is %+v", args, last)
		}
	}
	if out, err := run(t, "", "analyze", subsystemD); err != nil || !strings.Contains(out, "100000 miles  0.959") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestAnalyzeNamesTheFileAndThePlaceOfAFault(t *testing.T) {
	path := filepath.Join(t.TempDir(), "typo.json")
	if err := os.WriteFile(path, []byte(`{"format": 1, "nmae": "x"}`), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := run(t, "", "analyze", path); err == nil || !strings.HasSuffix(err.Error(), "typo.json: nmae: unknown field") {
		t.Errorf("got %v", err)
	}
}

func TestReliabilityIsNeverRoundedToOne(t *testing.T) {
	for failure, want := range map[float64]string{0.25: "0.7500", 4e-5: "0.999960", 3e-15: "1-3.0e-15"} {
		if got := reliabilityText(failure); got != want {
			t.Errorf("a failure probability of %v reads %s, want %s", failure, got, want)
		}
	}
}
