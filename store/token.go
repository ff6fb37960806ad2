package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"time"
)

// tokenPrefix lets people and secret scanners recognise a token.
const tokenPrefix = "credence_"

// Token describes an API token. The token itself is not stored.
type Token struct {
	ID        int64
	Label     string
	CreatedAt time.Time
}

// CreateToken returns a new API token that acts as the user.
func (s *Store) CreateToken(ctx context.Context, userID int64, label string) (string, error) {
	label, err := cleanName("label", label)
	if err != nil {
		return "", err
	}
	secret := tokenPrefix + rand.Text()
	return secret, s.write(ctx, func(tx *sql.Tx) error {
		return execOne(ctx, tx, "active account", `
			INSERT INTO tokens (hash, user_id, label, created_at) SELECT ?, id, ?, ? FROM users WHERE id = ? AND NOT disabled`,
			hashSecret(secret), label, timeText(s.now()), userID)
	})
}

// TokenUser returns the active account that an API token acts as.
func (s *Store) TokenUser(ctx context.Context, secret string) (User, error) {
	return queryOne(ctx, s.reader, "token", scanUser, `
		SELECT `+userColumns+` FROM tokens JOIN users ON users.id = user_id WHERE hash = ? AND NOT disabled`, hashSecret(secret))
}

// Tokens lists a user's API tokens, newest first.
func (s *Store) Tokens(ctx context.Context, userID int64) ([]Token, error) {
	scan := func(row scanner) (t Token, err error) {
		err = row.Scan(&t.ID, &t.Label, timeColumn{&t.CreatedAt})
		return t, err
	}
	return queryAll(ctx, s.reader, scan, `SELECT id, label, created_at FROM tokens WHERE user_id = ? ORDER BY id DESC`, userID)
}

// RevokeToken deletes one of the user's own tokens.
func (s *Store) RevokeToken(ctx context.Context, userID, tokenID int64) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		return execOne(ctx, tx, "token", `DELETE FROM tokens WHERE id = ? AND user_id = ?`, tokenID, userID)
	})
}
