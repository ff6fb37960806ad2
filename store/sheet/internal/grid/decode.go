package grid

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text is a decoded file.
type Text struct {
	Content  string
	Encoding string
	// Legacy is set when the file is not Unicode, and so does not say how it is encoded.
	Legacy bool
	// Foreign is set when it was read as Western, but its letters do not look Western.
	Foreign bool
	// Sample is the first line of a legacy file that the choice of code page affects.
	Sample []byte
}

// Decode reads Unicode as it is marked, and anything else in the named code page, by default Windows-1252.
func Decode(data []byte, codePage string) (Text, error) {
	if err := refuseOtherFormats(data); err != nil {
		return Text{}, err
	}
	var text Text
	if wide, name := wideEncoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return text, fmt.Errorf("the file is not valid %s: %w", name, err)
		}
		text = Text{Content: string(decoded), Encoding: name}
	} else if data = bytes.TrimPrefix(data, []byte("\ufeff")); utf8.Valid(data) {
		text = Text{Content: string(data), Encoding: "UTF-8"}
	} else {
		var err error
		if text, err = decodeLegacy(data, codePage); err != nil {
			return text, err
		}
	}
	text.Content = strings.TrimPrefix(text.Content, "\ufeff")
	if looksBinary(text.Content) {
		return Text{}, errors.New("the file is not text or a workbook; save it as CSV or XLSX")
	}
	return text, nil
}

func refuseOtherFormats(data []byte) error {
	start := strings.ToLower(strings.TrimLeft(string(data[:min(len(data), 64)]), "\ufeff \r\n\t"))
	switch {
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("the file is an old Excel workbook (.xls), or has a password; save it as XLSX or CSV without one")
	case strings.HasPrefix(start, "%pdf"):
		return errors.New("the file is a PDF; save the table as CSV or XLSX, or paste its cells")
	case strings.HasPrefix(start, "<?xml"), strings.HasPrefix(start, "<html"), strings.HasPrefix(start, "<!doctype"), strings.HasPrefix(start, "<table"):
		return errors.New("the file is a web page or XML; open it in a spreadsheet and save it as CSV or XLSX")
	}
	return nil
}

func wideEncoding(data []byte) (encoding.Encoding, string) {
	head := data[:min(len(data), 2000)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case bytes.HasPrefix(data, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case bytes.HasPrefix(data, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

func decodeLegacy(data []byte, codePage string) (Text, error) {
	text := Text{Legacy: true, Encoding: codePage}
	for line := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if !utf8.Valid(line) {
			text.Sample = line[:min(len(line), 80)]
			break
		}
	}
	if codePage != "" && codePage != WesternCodePage {
		var err error
		text.Content, err = DecodeAs(data, codePage)
		return text, err
	}
	// Byte by byte, so that a UTF-8 file with one stray Windows letter keeps its other letters.
	var mixed strings.Builder
	stray, whole, run := 0, 0, 0
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(rest[0])
			stray++
		} else if size > 1 {
			whole++
		}
		if run += size; rest[0] < utf8.RuneSelf {
			run = 0
		}
		// Western words rarely have three accented letters in a row; other scripts always do.
		text.Foreign = text.Foreign || run >= 3
		mixed.WriteRune(r)
		rest = rest[size:]
	}
	text.Encoding = WesternCodePage
	if whole > stray {
		text.Content, text.Foreign = mixed.String(), false
		return text, nil
	}
	var err error
	text.Content, err = DecodeAs(data, WesternCodePage)
	return text, err
}

// WesternCodePage is assumed for a file that is not Unicode.
const WesternCodePage = "windows-1252"

// DecodeAs decodes bytes in a code page, named as on the web.
func DecodeAs(data []byte, codePage string) (string, error) {
	page, err := htmlindex.Get(codePage)
	if err != nil {
		return "", fmt.Errorf("unknown encoding %q; use a name such as windows-1250, windows-1251, gbk or shift_jis", codePage)
	}
	decoded, err := page.NewDecoder().Bytes(data)
	return string(decoded), err
}

func looksBinary(text string) bool {
	head, controls := text[:min(len(text), 4000)], 0
	for i := range len(head) {
		if c := head[i]; c > 0 && c < ' ' && !strings.ContainsRune("\t\r\n\f\x1a\x1b", rune(c)) {
			controls++
		}
	}
	return controls > 2 && controls > len(head)/50
}
