package sheet

import (
	"math"
	"slices"
	"strings"

	"credence/store/sheet/internal/cell"
	"credence/store/sheet/internal/grid"
)

var totalWords = cell.Vocabulary(map[bool]string{true: "total, totals, grand total, subtotal, sum, summe, gesamt, totale, average, mean, mittelwert, итого, 合计, 合計"})

func isTotal(row grid.Row) bool {
	for _, c := range row.Cells {
		if c.Text != "" {
			return c.Text[0] > '9' && len(c.Text) < 16 && totalWords[cell.Squeeze(c.Text)]
		}
	}
	return false
}

// dropNonData leaves out totals, repeated headers and remarks under the table, and says so.
func (t *Table) dropNonData() {
	end := len(t.rows)
	for end > 1 && t.isRemark(t.rows[end-1]) {
		end--
	}
	for end < len(t.rows) && t.rows[end].Number == t.rows[end-1].Number+1 && !strings.HasPrefix(t.rows[end].Filled()[0], "#") {
		end++ // only a gap sets a remark apart from a faulty row
	}
	for end > 1 && (t.isSummary(t.rows[end-1]) || t.isBareSum(end-1)) {
		end--
	}
	dropped, hidden := slices.Clone(t.rows[end:]), 0
	t.rows = slices.DeleteFunc(t.rows[:end], func(row grid.Row) bool {
		repeatsHeader := t.HeaderRow != NoHeader && !slices.ContainsFunc(t.Columns, func(c Column) bool { return row.At(c.index).Text != c.Header })
		if repeatsHeader || isTotal(row) {
			dropped = append(dropped, row)
			return true
		}
		if row.Hidden {
			hidden++
		}
		return false
	})
	if len(dropped) > 0 {
		slices.SortFunc(dropped, func(a, b grid.Row) int { return a.Number - b.Number })
		t.notef("%s %s left out as a total, a remark or a repeated header.", rowList(dropped), wasOrWere(len(dropped)))
	}
	if hidden > 0 {
		t.notef("Hidden or filtered rows were read too: %d of them.", hidden)
	}
}

func (t *Table) isRemark(row grid.Row) bool {
	filled := row.Filled()
	return t.Kind != PartsList && len(filled) == 1 && len(strings.Fields(filled[0])) > 2 && !looksLikeData(row)
}

var statisticWords = cell.Vocabulary(map[bool]string{true: `median, min, minimum, max, maximum, count, avg, std, stdev, sd, standard deviation, variance,
	mttf, mtbf, b10, standardabweichung, anzahl`})

// isSummary is true of a label and a figure, such as "Median, 950" or "Total hours, 2860".
func (t *Table) isSummary(row grid.Row) bool {
	filled := row.Filled()
	word, _, _ := strings.Cut(cell.Key(filled[0]), " ")
	return t.Kind != PartsList && len(filled) == 2 && cell.IsQuantity(filled[1]) && (totalWords[word] || statisticWords[word] || statisticWords[cell.Squeeze(filled[0])]) || isTotal(row)
}

// isBareSum is true of a row with no label that stands apart, and whose age adds up those above it.
func (t *Table) isBareSum(i int) bool {
	row, previous := t.rows[i], t.rows[i-1]
	if t.Kind != LifeData || i < 2 || !all(row.Filled(), cell.IsQuantity) || row.Number <= previous.Number+1 && len(row.Filled()) >= len(previous.Filled()) {
		return false
	}
	return slices.ContainsFunc([]bool{false, true}, func(decimalComma bool) bool {
		age := func(row grid.Row) float64 { return cell.ParseQuantity(t.text(row, Age)).Value(decimalComma) }
		sum := 0.0
		for _, above := range t.rows[:i] {
			sum += age(above)
		}
		return math.Abs(sum-age(row)) < 1e-6*sum
	})
}
