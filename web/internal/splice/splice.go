// Package splice builds a gzip stream from pieces that were each compressed alone, so that a
// large part which many pages share is compressed once. See RFC 1951 and RFC 1952.
package splice

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/crc32"
	"sync"
)

// Piece is some text with its compressed form.
type Piece struct{ plain, packed []byte }

var packers = sync.Pool{New: func() any {
	packer, _ := flate.NewWriter(nil, flate.BestSpeed) // only an unknown level is refused
	return packer
}}

// NewPiece compresses text, which must not be changed afterwards.
func NewPiece(text []byte) Piece {
	packer := packers.Get().(*flate.Writer)
	defer packers.Put(packer)
	var packed bytes.Buffer
	packer.Reset(&packed)
	// Flush ends on a byte boundary without ending the stream. A Buffer takes every write.
	_, _ = packer.Write(text)
	_ = packer.Flush()
	return Piece{text, packed.Bytes()}
}

// Plain joins the pieces' texts.
func Plain(pieces []Piece) []byte {
	var text []byte
	for _, piece := range pieces {
		text = append(text, piece.plain...)
	}
	return text
}

// Gzip joins the pieces in one gzip member.
func Gzip(pieces []Piece) []byte {
	const header, lastBlock = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff", "\x01\x00\x00\xff\xff"
	stream := []byte(header)
	var sum, size uint32
	for _, piece := range pieces {
		stream = append(stream, piece.packed...)
		sum, size = crc32.Update(sum, crc32.IEEETable, piece.plain), size+uint32(len(piece.plain))
	}
	return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(append(stream, lastBlock...), sum), size)
}
