// Package atomicfile writes files so that a failure never leaves half of one.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/geotune/geotune/internal/interrupt"
)

const maxLinks = 40

// Write replaces path with what fill writes. If anything fails, the old file stays whole. The file keeps
// its permissions and a symbolic link is followed. A device or pipe is written directly.
func Write(path string, fill func(io.Writer) error) error {
	return describe(path, replace(path, fill))
}

// Create is Write for a new file: if path exists, it fails with an error matching fs.ErrExist.
func Create(path string, fill func(io.Writer) error) error {
	if _, err := os.Lstat(path); err == nil {
		return describe(path, fs.ErrExist)
	}
	return describe(path, throughTemp(path, nil, fill, publishNew))
}

func replace(path string, fill func(io.Writer) error) error {
	// Opening these again would lose the shell's position in a redirected file.
	switch path {
	case "/dev/stdout", "/dev/fd/1":
		return buffered(os.Stdout, fill)
	case "/dev/stderr", "/dev/fd/2":
		return buffered(os.Stderr, fill)
	}
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case old.IsDir():
		return errors.New("it is a folder; give a file name")
	case !old.Mode().IsRegular() || strings.HasPrefix(path, "/dev/fd/"):
		return direct(path, fill)
	case old.Mode().Perm()&0o222 == 0:
		return fmt.Errorf("it is read-only: %w", fs.ErrPermission)
	}
	target, err := follow(path)
	if err != nil {
		return err
	}
	return throughTemp(target, old, fill, rename)
}

// follow resolves symbolic links, including one whose target does not exist yet.
func follow(path string) (string, error) {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // Not a link, so this is the file.
		}
		if !filepath.IsAbs(target) {
			// Join would cancel ".." against a folder that may itself be a link.
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return "", errors.New("too many symbolic links")
}

func direct(path string, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // Only reached unclosed after another error.
	if err := buffered(f, fill); err != nil {
		return err
	}
	return f.Close()
}

func throughTemp(path string, old fs.FileInfo, fill func(io.Writer) error, publish func(from, to string) error) error {
	dir, _ := filepath.Split(path)
	temp := dir + ".geotune-" + rand.Text()[:12] + ".tmp"
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	defer interrupt.AtExit(func() { _ = os.Remove(temp) })()
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s is missing: %w", filepath.Dir(path), fs.ErrNotExist)
	}
	if err != nil {
		return err
	}
	defer func() {
		_ = f.Close()
		_ = os.Remove(temp)
	}()
	if old != nil {
		// This undoes the umask. Some file systems have no modes to keep.
		_ = f.Chmod(mode)
	}
	if err := buffered(f, fill); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	if err := publish(temp, path); err != nil {
		return err
	}
	syncFolder(dir + ".")
	return nil
}

// publishNew gives the file its name only if the name is free.
func publishNew(from, to string) error {
	err := os.Link(from, to)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// Without hard links (FAT, some network drives), claim the name and then replace the claim.
	claim, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_ = claim.Close()
	if err := rename(from, to); err != nil {
		_ = os.Remove(to)
		return err
	}
	return nil
}

func buffered(w io.Writer, fill func(io.Writer) error) error {
	b := bufio.NewWriterSize(w, 1<<16)
	if err := fill(b); err != nil {
		return err
	}
	return b.Flush()
}

// describe names the user's path in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) && strings.Contains(pathErr.Path, ".geotune-") || pathErr != nil && pathErr.Path == path {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, cause(err))
}

// cause drops the two paths from the error of a rename or a link.
func cause(err error) error {
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
