package views

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"credence/domain/planning"
	"credence/domain/program"
	"credence/views/chart"
	"credence/views/form"
	"credence/views/format"
)

// MethodView is a planning method with its inputs and, if they have one, its answer.
type MethodView struct {
	Method  planning.Calculator
	Form    *form.Form
	Example *planning.Example // the worked example on show, if any
	Report  *planning.Report
	Query   string // the inputs, as in a URL
	Link    string // to pass on; empty if the inputs are too long for a URL
	Program *MethodInProgram
}

// MethodInProgram is what a method's page gains inside a program.
type MethodInProgram struct {
	TimeUnit string
	Blocks   []Option
	Tests    []Option
	Sources  []string // the parameters that chose what to fill from
	Notes    []string // on how the inputs were filled
	Filled   bool     // just now, so that fields still empty are no mistake
	Refusal  string   // why they could not be
	PlanURL  string
	PlanText string
}

// MaxMethodQuery is the longest query that common proxies pass on. Longer inputs are posted.
const MaxMethodQuery = 7000

// methodPath is the address of a method's page, inside the page's program if it has one.
func methodPath(ctx context.Context, rest string) string {
	if frameOf(ctx).Program.ID != 0 {
		return InProgram(ctx, "/methods"+rest)
	}
	return "/methods" + rest
}

type methodTopic struct {
	title   string
	methods []planning.Calculator
}

func methodTopics() []methodTopic {
	var topics []methodTopic
	for _, method := range planning.Calculators() {
		if len(topics) == 0 || topics[len(topics)-1].title != method.Topic {
			topics = append(topics, methodTopic{title: method.Topic})
		}
		last := &topics[len(topics)-1]
		last.methods = append(last.methods, method)
	}
	return topics
}

func (v MethodView) exampleLinks(ctx context.Context) []NavLink {
	var links []NavLink
	for i, example := range v.Method.Examples {
		url := methodPath(ctx, "/"+v.Method.Name+"?example="+strconv.Itoa(i+1))
		links = append(links, NavLink{example.Title, url, v.Example != nil && v.Example.Title == example.Title})
	}
	return links
}

type methodGroup struct {
	heading string
	fields  []planning.Field
	open    bool
}

// groups folds away the alternative and optional fields that are not in use.
func (v MethodView) groups() []methodGroup {
	var groups []methodGroup
	for _, field := range v.Method.Fields {
		if len(groups) == 0 || groups[len(groups)-1].heading != field.Group {
			groups = append(groups, methodGroup{heading: field.Group})
		}
		last := &groups[len(groups)-1]
		last.fields = append(last.fields, field)
		last.open = last.open || v.Report == nil || field.Required || field.Name == "failures" || v.Form.Has(field.Name)
	}
	return groups
}

func methodField(field planning.Field) Field {
	return Field{Name: field.Name, Label: field.Label, Help: field.Help, Type: "number", Placeholder: field.Default}
}

func methodTestField(role string) Field {
	if role == "" {
		return Field{Name: "test", Label: "A recorded test"}
	}
	return Field{Name: role + "test", Label: "Test of the " + strings.TrimSuffix(role, "-") + " design"}
}

func methodChart(from planning.Chart) chart.Chart {
	axis := func(a planning.Axis) chart.Axis {
		if a.Log {
			return chart.Axis{Title: a.Title, Scale: chart.Log}
		}
		return chart.Axis{Title: a.Title}
	}
	to := chart.Chart{Title: from.Title, X: axis(from.X), Y: axis(from.Y)}
	symbols := []chart.Symbol{chart.Circle, chart.Diamond, chart.Triangle}
	for _, series := range from.Series {
		drawn := chart.Series{Name: series.Name, Dashed: series.Style == planning.Dashed}
		if series.Style == planning.Dots {
			drawn.Kind, drawn.Symbol = chart.Markers, symbols[0]
			symbols = slices.Concat(symbols[1:], symbols[:1])
		}
		for _, p := range series.Points {
			drawn.Points = append(drawn.Points, chart.Point{X: p.X, Y: p.Y})
		}
		to.Series = append(to.Series, drawn)
	}
	return to
}

// MethodTestName is a test's title, or else its counts.
func MethodTestName(test *program.Event) string {
	units, failures := test.Tally()
	return cmp.Or(test.Title, format.Plural(units, "unit", "units")+", "+format.Plural(failures, "failure", "failures"))
}
