package cli

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/sweep"
)

// checkpoint keeps a sweep on disk as it goes: in the user's file, or else in
// the cache until it finishes.
type checkpoint struct {
	sweep  *sweep.Sweep
	path   string // empty if there is nowhere, or nothing, to save
	cached bool
	next   time.Time
}

// openCheckpoint gives the sweep whatever an earlier run of it has left.
func openCheckpoint(cmd *cobra.Command, s *sweep.Sweep, path string) (*checkpoint, error) {
	c := &checkpoint{sweep: s, path: path, cached: path == "", next: time.Now().Add(time.Second)}
	if c.cached {
		var err error
		if c.path, err = cachePath(s.Setup); err != nil {
			c.path = ""
			note(cmd, fmt.Sprintf("this sweep could not be resumed if interrupted (%v): give --save FILE", err))
			return c, nil
		}
	}
	// An empty file, as mktemp makes, or a device, holds nothing to lose.
	if info, err := os.Stat(c.path); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		saved, err := sweep.Load(c.path)
		if err == nil {
			if err = s.Continue(saved); err != nil {
				err = fmt.Errorf("cannot save to %s: %w. Delete it, or give --save another name", c.path, err)
			}
		}
		switch {
		case err != nil && !c.cached:
			return nil, err
		case s.Finished() && !c.cached:
			note(cmd, c.path+" holds this sweep, finished: delete it to compute it again")
			c.path = "" // there is nothing to add to it
			return c, nil
		case err == nil:
			note(cmd, "carrying on from "+c.path)
		}
	} else if err == nil && !info.Mode().IsRegular() {
		c.next = time.Time{} // a pipe can take only the last version
		return c, nil
	}
	if c.cached {
		return c, nil
	}
	return c, s.Save(c.path) // to fail before the work
}

// cachePath names a file after everything that decides the sweep's numbers.
func cachePath(setup sweep.Setup) (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	text, err := json.Marshal(setup)
	if err != nil {
		return "", err
	}
	dir = filepath.Join(dir, "geotune")
	digest := sha256.Sum256(append(text, buildVersion()...))
	return filepath.Join(dir, fmt.Sprintf("sweep-%x.json", digest[:8])), os.MkdirAll(dir, 0o700)
}

// update saves every second or so, and less often if that is slow. A failure
// must not end the work: close tries again, and reports it.
func (c *checkpoint) update() {
	if begin := time.Now(); c.path != "" && !c.next.IsZero() && begin.After(c.next) {
		_ = c.sweep.Save(c.path)
		c.next = time.Now().Add(max(time.Second, 50*time.Since(begin)))
	}
}

func (c *checkpoint) close(cmd *cobra.Command) error {
	switch {
	case c.path == "":
		return nil
	case c.cached && c.sweep.Finished():
		if err := os.Remove(c.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			note(cmd, err.Error())
		}
		return nil
	}
	if err := c.sweep.Save(c.path); err != nil {
		return err
	}
	if c.sweep.Finished() {
		note(cmd, "wrote "+c.path)
	} else {
		note(cmd, "to carry on, repeat the command, or: "+shell.Command("sweep", "--resume", c.path))
	}
	return nil
}
