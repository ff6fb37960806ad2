package formula

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"math"

	"credence/domain/estimate"
)

// Digest identifies content. Equal content is solved once, and seeds its own
// random numbers, so its digits do not depend on what else is in the program.
type Digest [16]byte

// Compare orders digests.
func (d Digest) Compare(other Digest) int { return bytes.Compare(d[:], other[:]) }

// Seed gives the seeds of a generator; each stream is a different one.
func (d Digest) Seed(stream int) (uint64, uint64) {
	mixed := Content(nil).Digest(d).Number(float64(stream)).Sum()
	return binary.LittleEndian.Uint64(mixed[:]), binary.LittleEndian.Uint64(mixed[8:])
}

// Content gathers what a Digest is made from.
type Content []byte

// Text adds a text.
func (c Content) Text(text string) Content { return append(c.Number(float64(len(text))), text...) }

// Digest adds other content by its digest.
func (c Content) Digest(d Digest) Content { return append(c, d[:]...) }

// Number adds numbers.
func (c Content) Number(values ...float64) Content {
	for _, value := range values {
		c = binary.LittleEndian.AppendUint64(c, math.Float64bits(value))
	}
	return c
}

// distribution adds a distribution by its shape, which its landmarks and its
// density at them pin down.
func (c Content) distribution(d estimate.Distribution) Content {
	if pool, ok := d.(estimate.Pool); ok {
		for _, member := range pool {
			c = c.Number(member.Weight, member.Shift).distribution(member.Distribution)
		}
		return c
	}
	marks := d.Landmarks()
	return c.Number(marks[0], marks[len(marks)/2], marks[len(marks)-1], d.LogDensity(marks[0]), d.LogDensity(marks[len(marks)/2]))
}

// Sum finishes the digest.
func (c Content) Sum() Digest {
	sum := sha256.Sum256(c)
	return Digest(sum[:16])
}
