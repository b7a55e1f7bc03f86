// Package watch follows the logs that some paths stand for: files, pipes, and
// everything below a folder. A log may hold several runs, and new ones may appear.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/natural"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
)

// All the logs share room for so many numbers, but each may hold the least.
const (
	sharedLimit = 2 * series.MaxValues
	leastLimit  = 1 << 16
)

// root is a path that the user gave.
type root struct {
	path   string
	folder bool
	logs   []*log // in natural order
	cut    bool   // the folder has more than could be searched
}

// collection is the logs of some roots. It belongs to one goroutine at a time.
type collection struct {
	roots   []*root
	columns trace.Columns
	known   map[string]bool // the paths of the logs
}

// newCollection takes paths that [program.PermitLog] has permitted.
func newCollection(ctx context.Context, paths []string, columns trace.Columns) (*collection, error) {
	c := &collection{columns: columns, known: map[string]bool{}}
	for _, path := range paths {
		info, err := os.Stat(path)
		if path != "-" && errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("there is no %s: give a log, or a folder of logs or runs", nameOf(path))
		} else if path != "-" && err != nil {
			return nil, err
		}
		r := &root{path: path, folder: path != "-" && info.IsDir()}
		if !r.folder && !c.known[filepath.Clean(path)] {
			c.known[filepath.Clean(path)] = true
			r.logs = []*log{{path: path, columns: columns, limit: min(sharedLimit/len(paths), series.MaxValues)}}
		} else if !r.folder {
			continue
		}
		c.roots = append(c.roots, r)
	}
	c.search(ctx)
	return c, nil
}

// search looks for new logs in the folders.
func (c *collection) search(ctx context.Context) {
	const mostFiles = 4 * maxRuns // not all that look like logs are
	for _, r := range c.roots {
		if !r.folder {
			continue
		}
		var s search
		s.visit(r.path, 0)
		r.cut = s.cut
		limit := min(max(sharedLimit/max(len(s.paths), 1)/len(c.roots), leastLimit), series.MaxValues)
		fresh := slices.DeleteFunc(s.paths, func(path string) bool { return c.known[filepath.Clean(path)] })
		if len(fresh) == 0 {
			continue
		}
		slices.SortFunc(fresh, natural.Compare)
		for _, path := range fresh {
			if len(c.known) >= mostFiles {
				r.cut = true
				break
			}
			c.known[filepath.Clean(path)] = true
			program.PermitLog(ctx, path, nil)
			r.logs = append(r.logs, &log{path: path, found: true, columns: c.columns, limit: limit})
		}
		slices.SortStableFunc(r.logs, func(a, b *log) int { return natural.Compare(a.path, b.path) })
	}
}

func (c *collection) logs() (all []*log) {
	for _, r := range c.roots {
		all = append(all, r.logs...)
	}
	return all
}

// poll gives each log that is due a turn, and returns when the next one is.
func (c *collection) poll(ctx context.Context) time.Time {
	now := time.Now()
	next := now.Add(idlePoll)
	for _, l := range c.logs() {
		// Those that are nearly due go now too, which makes for fewer wake-ups.
		if l.open() && l.due.Before(now.Add(busyPoll/2)) {
			l.poll(ctx, false)
		}
		if l.open() && l.due.Before(next) {
			next = l.due
		}
	}
	return next
}

// entry is a run of the collection. Package program reads it if part is nil.
type entry struct {
	root  *root
	log   *log
	part  *part
	title string
}

func (e entry) origin() origin.Origin {
	switch {
	case e.part != nil:
		return origin.Origin{Log: e.log.path, Part: e.part.name}
	case filepath.Dir(e.log.path) == filepath.Clean(e.root.path) && e.log.found && program.IsRunLog(e.log.path):
		return origin.Origin{Log: e.root.path}
	}
	return origin.Origin{Log: e.log.path}
}

func (e entry) recipe() trace.Recipe {
	recipe := trace.Recipe{Method: e.title, Origin: e.origin(), Columns: e.log.columns}
	if e.part == nil && e.log.found && recipe.Origin.Log != e.root.path {
		recipe.Name = e.title // the jobs in a folder often declare one name
	}
	return recipe
}

// entries lists the runs, each named by what tells it from the others.
func (c *collection) entries() (all []entry) {
	var paths []string
	var firsts []int // of each log's entries
	for _, r := range c.roots {
		for _, l := range r.logs {
			first := len(all)
			if l.ours {
				all = append(all, entry{root: r, log: l})
			}
			for _, p := range l.shown() {
				all = append(all, entry{root: r, log: l, part: p})
			}
			if len(all) > first {
				paths = append(paths, l.path)
				firsts = append(firsts, first)
			}
		}
	}
	for i, name := range distinctNames(paths) {
		for at := firsts[i]; at < len(all) && all[at].log.path == paths[i]; at++ {
			all[at].title = all[at].titled(name, len(paths) == 1)
		}
	}
	for _, e := range all[min(len(all), maxRuns):] {
		e.root.cut = true
	}
	return all[:min(len(all), maxRuns)]
}

func (e entry) titled(name string, alone bool) string {
	if alone && e.log.found { // a folder's only log so far
		name = BaseName(filepath.Dir(e.log.path))
		if e.log.events {
			name = BaseName(e.log.path)
		}
	}
	switch {
	case e.part == nil || e.part.name == "":
		return name
	case alone:
		return e.part.name
	}
	return name + ": " + e.part.name
}

// whyEmpty explains a root that has no run.
func (r *root) whyEmpty() string {
	switch {
	case !r.folder:
		return r.logs[0].whyEmpty()
	case len(r.logs) == 0:
		return "this folder has no logs or event files, and no log.jsonl of a job whose GEOTUNE_RUN names it"
	}
	first := r.logs[0]
	return fmt.Sprintf("none of the %d files that may be logs has a series of several points against a counter: "+
		"name one, such as %s, to see why or to plot it anyway", len(r.logs), nameOf(first.path))
}

// notes says what was left out of the folders.
func (c *collection) notes() (notes []string) {
	for _, r := range c.roots {
		var left []string
		for _, l := range r.logs {
			if l.found && !l.ours && len(l.shown()) == 0 {
				left = append(left, nameOf(l.path))
			}
		}
		if len(left) > 0 && len(left) < len(r.logs) {
			notes = append(notes, "left out, for having no series of several points against a counter: "+table.List(left, 3))
		}
		if r.cut {
			notes = append(notes, fmt.Sprintf("%s has more than is shown: the limits are %d runs, %d files and %d levels",
				nameOf(r.path), maxRuns, maxEntries, maxDepth))
		}
	}
	return notes
}

func (c *collection) close() {
	for _, l := range c.logs() {
		l.close()
	}
}
