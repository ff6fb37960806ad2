package store

import "context"

// IsRepeat reports whether a change with this Once and these events has been recorded.
func (s *Store) IsRepeat(ctx context.Context, programID int64, change Change) (bool, error) {
	return s.hasReceipt(ctx, programID, change.receipt())
}
