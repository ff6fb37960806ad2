package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"credence/domain/planning"
)

func init() { commands = append(commands, newCalcCommand) }

func newCalcCommand() *cobra.Command {
	calc := &cobra.Command{
		Use:   "calc",
		Short: "Answer a test-planning question with one of the planning methods",
		// Without these, the flags of a misspelt method would be blamed in place of its name.
		Args:               cobra.ArbitraryArgs,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return cmd.Help()
			}
			return fmt.Errorf("unknown calculator %q; \"credence calc --help\" lists them", args[0])
		},
	}
	asJSON := calc.PersistentFlags().Bool("json", false, "print the result as JSON")
	for _, method := range planning.Calculators() {
		calc.AddCommand(newMethodCommand(method, asJSON))
	}
	return calc
}

func newMethodCommand(method planning.Calculator, asJSON *bool) *cobra.Command {
	cmd := &cobra.Command{
		Use:     method.Name,
		Short:   method.Question,
		Long:    method.Question + "\n" + method.Summary + "\n\nAssumptions:\n  - " + strings.Join(method.Assumptions, "\n  - "),
		Example: methodExamples(method),
		Args:    cobra.NoArgs,
	}
	cmd.Flags().SortFlags = false
	typed := make([]*string, len(method.Fields))
	for i, field := range method.Fields {
		typed[i] = cmd.Flags().String(field.Name, "", methodFlagUsage(field))
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		inputs := planning.Inputs{}
		for i, field := range method.Fields {
			inputs[field.Name] = *typed[i]
		}
		result, err := method.Run(inputs)
		if err != nil {
			return err
		}
		if *asJSON {
			return writeJSON(cmd.OutOrStdout(), result)
		}
		return writeMethodReport(cmd.OutOrStdout(), result.Explain())
	}
	return cmd
}

func methodFlagUsage(field planning.Field) string {
	kind := "a `number`"
	if field.List {
		kind = "a `list` with commas"
	}
	switch {
	case field.Required:
		kind += ", required"
	case field.Default != "":
		kind += ", default " + field.Default
	}
	return fmt.Sprintf("%s (%s). %s", field.Label, kind, field.Help)
}

func methodExamples(method planning.Calculator) string {
	var lines []string
	for _, example := range method.Examples {
		line := "  credence calc " + method.Name
		for _, field := range method.Fields {
			if text := example.Inputs[field.Name]; text != "" {
				line += " --" + field.Name + " " + strings.ReplaceAll(text, " ", "")
			}
		}
		lines = append(lines, "  # "+example.Story, line)
	}
	return strings.Join(lines, "\n")
}

func writeMethodReport(w io.Writer, report planning.Report) error {
	out := newTable(w)
	fmt.Fprintf(out, "%s\n\n", report.Answer)
	for _, caution := range report.Cautions {
		fmt.Fprintf(out, "Caution: %s\n\n", caution)
	}
	for _, figure := range report.Figures {
		fmt.Fprintf(out, "%s\t%s\n", figure.Label, figure.Value)
	}
	for _, table := range report.Tables {
		fmt.Fprintf(out, "\n%s\n%s\n", table.Title, strings.Join(table.Columns, "\t"))
		for _, row := range table.Rows {
			fmt.Fprintln(out, strings.Join(row, "\t"))
		}
		if table.Note != "" {
			fmt.Fprintln(out, table.Note)
		}
	}
	return out.Flush()
}
