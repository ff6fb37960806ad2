package grid

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"credence/store/sheet/internal/cell"
)

// format is what a cell's number format says about the meaning of its number.
type format int

const (
	plainFormat format = iota
	dateFormat
	durationFormat
	percentFormat
)

func (b *Workbook) readFormats(d *xml.Decoder) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	if err := d.Decode(&styles); err != nil {
		return err
	}
	custom := map[int]format{}
	for _, f := range styles.Custom {
		custom[f.ID] = customFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, isCustom := custom[style.ID]
		if !isCustom {
			f = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, f)
	}
	return nil
}

// builtInFormat follows the table of ECMA-376 part 1, 18.8.30.
func builtInFormat(id int) format {
	switch {
	case id == 9 || id == 10:
		return percentFormat
	case id >= 18 && id <= 21, id >= 45 && id <= 47:
		return durationFormat
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return dateFormat
	}
	return plainFormat
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|standard`)

func customFormat(code string) format {
	code = formatLiterals.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case strings.Contains(code, "%"):
		return percentFormat
	case strings.ContainsAny(code, "dy"):
		return dateFormat
	case strings.ContainsAny(code, "hs"):
		return durationFormat
	}
	return plainFormat
}

// numberCell spells a stored number in a way that keeps its meaning and all the digits that were typed.
func (b *Workbook) numberCell(stored string, style int) Cell {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return Cell{Text: clean(stored)}
	}
	f := plainFormat
	if style >= 0 && style < len(b.formats) {
		f = b.formats[style]
	}
	const lastSerialDate = 2958465
	switch onCalendar := value >= 0 && value <= lastSerialDate; {
	case f == dateFormat && onCalendar:
		return Cell{Text: strings.TrimSuffix(cell.SerialDate(value, b.From1904).Format(time.DateTime), " 00:00:00")}
	case f == durationFormat && onCalendar:
		millis := int64(math.Round(value * 86400e3))
		clock := fmt.Sprintf("%d:%02d:%06.3f", millis/3600e3, millis/60e3%60, float64(millis%60e3)/1e3)
		return Cell{Text: strings.TrimSuffix(clock, ".000")}
	case f == percentFormat:
		return Cell{Text: strconv.FormatFloat(value*100, 'g', 15, 64) + "%", Typed: true}
	}
	return Cell{Text: strconv.FormatFloat(value, 'g', 15, 64), Typed: true}
}
