package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"credence/domain/lifedata"
)

func init() { commands = append(commands, newFitCommand) }

func newFitCommand() *cobra.Command {
	var (
		reading sheetFlags
		request lifedata.Request
		asJSON  bool
	)
	command := &cobra.Command{
		Use:   "fit SHEET",
		Short: "Fit a Weibull distribution to life data in a CSV, TSV or XLSX file",
		Long: `Fit a Weibull distribution to life data in a CSV, TSV or XLSX file ("-" reads standard input).

The sheet needs a column of ages. It may also have a state (failed or survived), a count, and the
age at which a unit was last seen working. What was assumed about it goes to standard error.
Where it can be read in two ways, the command stops and names the flag that settles it.`,
		Example: `  credence fit rig-log.xlsx
  credence fit lives.csv --method rry --json
  credence fit no-failures.csv --slope 2
  credence fit export.csv --failed 0 --column age=Cycles`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("slope") && !(request.AssumedSlope > 0) {
				return errors.New("--slope must be above 0")
			}
			if request.AssumedSlope > 0 && !command.Flags().Changed("method") {
				request.Method = lifedata.AssumedSlope
			}
			sample, unit, err := reading.read(command, args[0])
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			analysis, err := lifedata.Analyze(sample, request)
			if errors.Is(err, lifedata.ErrNoFit) && request.AssumedSlope == 0 {
				return fmt.Errorf("%s: %w\n  --slope N  assumes a slope", args[0], err)
			} else if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if asJSON {
				return writeJSON(command.OutOrStdout(), newFitResult(analysis, unit))
			}
			return printFit(command.OutOrStdout(), analysis, unit)
		},
	}
	flags := command.Flags()
	flags.StringVar((*string)(&request.Method), "method", "mle", "mle (maximum likelihood), rry or rrx (rank regression on Y or X), or weibayes")
	flags.Float64Var(&request.AssumedSlope, "slope", 0, "an assumed slope: alone it gives Weibayes; with --method it is tested against the data")
	flags.Float64Var(&request.Confidence, "confidence", 0.9, "confidence of the bounds: two-sided, or one-sided for Weibayes")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	reading.register(command)
	return command
}

// fitResult is the JSON of the command. A figure that the data do not give is null.
type fitResult struct {
	Slope       float64         `json:"slope"`
	Scale       *float64        `json:"scale"`
	B10         *float64        `json:"b10"`
	Failures    int             `json:"failures"`
	Units       int             `json:"units"`
	Method      lifedata.Method `json:"method"`
	Unit        string          `json:"unit,omitempty"`
	Confidence  float64         `json:"confidence"`
	SlopeBounds *fitBounds      `json:"slope_bounds,omitempty"`
	ScaleBounds *fitBounds      `json:"scale_bounds,omitempty"`
	Lives       []fitLife       `json:"lives"`
	RSquared    float64         `json:"r_squared,omitempty"`
	SlopePValue *float64        `json:"assumed_slope_p_value,omitempty"`
}

type fitBounds struct {
	Lower *float64 `json:"lower"`
	Upper *float64 `json:"upper"`
}

type fitLife struct {
	Fraction float64  `json:"fraction"`
	Age      *float64 `json:"age"`
	fitBounds
}

func newFitResult(a *lifedata.Analysis, unit string) fitResult {
	result := fitResult{
		Slope: a.Slope.Value, Scale: known(a.Scale.Value), B10: known(a.Life(0.1).Value), Failures: a.Failures, Units: a.Units,
		Method: a.Method, Unit: unit, Confidence: a.Confidence, RSquared: a.RSquared,
		SlopeBounds: &fitBounds{known(a.Slope.Lower), known(a.Slope.Upper)}, ScaleBounds: &fitBounds{known(a.Scale.Lower), known(a.Scale.Upper)},
	}
	for _, fraction := range lifedata.UsualFractions() {
		life := a.Life(fraction)
		result.Lives = append(result.Lives, fitLife{fraction, known(life.Value), fitBounds{known(life.Lower), known(life.Upper)}})
	}
	if p, tested := a.SlopePValue(a.AssumedSlope); tested {
		result.SlopePValue = &p
	}
	return result
}

func known(value float64) *float64 {
	if value > 0 && !math.IsInf(value, 1) {
		return &value
	}
	return nil
}

func printFit(out io.Writer, a *lifedata.Analysis, unit string) error {
	fmt.Fprintf(out, "%s: %d failures among %d units, with ages in %s.\n\n", a.Method.Label(), a.Failures, a.Units, cmp.Or(unit, "the sheet's unit"))
	table := newTable(out)
	fmt.Fprintln(table, "\testimate\tlower\tupper")
	row := func(name string, figure lifedata.Figure) {
		fmt.Fprint(table, name)
		for _, value := range []float64{figure.Value, figure.Lower, figure.Upper} {
			text := "-"
			if known(value) != nil {
				text = strconv.FormatFloat(value, 'g', 6, 64)
			}
			fmt.Fprint(table, "\t", text)
		}
		fmt.Fprintln(table)
	}
	row("slope", a.Slope)
	row("scale", a.Scale)
	for _, fraction := range lifedata.UsualFractions() {
		row(fmt.Sprintf("B%g", 100*fraction), a.Life(fraction))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintln(out)
	for _, remark := range a.Remarks() {
		fmt.Fprintln(out, remark)
	}
	if p, tested := a.SlopePValue(a.AssumedSlope); tested {
		verdict := "do not contradict"
		if p < 1-a.Confidence {
			verdict = "contradict"
		}
		fmt.Fprintf(out, "The data %s a slope of %g (two-sided p = %.2g).\n", verdict, a.AssumedSlope, p)
	}
	return nil
}
