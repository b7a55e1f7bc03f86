package dataset

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/matfile"
	"github.com/geotune/geotune/internal/dataset/npy"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/sysmem"
)

const stdin = "-"

// Inputs lists the files that Load would read.
func Inputs(paths []string, o Options) []string {
	l := &loader{Options: o, set: new(Set)}
	files, _ := l.listFiles(paths) // Load reports the error, before anything is written.
	return append(files, l.sidePaths()...)
}

func (l *loader) sidePaths() (paths []string) {
	for _, path := range l.SideFiles() {
		paths = append(paths, *path)
	}
	return paths
}

// listFiles replaces folders by their data files, and patterns, which Windows shells leave, by their matches.
func (l *loader) listFiles(paths []string) ([]string, error) {
	if len(paths) == 0 {
		return nil, errors.New("no data file was given")
	}
	if all := append(slices.Clone(paths), l.sidePaths()...); slices.Contains(all[slices.Index(all, stdin)+1:], stdin) {
		return nil, errors.New("standard input (-) can be read only once")
	}
	var files []string
	for _, path := range paths {
		info, err := os.Stat(path)
		switch {
		case l.Memory.has(path):
			files = append(files, path)
		case path != stdin && err == nil && info.IsDir():
			inside, err := l.listFolder(path)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, bare(err))
			}
			if files = append(files, inside...); len(paths) == 1 {
				l.folder = path
			}
		case err != nil && strings.ContainsAny(path, "*?"):
			if matches, _ := filepath.Glob(path); len(matches) > 0 {
				files = append(files, matches...)
				break
			}
			fallthrough
		default:
			files = append(files, path)
		}
	}
	return files, nil
}

func (l *loader) listFolder(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var beside []fs.FileInfo
	for _, path := range l.sidePaths() {
		if info, err := os.Stat(path); err == nil {
			beside = append(beside, info)
		}
	}
	extensions := folderExtensions(entries)
	var files, others []string
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(folder, entry.Name())
		info, err := os.Stat(path)
		switch {
		case strings.HasPrefix(name, "."), err == nil && slices.ContainsFunc(beside, func(other fs.FileInfo) bool { return os.SameFile(info, other) }):
		case err == nil && !info.Mode().IsRegular(), !isData(name, extensions):
			others = append(others, name)
		default:
			files = append(files, path)
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the folder has no file ending in %s; sub-folders are not searched", strings.Join(extensions, " "))
	}
	if len(others) > 0 {
		l.note(fmt.Sprintf("in %s, left out what is not a data file: %s", folder, table.List(others, maxPlaces)))
	}
	return files, nil
}

// folderExtensions prefers the usual formats of matrices, beside which a workbook is rather a list of subjects.
func folderExtensions(entries []os.DirEntry) []string {
	usual := extensionsOf(textFormat, npy.Format, npy.Archive, matfile.Format)
	if slices.ContainsFunc(entries, func(e os.DirEntry) bool { return isData(e.Name(), usual) }) {
		return usual
	}
	return Extensions()
}

var notData = regexp.MustCompile(`^(?i:\.|~\$|readme|licen)`)

func isData(name string, extensions []string) bool {
	return slices.Contains(extensions, extension(name)) && !notData.MatchString(name)
}

// bare drops the operation and path from an error, for a message that names the path itself.
func bare(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// openFile returns a file's contents, without any gzip compression.
func openFile(j job.Job, path string) (*store.Block, error) {
	file, err := openRaw(j, path)
	if err != nil || !bytes.HasPrefix(file.Data, []byte("\x1f\x8b")) {
		return file, err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	return gunzip(j, file)
}

func openRaw(j job.Job, path string) (*store.Block, error) {
	if path == stdin {
		in := os.Stdin
		return readStream(j, func() (io.ReadCloser, error) { return io.NopCloser(in), nil })
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, bare(err)
	}
	if info.IsDir() {
		return nil, errors.New("it is a folder, not a file")
	}
	if !info.Mode().IsRegular() || info.Size() == 0 {
		return readStream(j, func() (io.ReadCloser, error) { return os.Open(path) })
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, bare(err)
	}
	defer f.Close() //nolint:errcheck // It was only read.
	return store.Open(f, info.Size())
}

// readStream reads a pipe. Opening and reading it may block for ever, so they happen on a goroutine that
// a cancelled load leaves behind.
func readStream(j job.Job, open func() (io.ReadCloser, error)) (*store.Block, error) {
	r, w := io.Pipe()
	defer r.Close() //nolint:errcheck // Closing a pipe cannot fail.
	defer context.AfterFunc(j.Context, func() { _ = r.Close() })()
	go func() {
		source, err := open()
		if err == nil {
			_, err = io.Copy(w, source)
			_ = source.Close()
		}
		_ = w.CloseWithError(bare(err))
	}()
	limit := store.Available()
	return store.Spool(r, func(size int) error {
		if uint64(size) > limit {
			return fmt.Errorf("the stream is longer than the %s of available memory; save it to a file, which need not fit", sysmem.Size(limit))
		}
		return j.Report("receiving", 0)
	})
}
