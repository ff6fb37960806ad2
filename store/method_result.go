package store

import (
	"context"
	"database/sql"
	"time"
)

// MethodResult is a planning method's answer, saved to a program.
type MethodResult struct {
	ID      int64
	Method  string
	Title   string
	Inputs  string // as the query of a URL
	Answer  string
	SavedBy string
	SavedAt time.Time
}

const selectMethodResults = `SELECT r.id, r.method, r.title, r.inputs, r.answer, u.name, r.saved_at
	FROM method_results r JOIN users u ON u.id = r.saved_by WHERE r.program_id = ?`

func scanMethodResult(row scanner) (r MethodResult, err error) {
	err = row.Scan(&r.ID, &r.Method, &r.Title, &r.Inputs, &r.Answer, &r.SavedBy, timeColumn{&r.SavedAt})
	return r, err
}

// SaveMethodResult keeps a result's method, title, inputs and answer in a user's name.
func (s *Store) SaveMethodResult(ctx context.Context, programID, userID int64, r MethodResult) error {
	title, err := cleanName("title", r.Title)
	if err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO method_results (program_id, method, title, inputs, answer, saved_by, saved_at)
			VALUES (?, ?, ?, ?, ?, ?, ?)`, programID, r.Method, title, r.Inputs, r.Answer, userID, timeText(s.now()))
		return err
	})
}

// MethodResults lists a program's saved results, newest first.
func (s *Store) MethodResults(ctx context.Context, programID int64) ([]MethodResult, error) {
	return queryAll(ctx, s.reader, scanMethodResult, selectMethodResults+` ORDER BY r.id DESC`, programID)
}

// MethodResult returns one of a program's saved results.
func (s *Store) MethodResult(ctx context.Context, programID, id int64) (MethodResult, error) {
	return queryOne(ctx, s.reader, "saved result", scanMethodResult, selectMethodResults+` AND r.id = ?`, programID, id)
}

// RemoveMethodResult deletes one of a program's saved results.
func (s *Store) RemoveMethodResult(ctx context.Context, programID, id int64) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		return execOne(ctx, tx, "saved result", `DELETE FROM method_results WHERE program_id = ? AND id = ?`, programID, id)
	})
}
