package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"

	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/trace"
)

// target is what a path given to watch or compare stands for.
type target struct {
	title  string
	log    string
	folder string // empty for a plain log, which takes no orders
}

// NameOf returns what to call a log in a message.
func NameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func findTarget(recipe trace.Recipe) (target, error) {
	path := recipe.Origin.Log
	t := target{title: cmp.Or(recipe.Method, filepath.Base(path)), log: path}
	if path == "-" {
		t.title = "stdin"
		return t, nil
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return t, fmt.Errorf("there is no %s: give a log, or the folder that %s names for a job that has begun", path, folderVariable)
	} else if err != nil {
		return t, err
	}
	if info.IsDir() {
		t.folder, t.log = path, filepath.Join(path, logName)
	} else if IsRunLog(path) {
		t.folder = filepath.Dir(path)
	}
	return t, nil
}

// IsRunLog reports whether a path is the log of a run folder.
func IsRunLog(path string) bool {
	_, err := os.Stat(filepath.Join(filepath.Dir(path), controlName))
	return err == nil && filepath.Base(path) == logName
}

var startMessage = regexp.MustCompile(`"geotune"\s*:\s*"start"`)

// IsOurs reports whether a log follows the protocol or is geotune's own CSV, given its first bytes.
func IsOurs(path string, head []byte) bool {
	return IsRunLog(path) || startMessage.Match(head) || IsExport(head)
}

// Follow returns the follower of a file, or of a pipe that [PermitLog] has opened.
func Follow(ctx context.Context, path string) (follower logs.Follower, isPipe bool) {
	if h := hostOf(ctx); h != nil {
		h.mu.Lock()
		defer h.mu.Unlock()
		if pipe := h.pipes[path]; pipe != nil {
			return pipe, true
		}
	}
	return logs.File(path, logs.MaxLine), false
}

func (t target) modified() time.Time {
	if info, err := os.Stat(t.log); err == nil {
		return info.ModTime()
	}
	return time.Now()
}

// silence warns of a job that has long written nothing, since one that is killed cannot say so.
func silence(since time.Time) string {
	if time.Since(since) < 10*time.Minute {
		return ""
	}
	return "It has logged nothing since " + since.Format("2 Jan 15:04") + ", and may have been killed."
}

// namedPipe opens a FIFO on the first read, since that waits for its writer.
type namedPipe struct {
	path string
	file *os.File
}

func (p *namedPipe) Read(buffer []byte) (n int, err error) {
	if p.file == nil {
		if p.file, err = os.Open(p.path); err != nil {
			return 0, err
		}
	}
	return p.file.Read(buffer)
}

// Watch follows the recipe's log or run folder. It never ends the job.
func Watch(ctx context.Context, recipe trace.Recipe) (*Source, error) {
	t, err := findTarget(recipe)
	if err = cmp.Or(Check(ctx, recipe), err); err != nil {
		return nil, err
	}
	follower, _ := Follow(ctx, t.log)
	s := newSource(newRecord(t.title, recipe.Columns), follower, t)
	s.record.readFrom(recipe.Origin.Log, t)
	s.record.run.Declared.Help = "It is read from " + clean(NameOf(recipe.Origin.Log), maxText) + "."
	s.grewAt = t.modified()
	go s.run()
	return s, nil
}

// Drain discards the rest of the pipes that were watched, so that the jobs that
// write them are not killed. It calls waiting first, if it must wait.
func Drain(ctx context.Context, waiting func()) {
	waiting = sync.OnceFunc(waiting)
	pipes := hostOf(ctx).pipes
	for _, pipe := range pipes {
		pipe.Close()
	}
	for _, pipe := range pipes {
		select {
		case <-pipe.Ended():
		default:
			waiting()
		}
		select {
		case <-pipe.Ended():
		case <-ctx.Done():
		}
	}
}
