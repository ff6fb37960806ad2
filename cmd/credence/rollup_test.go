package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"credence/domain/rollup"
)

func TestRollup(t *testing.T) {
	file := filepath.Join(t.TempDir(), "program.json")
	if err := os.WriteFile(file, []byte(`{"format": 1, "name": "n", "time_unit": "months", "units": {"years": 12}, "ages": [6],
		"diagram": {"id": "S", "kind": "series", "children": [{"id": "a", "kind": "component", "modes": [{"id": "m", "kind": "design", "slope": 1}]}]},
		"events": [{"date": "2025-01-06", "type": "estimate", "on": "a/m", "expert": "team", "age": 12, "beta": [40, 2]},
			{"date": "2025-01-07", "type": "estimate", "on": "S", "expert": "team", "age": 12, "beta": [20, 6]}]}`), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := run(t, "", "rollup", file, "--age", "1 year", "--native-weight", "0.25", "--json")
	var result rollup.Result
	if err != nil || json.Unmarshal([]byte(out), &result) != nil {
		t.Fatal(out, err)
	}
	if got := result.Blocks["S"]; math.Abs(got.Successes-35) > 1e-5 || math.Abs(got.Failures-3) > 1e-6 {
		t.Errorf("S = %v, want Beta(35, 3)", got.Beta)
	}
	if out, _ := run(t, "", "rollup", file); !strings.Contains(out, "Left out: e2 on S: it speaks of another age") {
		t.Errorf("the table does not list the unused estimate:\n%s", out)
	}
	for flag, want := range map[string]string{"--age=3 miles": "unknown unit", "--age=0": "above 0", "--native-weight=1.5": "from 0 to 1", "--native-weight=NaN": "from 0 to 1"} {
		if _, err := run(t, "", "rollup", file, flag); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", flag, err, want)
		}
	}
}
