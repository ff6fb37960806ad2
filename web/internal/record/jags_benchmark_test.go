//go:build linux

package record_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"credence/domain/estimate"
	"credence/domain/inference"
	"credence/domain/program"
	"credence/domain/program/programtest"
	"credence/store/programfile"
	. "credence/web/internal/webtest"
)

// BenchmarkAgainstJAGS times the built command and JAGS on the same program, one after the other, and
// fails unless they agree. JAGS's draws are correlated, so it is asked for no more accuracy than the
// engine gives. With biases they are much more so, and it needs 25,000 to match.
func BenchmarkAgainstJAGS(b *testing.B) {
	b.Run("plain", func(b *testing.B) { raceJAGS(b, programtest.Large, inference.RequiredDraws) })
	b.Run("biased", func(b *testing.B) { raceJAGS(b, programtest.LargeBiased, 25_000) })
}

// BenchmarkOneMoreTestAgainstJAGS has one run of JAGS and fifteen component tests take turns, so that both
// meet the same load on the machine. Every turn adds to the program, so give it a count: -benchtime 9x.
func BenchmarkOneMoreTestAgainstJAGS(b *testing.B) {
	folder := jagsFolder(b, programtest.Large(200), inference.RequiredDraws)
	var jags runs
	tests := newRecorder(b)
	for b.Loop() {
		jags.add(b, folder, "jags", "run.cmd")
		for range 15 {
			tests.record(componentTest(len(tests.stored)))
		}
	}
	tests.report()
	b.ReportMetric(jags.median(), "jags-s")
	b.ReportMetric(1000*jags.median()/medianMilliseconds(tests.stored), "speedup")
}

// jagsFolder writes out a run of JAGS, as run.cmd.
func jagsFolder(b *testing.B, p program.Program, iterations int) string {
	if _, err := exec.LookPath("jags"); err != nil {
		b.Skip("jags is not installed")
	}
	folder := b.TempDir()
	script := fmt.Sprintf("model in model.bug\ndata in data.R\ncompile, nchains(1)\ninitialize\nupdate 500\nmonitor system.12\nupdate %d\ncoda *\nexit\n", iterations)
	model, data := jagsModel(p)
	for name, text := range map[string]string{"model.bug": model, "data.R": data, "run.cmd": script} {
		Succeed(b, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	return folder
}

func raceJAGS(b *testing.B, build func(components int) program.Program, iterations int) {
	folder := jagsFolder(b, build(200), iterations)
	binary := filepath.Join(folder, "credence")
	new(runs).add(b, ".", "go", "build", "-o", binary, "../../../cmd/credence")
	for name, components := range map[string]int{"program.json": 200, "tenfold.json": 2000} {
		var file bytes.Buffer
		Succeed(b, programfile.Write(&file, build(components)))
		Succeed(b, os.WriteFile(filepath.Join(folder, name), file.Bytes(), 0o600))
	}
	var jags, last, all, tenfold runs
	var result struct{ Snapshots []inference.Summary }
	for b.Loop() {
		jags.add(b, folder, "jags", "run.cmd")
		last.add(b, folder, binary, "analyze", "program.json", "--json")
		tenfold.add(b, folder, binary, "analyze", "tenfold.json", "--json")
		if err := json.Unmarshal(all.add(b, folder, binary, "analyze", "program.json", "--json", "--all"), &result); err != nil {
			b.Fatal(err)
		}
	}
	compareWithJAGS(b, folder, result.Snapshots[len(result.Snapshots)-1].Blocks["system"][0])
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(jags.median(), "jags-s")
	b.ReportMetric(last.median(), "last-s")
	b.ReportMetric(jags.median()/last.median(), "last-speedup")
	b.ReportMetric(all.median(), "all-s")
	b.ReportMetric(jags.median()*float64(len(result.Snapshots))/all.median(), "all-speedup")
	b.ReportMetric(all.median()/last.median(), "all/last")
	b.ReportMetric(tenfold.median()/last.median(), "2000/last")
	b.ReportMetric(all.peakMegabytes, "all-MB")
	b.ReportMetric(tenfold.median(), "2000-s")
	b.ReportMetric(tenfold.peakMegabytes, "2000-MB")
}

// runs is what several runs of one command took.
type runs struct {
	seconds       []float64
	peakMegabytes float64
}

func (r *runs) add(b *testing.B, folder, name string, args ...string) []byte {
	b.Helper()
	command, start := exec.CommandContext(b.Context(), name, args...), time.Now()
	command.Dir, command.Stderr = folder, os.Stderr
	out, err := command.Output()
	if err != nil {
		b.Fatalf("%s: %v\n%s", name, err, out)
	}
	r.seconds = append(r.seconds, time.Since(start).Seconds())
	r.peakMegabytes = max(r.peakMegabytes, float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e6)
	return out
}

func (r *runs) median() float64 { return slices.Sorted(slices.Values(r.seconds))[len(r.seconds)/2] }

func compareWithJAGS(b *testing.B, folder string, ours inference.Percentiles) {
	b.Helper()
	chain, err := os.ReadFile(filepath.Join(folder, "CODAchain1.txt"))
	if err != nil {
		b.Fatal(err)
	}
	var draws []float64
	for line := range strings.Lines(string(chain)) {
		hazard, err := strconv.ParseFloat(strings.Fields(line)[1], 64)
		if err != nil {
			b.Fatal(err)
		}
		draws = append(draws, math.Exp(-hazard))
	}
	slices.Sort(draws)
	for _, c := range []struct{ p, value float64 }{{0.05, ours.P05}, {0.5, ours.P50}, {0.95, ours.P95}} {
		b.Logf("%2.0f%%: Credence %.4f, JAGS %.4f", 100*c.p, c.value, draws[int(c.p*float64(len(draws)))])
		below, _ := slices.BinarySearch(draws, c.value)
		// Four standard errors of the difference between two such samples.
		if share := float64(below) / float64(len(draws)); math.Abs(share-c.p) > 4*math.Sqrt(2*c.p*(1-c.p)/inference.RequiredDraws) {
			b.Errorf("JAGS puts %.3f of its draws below our %v quantile", share, c.p)
		}
	}
}

// jagsModel states a benchmark program as one would by hand.
func jagsModel(p program.Program) (model, data string) {
	var lines, failures []string
	ages := map[float64]bool{12: true}
	// means gives each expert's bias, which includes the team's, as a term to add.
	means, biased := map[string]string{}, p.Events[0].Type == program.EventBias
	twofold := math.Pow(estimate.Z95/math.Ln2, 2)
	if biased {
		lines = append(lines, fmt.Sprintf("team ~ dnorm(0, %g)", twofold))
	}
	for _, event := range p.Events {
		if event.Type == program.EventBias {
			continue
		}
		if r := event.Range; r != nil {
			likely, _ := estimate.Scale{Unit: r.Unit}.Hazard(r.Likely)
			if name := strings.Fields(event.Expert)[0]; biased && means[event.Expert] == "" {
				means[event.Expert], lines = name+" + ", append(lines, fmt.Sprintf("%s ~ dnorm(team, %g)", name, twofold))
			}
			lines = append(lines, fmt.Sprintf("%s ~ dnorm(%s%g, %g)",
				strings.Replace(string(event.On), "/", ".", 1), means[event.Expert], math.Log(likely), math.Pow(estimate.Z95/math.Log(r.High/r.Likely), 2)))
			continue
		}
		units, failed := event.Tally()
		age := event.Results[0].Age.Value
		ages[age], failures = true, append(failures, fmt.Sprint(failed))
		lines = append(lines, fmt.Sprintf("y[%d] ~ dbin(1 - exp(-%s.%g), %d)", len(failures), event.On, age, units))
	}
	var hazard func(block program.Block, age float64) string
	hazard = func(block program.Block, age float64) string {
		var terms []string
		for _, child := range block.Children {
			terms = append(terms, hazard(child, age))
		}
		for _, mode := range block.Modes {
			if size := fmt.Sprintf("exp(%s.%s)", block.ID, mode.ID); mode.Kind == program.Manufacturing {
				terms = append(terms, fmt.Sprintf("(-log(1 - (1 - exp(-%s)) * %g))", size, -math.Expm1(-*mode.Rate*math.Pow(age, mode.Slope.Value))))
			} else {
				terms = append(terms, fmt.Sprintf("%s * %g", size, math.Pow(age/12, mode.Slope.Value)))
			}
		}
		name := fmt.Sprintf("%s.%g", block.ID, age)
		lines = append(lines, name+" <- "+strings.Join(terms, " + "))
		return name
	}
	for _, age := range slices.Sorted(maps.Keys(ages)) {
		hazard(p.Diagram, age)
	}
	return "model {\n" + strings.Join(lines, "\n") + "\n}\n", "y <- c(" + strings.Join(failures, ",") + ")\n"
}
