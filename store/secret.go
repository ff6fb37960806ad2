package store

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"credence/domain/access"
)

const (
	maxPasswordLength = 256

	argonMemoryKiB = 19 * 1024
	argonPasses    = 2
	argonKeyBytes  = 32
	argonSettings  = "m=%d,t=%d,p=1"
)

// hashing bounds the memory that a burst of sign-ins can take.
var hashing = make(chan struct{}, 4)

// hashSecret is what is stored of a session, token or link. These hold 130 random bits, so a fast hash is enough.
func hashSecret(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// hashPassword checks a new password and returns its argon2id hash in the PHC string format.
func hashPassword(password string) (string, error) {
	if length := utf8.RuneCountInString(password); length < access.MinPasswordLength || length > maxPasswordLength {
		return "", invalidField("password", "A password needs from %d to %d characters.", access.MinPasswordLength, maxPasswordLength)
	}
	salt := []byte(rand.Text())
	key := passwordKey(password, salt, argonMemoryKiB, argonPasses)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=%d$"+argonSettings+"$%s$%s", argon2.Version, argonMemoryKiB, argonPasses, encode(salt), encode(key)), nil
}

// passwordMatches uses the hash's own settings, so hashes outlive a change of the defaults.
// Without a readable hash it does the same work and says no, so timing does not tell which names exist.
func passwordMatches(password, hash string) bool {
	var memory, passes uint32 = argonMemoryKiB, argonPasses
	var salt, want []byte
	if parts := strings.Split(hash, "$"); len(parts) == 6 {
		if _, err := fmt.Sscanf(parts[3], argonSettings, &memory, &passes); err != nil {
			return false
		}
		salt, _ = base64.RawStdEncoding.DecodeString(parts[4])
		want, _ = base64.RawStdEncoding.DecodeString(parts[5])
	}
	return subtle.ConstantTimeCompare(passwordKey(password, salt, memory, passes), want) == 1
}

func passwordKey(password string, salt []byte, memory, passes uint32) []byte {
	hashing <- struct{}{}
	defer func() { <-hashing }()
	// Keyboards differ in how they compose accents.
	return argon2.IDKey([]byte(norm.NFC.String(password)), salt, passes, memory, 1, argonKeyBytes)
}
