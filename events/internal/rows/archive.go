package rows

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
)

// member is a file in an archive.
type member struct {
	name string
	open func() (io.Reader, error)
}

var (
	// hiddenName matches what macOS, Spark and others put beside the data.
	hiddenName = regexp.MustCompile(`(^|/)(\.[^./]|_)`)
	// documentName matches what comes with a data set. KONECT's events are in out.NAME.
	documentName = regexp.MustCompile(`(?i)^(readme|licen[cs]e|copying|citation|changelog|meta\.|ent\.|thumbs\.db)|\.(md|html?|pdf|docx?|rtf|png|jpe?g|bib|py|r|m|sh|ipynb)$`)
)

// openMember opens the one table among an archive's members.
func (in *Input) openMember(format string, members []member) (Reader, error) {
	members = prefer(members, func(m member) bool { return !hiddenName.MatchString(m.name) })
	members = prefer(members, func(m member) bool { return !documentName.MatchString(path.Base(m.name)) })
	if len(members) == 0 {
		return nil, fmt.Errorf("the %s archive is empty", format)
	}
	if len(members) > 1 {
		var names []string
		for _, m := range members {
			names = append(names, m.name)
		}
		return nil, fmt.Errorf("the %s archive has %d files that could hold the table: %s; unpack it, and name one", format, len(names), quoteAll(names))
	}
	r, err := members[0].open()
	if err == nil {
		r, err = in.unpack(format, r)
	}
	if err != nil {
		return nil, err
	}
	in.note("read %.60q from the %s archive", members[0].name, format)
	return in.open(r)
}

// prefer keeps the items that pass a test, unless none does.
func prefer[T any](items []T, test func(T) bool) []T {
	if kept := slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !test(item) }); len(kept) > 0 {
		return kept
	}
	return items
}

func openZip(in *Input, c *content) (Reader, error) {
	file, err := in.randomAccess(c)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no path is written to
		return nil, damaged("zip or xlsx", err)
	}
	var members []member
	for _, f := range archive.File {
		switch name := strings.ReplaceAll(f.Name, `\`, "/"); {
		case name == "xl/workbook.xml":
			return openWorkbook(in, file, archive)
		case name == "xl/workbook.bin", name == "META-INF/manifest.xml", name == "word/document.xml", name == "Index/Document.iwa":
			return nil, errors.New("the file is an office document other than an .xlsx workbook; save the table as .xlsx or CSV")
		case !strings.HasSuffix(name, "/"):
			members = append(members, member{name, func() (io.Reader, error) { return unzip(f) }})
		}
	}
	return in.openMember("zip", members)
}

func unzip(f *zip.File) (io.Reader, error) {
	const encrypted = 1
	if f.Flags&encrypted != 0 {
		return nil, errors.New("the zip archive has a password; unpack it")
	}
	r, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("the zip archive uses compression method %d, and only deflate is supported; unpack it", f.Method)
	} else if err != nil {
		return nil, damaged("zip", err)
	}
	return r, nil
}

// maxMembers is the most files that a tar archive may have.
const maxMembers = 100_000

func openTar(in *Input, c *content) (Reader, error) {
	file, err := in.randomAccess(c)
	if err != nil {
		return nil, err
	}
	var members []member
	for archive := tar.NewReader(file); len(members) <= maxMembers; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return in.openMember("tar", members)
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, damaged("tar", err)
		}
		if at, _ := file.Seek(0, io.SeekCurrent); header.Typeflag == tar.TypeReg {
			members = append(members, member{header.Name, func() (io.Reader, error) { return io.NewSectionReader(file, at, header.Size), nil }})
		}
	}
	return nil, fmt.Errorf("the tar archive has more than the limit of %d files", maxMembers)
}
