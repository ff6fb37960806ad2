package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"credence/domain/lifedata"
	"credence/store/sheet"
)

// sheetFlags answer the questions that reading a sheet can raise.
type sheetFlags struct {
	single          map[sheet.Topic]*string
	columns, states []string
	headerRow       int
}

// topicFlag is the flag that answers each topic.
var topicFlag = map[sheet.Topic]string{
	sheet.TopicSheet: "sheet", sheet.TopicEncoding: "encoding", sheet.TopicSeparator: "separator", sheet.TopicDecimal: "decimal",
	sheet.TopicDateOrder: "dates", sheet.TopicFlag: "failed", sheet.TopicTiming: "timing", sheet.TopicColumn: "column", sheet.TopicState: "state",
	sheet.TopicStart: "start", sheet.TopicTotal: "ages", sheet.TopicSerial: "serials",
}

func (f *sheetFlags) register(command *cobra.Command) {
	flags := command.Flags()
	f.single = map[sheet.Topic]*string{}
	for topic, usage := range map[sheet.Topic]string{
		sheet.TopicSheet:     "the sheet of a workbook",
		sheet.TopicEncoding:  "the code page of a file that is not Unicode, such as windows-1251 or gbk",
		sheet.TopicSeparator: "comma, semicolon, tab, bar, space or none",
		sheet.TopicDecimal:   "the decimal mark, for numbers such as 1,234: point or comma",
		sheet.TopicDateOrder: "day-first, month-first or year-first",
		sheet.TopicFlag:      "which of 0 and 1 marks a failure in a status or censor column",
		sheet.TopicTiming:    "when counted failures happened: at the age, by it, or between it and the row before",
		sheet.TopicStart:     "what a start column holds: last-seen (working), or the meter at the start",
		sheet.TopicTotal:     "whether a total age is that of each unit of its row, or their sum: each or summed",
		sheet.TopicSerial:    "whether rows with one serial number are readings of the same unit: same or separate",
	} {
		f.single[topic] = flags.String(topicFlag[topic], "", usage)
	}
	flags.StringArrayVar(&f.columns, topicFlag[sheet.TopicColumn], nil, fmt.Sprintf("ROLE=COLUMN, by letter or header, or ROLE=none; roles: %v", sheet.LifeData.Roles()))
	flags.StringArrayVar(&f.states, topicFlag[sheet.TopicState], nil, "CODE=failed, CODE=found-failed or CODE=survived")
	flags.IntVar(&f.headerRow, "header", 0, "the row that names the columns, or 0 for none (default: found)")
}

func (f *sheetFlags) options(command *cobra.Command) (sheet.Options, error) {
	options := sheet.Options{HeaderRow: f.headerRow, Answers: sheet.Answers{}}
	if command.Flags().Changed("header") && f.headerRow <= 0 {
		options.HeaderRow = sheet.NoHeader
	}
	for topic, value := range f.single {
		options.Answers[sheet.Key{Topic: topic}] = *value
	}
	for _, pair := range f.columns {
		role, column, _ := strings.Cut(pair, "=")
		if column == "" || !slices.Contains(sheet.LifeData.Roles(), sheet.Role(role)) {
			return options, fmt.Errorf("--column %s: write ROLE=COLUMN, with one of the roles %v", pair, sheet.LifeData.Roles())
		}
		options.Answers[sheet.Key{Topic: sheet.TopicColumn, Subject: role}] = column
	}
	for _, pair := range f.states {
		code, meaning, _ := strings.Cut(pair, "=")
		if meaning == "" {
			return options, fmt.Errorf("--state %s: write CODE=failed, CODE=found-failed or CODE=survived", pair)
		}
		options.Answers[sheet.Key{Topic: sheet.TopicState, Subject: sheet.StateSubject(code)}] = meaning
	}
	return options, nil
}

// read reads life data from a file, and prints what was assumed about it.
func (f *sheetFlags) read(command *cobra.Command, name string) (lifedata.Sample, string, error) {
	options, err := f.options(command)
	if err != nil {
		return nil, "", err
	}
	source := command.InOrStdin()
	if name != "-" {
		opened, err := os.Open(name)
		if err != nil {
			return nil, "", errors.Unwrap(err)
		}
		defer opened.Close()
		source = opened
	}
	file, err := sheet.Load(name, source)
	if err != nil {
		return nil, "", err
	}
	table, err := sheet.Read(file, sheet.LifeData, options)
	if err != nil {
		return nil, "", withFlagHints(err)
	}
	sample, unit, err := table.Sample()
	if err != nil {
		return nil, "", withFlagHints(err)
	}
	for _, note := range table.Notes {
		fmt.Fprintln(command.ErrOrStderr(), "note:", note)
	}
	return sample, unit, nil
}

// withFlagHints follows each open question with the flags that would answer it.
func withFlagHints(err error) error {
	open, isOpen := errors.AsType[sheet.OpenQuestions](err)
	if !isOpen {
		return err
	}
	var message strings.Builder
	table := newTable(&message)
	for _, question := range open {
		fmt.Fprintln(table, question.Text)
		for _, choice := range question.Choices {
			value := strings.TrimPrefix(question.Subject+"="+choice.Value, "=")
			if strings.Contains(value, " ") {
				value = `"` + value + `"`
			}
			fmt.Fprintf(table, "  --%s %s\t%s\n", topicFlag[question.Topic], value, choice.Label)
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return errors.New(strings.TrimSpace(message.String()))
}
