package rows

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/netpp/netpp/events/internal/budget"
)

// folderOf returns the path of r if it is an open folder.
func folderOf(r io.Reader) (string, bool) {
	file, ok := r.(*os.File)
	if !ok {
		return "", false
	}
	info, err := file.Stat()
	return file.Name(), err == nil && info.IsDir()
}

// listParts returns the Parquet files in and below a folder, and the other
// files that are not hidden, by their paths within it.
func listParts(folder string) (parts, others []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && strings.ContainsAny(path.Base(name)[:1], "._") && !strings.Contains(path.Base(name), "="); {
		case err != nil:
			return inPart(name, err)
		case name == "_delta_log" || name == ".hoodie" || strings.HasSuffix(name, ".metadata.json"):
			return errors.New("the folder is a Delta, Hudi or Iceberg table, whose files include deleted rows; export it as plain Parquet")
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir():
		case isParquet(filepath.Join(folder, name)):
			parts = append(parts, name)
		default:
			others = append(others, name)
		}
		return nil
	})
	if err == nil && parts == nil {
		err = errors.New("it is a folder with no Parquet file; name a file")
	}
	return parts, others, err
}

// isParquet goes by the name or else by the content, since Hive gives its parts no extension.
func isParquet(name string) bool {
	if extension := strings.ToLower(filepath.Ext(name)); extension == ".parquet" || extension == ".parq" || extension == ".pq" {
		return true
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(name)
	if err != nil {
		return true // so that the failure is reported
	}
	defer file.Close() //nolint:errcheck // only read from
	var magic [4]byte
	_, err = io.ReadFull(file, magic[:])
	return err == nil && string(magic[:]) == "PAR1"
}

func inPart(name string, err error) error {
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		err = system.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

func copyFolder(w io.Writer, folder string) error {
	parts, _, err := listParts(folder)
	if err != nil {
		return err
	}
	for _, name := range parts {
		file, err := os.Open(filepath.Join(folder, name))
		if err == nil {
			_, err = io.Copy(w, io.MultiReader(strings.NewReader(name+"\x00"), file))
			_ = file.Close() // only read from
		}
		if err != nil {
			return inPart(name, err)
		}
	}
	return nil
}

// parquetFolder reads parts one after the other, and matches their columns by
// name. A folder named KEY=VALUE gives its parts a column, as in Hive.
type parquetFolder struct {
	path   string
	memory *budget.Budget
	parts  []string
	starts []int // the line of the first row of each part begun

	file      *os.File
	part      *parquetFile
	partition []string // the values of the keys in the part's path
	targets   []int    // the table's column for each of the part's, and then for each key; or −1
}

func (in *Input) openFolder(path string) (Reader, error) {
	parts, others, err := listParts(path)
	if err != nil {
		return nil, err
	}
	if in.note("read the Parquet files of the folder, %d in all", len(parts)); others != nil {
		in.note("ignored the files that are not Parquet: %s", quoteAll(others))
	}
	f := &parquetFolder{path: path, memory: in.memory, parts: parts}
	in.closers = append(in.closers, f)
	t := &Table{records: f}
	if err := f.begin(t, 1); err != nil {
		return nil, inPart(parts[0], err)
	}
	return t, nil
}

// Close closes the part at hand.
func (f *parquetFolder) Close() error { return f.file.Close() }

// begin opens the next part. The first gives the table its columns.
func (f *parquetFolder) begin(t *Table, line int) (err error) {
	name := f.parts[len(f.starts)]
	f.starts = append(f.starts, line)
	_ = f.Close() // only read from, or nil
	if f.file, err = os.Open(filepath.Join(f.path, name)); err != nil {
		return err
	}
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	if f.part, err = newParquetFile(io.NewSectionReader(f.file, 0, info.Size()), f.memory); err != nil {
		return err
	}
	var names []string
	for _, column := range f.part.columns {
		names = append(names, column.name)
	}
	f.partition, f.targets = nil, nil
	for folder := range strings.SplitSeq(path.Dir(name), "/") {
		if key, value, ok := strings.Cut(folder, "="); ok && !slices.Contains(names, key) {
			names, f.partition = append(names, key), append(f.partition, partitionValue(value))
		}
	}
	if t.Names == nil {
		t.Names, t.Durations = names, f.part.durations
	}
	for c, name := range names {
		if slices.Index(names, name) < c { // only the first of a name is matched
			f.targets = append(f.targets, -1)
		} else {
			f.targets = append(f.targets, slices.Index(t.Names, name))
		}
	}
	for c, name := range t.Names {
		if t.Wanted != nil && t.wants(c) && f.part.file.NumRows() > 0 && (!slices.Contains(names, name) || f.part.durations[name] != t.Durations[name]) {
			return fmt.Errorf("it has no column %.60q like that of %s; the files of a folder must be parts of one table", name, f.parts[0])
		}
	}
	return nil
}

func partitionValue(text string) string {
	if text == "__HIVE_DEFAULT_PARTITION__" {
		return ""
	}
	if unescaped, err := url.PathUnescape(text); err == nil {
		return unescaped
	}
	return text
}

func (f *parquetFolder) ready() bool { return true }

func (f *parquetFolder) next(t *Table) error {
	field := func(c int) *[]byte {
		if c = f.targets[c]; c < 0 || !t.wants(c) {
			return nil
		}
		return t.field(c)
	}
	err := f.part.read(field)
	for errors.Is(err, io.EOF) && len(f.starts) < len(f.parts) {
		if err = f.begin(t, t.row.Line); err == nil {
			err = f.part.read(field)
		}
	}
	if failure(err) != nil {
		return inPart(f.parts[len(f.starts)-1], err)
	}
	for i, value := range f.partition {
		if text := field(len(f.part.columns) + i); text != nil {
			*text = append(*text, value...)
		}
	}
	return err
}

func (f *parquetFolder) locate(line int) string {
	next, _ := slices.BinarySearch(f.starts, line+1)
	return fmt.Sprintf("row %d of %s", line-f.starts[next-1]+1, f.parts[next-1])
}
