package splice

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func TestPiecesUnpackToTheirTexts(t *testing.T) {
	long := strings.Repeat("<td>0.9989</td>", 20000)
	shared := NewPiece([]byte(long))
	pieces := []Piece{NewPiece([]byte("head")), shared, NewPiece(nil), shared, NewPiece([]byte("foot"))}
	reader, err := gzip.NewReader(bytes.NewReader(Gzip(pieces)))
	if err != nil {
		t.Fatal(err)
	}
	reader.Multistream(false) // a browser reads one member
	got, err := io.ReadAll(reader)
	if want := "head" + long + long + "foot"; err != nil || string(got) != want || string(Plain(pieces)) != want {
		t.Errorf("%d bytes, want %d; error %v", len(got), len(want), err)
	}
}
