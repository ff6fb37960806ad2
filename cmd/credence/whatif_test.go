package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWhatIfListsEveryOutcomeAtTheFirstReportingAge(t *testing.T) {
	file := filepath.Join(t.TempDir(), "pump.json")
	const pump = `{"format": 1, "name": "Pump", "time_unit": "months", "ages": [12, 24], "target": {"reliability": 0.9, "age": 24},
		"diagram": {"id": "pump", "kind": "component", "modes": [{"id": "seal", "kind": "design", "slope": 1}]},
		"events": [{"date": "2025-01-06", "type": "estimate", "on": "pump/seal", "expert": "design team", "beta": [20, 1]}]}`
	if err := os.WriteFile(file, []byte(pump), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := run(t, "", "whatif", file, "--on", "pump", "--units", "10", "--json")
	var summary whatIfSummary
	if err != nil || json.Unmarshal([]byte(out), &summary) != nil || len(summary.Outcomes) != 11 || summary.Outcomes[10].P50 == nil {
		t.Fatalf("%v: %s", err, out)
	}
	// Beta(20, 1) gives ten survivors a chance of 20/30, and becomes Beta(30, 1), whose distribution function is r³⁰.
	first := summary.Outcomes[0]
	for what, miss := range map[string]float64{
		"probability": first.Probability - 2.0/3, "median": *first.P50 - math.Pow(0.5, 1.0/30), "chance": *first.TargetChance - (1 - math.Pow(0.9, 15)),
	} {
		if math.Abs(miss) > 0.001 {
			t.Errorf("the %s is off by %g", what, miss)
		}
	}
	if out, _ := run(t, "", "whatif", file, "--on", "pump", "--units", "10"); !strings.Contains(out, "equals 21 units tested") {
		t.Errorf("the table lacks the pseudo test:\n%s", out)
	}
	if _, err := run(t, "", "whatif", file, "--on", "valve", "--units", "10"); err == nil || !strings.HasPrefix(err.Error(), "--on: there is no block") {
		t.Errorf("an unknown block: %v", err)
	}
}
