package store

import (
	"context"
	"database/sql"
)

// Fleet is how many units a program will ship, and what one failure costs.
type Fleet struct {
	Units    int
	Cost     float64
	Currency string
}

// Fleet returns a program's fleet, which has no Units if none was saved.
func (s *Store) Fleet(ctx context.Context, programID int64) (Fleet, error) {
	scan := func(row scanner) (f Fleet, err error) {
		err = row.Scan(&f.Units, &f.Cost, &f.Currency)
		return f, err
	}
	fleet, err := queryOne(ctx, s.reader, "fleet", scan, `SELECT units, cost, currency FROM fleets WHERE program_id = ?`, programID)
	if CodeOf(err) == NotFound {
		return Fleet{}, nil
	}
	return fleet, err
}

// SaveFleet replaces a program's fleet.
func (s *Store) SaveFleet(ctx context.Context, programID int64, f Fleet) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT OR REPLACE INTO fleets (program_id, units, cost, currency) VALUES (?, ?, ?, ?)`, programID, f.Units, f.Cost, f.Currency)
		return err
	})
}
