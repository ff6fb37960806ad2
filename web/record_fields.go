package web

import (
	"math"
	"strconv"
	"strings"

	"credence/domain/numeral"
	"credence/domain/program"
	"credence/views/form"
)

// readPercent reads "70" or "70%". It queries a bare fraction, which is more often a share than
// less than one percent.
func readPercent(f *form.Form, name string) float64 {
	text, signed := strings.CutSuffix(f.Required(name), "%")
	percent, err := numeral.Parse(text)
	switch {
	case err != nil:
		f.Fail(name, "Enter a percentage, such as 70.")
	case !signed && percent != 0 && math.Abs(percent) < 1:
		f.Failf(name, "Write %s for that share, or %s%% if you mean less than one percent.", shortNumber(100*percent), text)
	}
	return percent
}

func setPercent(f *form.Form, name string, percent float64) {
	if f.SetNumber(name, tidy(percent)); percent != 0 && math.Abs(percent) < 1 {
		f.Set(name, f.Raw(name)+"%")
	}
}

// tidy drops the ragged last digits that arithmetic on a typed number leaves.
func tidy(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64) // it reads what it wrote
	return rounded
}

func readRelevance(f *form.Form) *float64 {
	if !f.Has("relevance") {
		return nil
	}
	percent := readPercent(f, "relevance")
	switch {
	case f.Text("relevance") == "1":
		f.Fail("relevance", "Write 100 for a result that counts in full, or 1% if you mean one percent.")
	case percent <= 0 || percent > 100:
		f.Fail("relevance", "Enter a percentage above 0 and at most 100.")
	case percent == 100:
		return nil
	}
	return new(tidy(percent / 100))
}

func fillRelevance(f *form.Form, event *program.Event) {
	if event.Relevance != nil {
		f.Set("relevance", shortNumber(tidy(100**event.Relevance))+"%")
	}
}

func readCount(f *form.Form, name string) *program.Count { return new(program.Count(f.Int(name))) }

func setCount(f *form.Form, name string, count *program.Count) {
	if count != nil {
		f.Set(name, strconv.FormatInt(int64(*count), 10))
	}
}

func requireItem(f *form.Form) {
	if !f.Has("on") {
		f.Fail("on", "Choose one.")
	}
}

// openOnBlock turns a link from a mode into its block.
func openOnBlock(f *form.Form) {
	block, _ := program.Path(f.Text("on")).Split()
	f.Set("on", string(block))
}

// openOnMode turns a link from a block into its mode, if only one will do.
func openOnMode(f *form.Form, model *program.Model, suits func(*program.ModeState) bool) {
	path := program.Path(f.Text("on"))
	if path.IsMode() {
		return
	}
	node := model.Block(program.BlockID(path))
	if node == nil {
		node = model.Root
	}
	var found []string
	for _, mode := range node.AllModes() {
		if suits(mode) {
			found = append(found, string(mode.Path))
		}
	}
	if f.Set("on", ""); len(found) == 1 {
		f.Set("on", found[0])
	}
}

func asTexts[T ~string](values []T) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return texts
}

func readAll[T ~string](f *form.Form, name string) []T {
	var values []T
	for _, text := range f.All(name) {
		values = append(values, T(text))
	}
	return values
}
