package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strconv"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"

	"github.com/netpp/netpp/events"
)

// batchRows is how many rows a reader holds at a time.
const batchRows = 1 << 12

// File is a stored table, open for reading.
type File struct {
	path    string
	handle  *os.File
	rows    int64
	records pqarrow.RecordReader
}

// Open opens the named table of a results folder.
func Open(dir, name string) (*File, error) {
	path := Path(dir, name)
	handle, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, Missing(dir, "has no "+name+".parquet: it is not a results folder, or its run has not finished")
	}
	if err != nil {
		return nil, &events.InputError{Cause: err.Error()}
	}
	opened := &File{path: path, handle: handle}
	if err := opened.readFooter(); err != nil {
		opened.Close()
		return nil, err
	}
	return opened, nil
}

func (f *File) readFooter() (err error) {
	defer f.recoverDamage(&err)
	reader, err := file.NewParquetReader(f.handle)
	if err != nil {
		return f.damaged(err)
	}
	version := 0
	if text := reader.MetaData().KeyValueMetadata().FindValue(versionKey); text != nil {
		version, _ = strconv.Atoi(*text) // what is no number is refused as 0
	}
	if err := CheckVersion(f.path, version); err != nil {
		return err
	}
	f.rows = reader.NumRows()
	columns, err := pqarrow.NewFileReader(reader, pqarrow.ArrowReadProperties{BatchSize: batchRows}, memory.DefaultAllocator)
	if err != nil {
		return f.damaged(err)
	}
	if f.records, err = columns.GetRecordReader(context.Background(), nil, nil); err != nil {
		return f.damaged(err)
	}
	return nil
}

// Close frees the file. Nothing was written, so nothing can be lost.
func (f *File) Close() { _ = f.handle.Close() }

// Schema returns the columns as they are stored.
func (f *File) Schema() *arrow.Schema {
	return arrow.NewSchema(f.records.Schema().Fields(), new(arrow.MetadataFrom(map[string]string{versionKey: strconv.Itoa(Version)})))
}

// Records yields the rows in batches, each valid until the next.
func (f *File) Records() iter.Seq2[arrow.Record, error] {
	return func(yield func(arrow.Record, error) bool) {
		for read := int64(0); read < f.rows; {
			record, err := f.next()
			if !yield(record, err) || err != nil {
				return
			}
			read += record.NumRows()
		}
	}
}

func (f *File) next() (record arrow.Record, err error) {
	defer f.recoverDamage(&err)
	record, err = f.records.Read()
	if errors.Is(err, io.EOF) {
		err = errors.New("it holds fewer rows than its footer says")
	}
	if err != nil {
		return nil, f.damaged(err)
	}
	return record, nil
}

// recoverDamage is deferred around Arrow's decoders, which panic on bad bytes.
func (f *File) recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = f.damaged(cause)
	}
}

func (f *File) damaged(cause any) error {
	return &events.InputError{File: f.path, Cause: fmt.Sprintf("the table is damaged (%v); run the study again to rewrite it", cause)}
}

// CheckVersion refuses a file whose format this build cannot read.
func CheckVersion(path string, version int) error {
	switch {
	case version < 1:
		return &events.InputError{File: path, Cause: "netpp did not write this file: it has no format version"}
	case version > Version:
		return &events.InputError{File: path, Cause: fmt.Sprintf("the file has format version %d, and this netpp reads up to %d; upgrade netpp", version, Version)}
	}
	return nil
}

// Missing returns an *events.InputError about dir that also matches fs.ErrNotExist.
func Missing(dir, cause string) error {
	if _, err := os.Stat(filepath.Join(dir, "index.html")); err == nil {
		cause += "; if it holds the paper, name one of the folders inside it"
	}
	return missingError{&events.InputError{File: dir, Cause: cause}}
}

type missingError struct{ *events.InputError }

func (e missingError) Unwrap() []error { return []error{e.InputError, fs.ErrNotExist} }
