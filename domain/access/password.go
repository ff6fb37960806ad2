package access

// MinPasswordLength is the fewest characters that a password may have.
const MinPasswordLength = 8
