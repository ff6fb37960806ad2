// Package store keeps Credence's data in one SQLite file.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // registers the driver

	"credence/migrations"
)

const readerConnections = 8

// Store is an open database. It is safe for concurrent use.
type Store struct {
	writer *sql.DB // one connection, so writers queue here and not on SQLite's lock
	reader *sql.DB
	path   string
	now    func() time.Time
	cache  *logCache
}

// Open opens the database at path, creating and migrating it as needed. now is the clock.
func Open(ctx context.Context, path string, now func() time.Time) (*Store, error) {
	s, err := open(ctx, path, now)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	return s, nil
}

func open(ctx context.Context, path string, now func() time.Time) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// SQLite would create the file readable by all; it holds password hashes.
	if err := createPrivate(path); err != nil && !errors.Is(err, os.ErrExist) {
		return nil, err
	}
	s := &Store{path: path, now: now, cache: newLogCache()}
	s.writer, err = sql.Open("sqlite", dataSource(path, "_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)"))
	if err != nil {
		return nil, err
	}
	s.writer.SetMaxOpenConns(1)
	s.reader, err = sql.Open("sqlite", dataSource(path, "_pragma=query_only(1)"))
	if err != nil {
		return nil, errors.Join(err, s.writer.Close())
	}
	s.reader.SetMaxOpenConns(readerConnections)
	s.reader.SetMaxIdleConns(readerConnections)
	if err := s.migrate(ctx); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func createPrivate(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

// dataSource is the URI of an absolute path, so that "?" and "#" in a file name stay part of it.
func dataSource(path, options string) string {
	uri := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: "_pragma=busy_timeout(10000)&_pragma=foreign_keys(1)&" + options,
	}
	return uri.String()
}

func (s *Store) migrate(ctx context.Context) error {
	provider, err := goose.NewProvider(goose.DialectSQLite3, s.writer, migrations.Files)
	if err != nil {
		return err
	}
	known := []int64{0} // goose's own first row
	for _, source := range provider.ListSources() {
		known = append(known, source.Version)
	}
	if err := refuseUnknownSchema(ctx, s.path, known); err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}

// refuseUnknownSchema looks through a read-only connection, so a refused file is left as it was.
func refuseUnknownSchema(ctx context.Context, path string, known []int64) error {
	db, err := sql.Open("sqlite", dataSource(path, "mode=ro"))
	if err != nil {
		return err
	}
	defer db.Close()
	var tables, versionTables int
	err = db.QueryRowContext(ctx, `SELECT count(*), count(*) FILTER (WHERE name = 'goose_db_version') FROM sqlite_schema`).Scan(&tables, &versionTables)
	if err != nil || tables == 0 {
		return err
	}
	if versionTables == 0 {
		return errors.New("this is not a Credence database")
	}
	unknown, err := queryAll(ctx, db, scanValue[int64],
		`SELECT version_id FROM goose_db_version WHERE version_id NOT IN (SELECT value FROM json_each(?))`, jsonList(known))
	if err == nil && len(unknown) > 0 {
		return fmt.Errorf("the database was written by a newer version of Credence (this one does not know migration %d): upgrade Credence", unknown[0])
	}
	return err
}

// Close closes the database. The writer goes last, so that it folds the write-ahead log into the file.
func (s *Store) Close() error {
	return errors.Join(s.reader.Close(), s.writer.Close())
}

// Now reads the store's clock.
func (s *Store) Now() time.Time { return s.now() }

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error {
	var tables int
	return s.reader.QueryRowContext(ctx, `SELECT count(*) FROM sqlite_schema`).Scan(&tables)
}
