package watch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
)

// Contents is what some paths hold at one moment.
type Contents struct {
	// Panels has those of each path. Only geotune's own CSV gives panels with a title.
	Panels map[string][]study.Snapshot
	// Notes say what was left out.
	Notes []string
}

// Read reads paths that [program.PermitLog] has permitted, and pipes to their
// ends. If growing is set, the jobs may be under way.
func Read(ctx context.Context, paths []string, columns trace.Columns, growing bool) (Contents, error) {
	c, err := newCollection(ctx, paths, columns)
	if err != nil {
		return Contents{}, err
	}
	defer c.close()
	for _, l := range c.logs() {
		l.readAll(ctx)
		l.finish(!growing)
	}
	entries := c.entries()
	contents := Contents{Panels: map[string][]study.Snapshot{}, Notes: c.notes()}
	for _, r := range c.roots {
		own := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return e.root != r })
		if contents.Panels[r.path], err = r.panels(ctx, own, growing); err != nil {
			return contents, err
		}
	}
	return contents, ctx.Err()
}

func (l *log) readAll(ctx context.Context) {
	for l.open() && ctx.Err() == nil {
		if more := l.poll(ctx, true); !more && !l.piped {
			return
		} else if !more {
			time.Sleep(time.Millisecond)
		}
	}
}

func (r *root) panels(ctx context.Context, entries []entry, growing bool) ([]study.Snapshot, error) {
	plain := study.Snapshot{Info: experiment.Outside("", 1), Idle: true}
	add := func(record trace.Record, name string) {
		run := trace.Run{ID: len(plain.Runs) + 1, Record: record}
		run.Style = len(plain.Runs)
		run.Name = name
		plain.Runs = append(plain.Runs, run)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case len(entries) == 0 && growing && !r.folder && !r.logs[0].ended:
		record := r.waiting()
		record.Origin.Part = ""
		add(record, "")
	case len(entries) == 0:
		return nil, fmt.Errorf("%s: %s", nameOf(r.path), r.whyEmpty())
	case !slices.ContainsFunc(entries, func(e entry) bool { return e.lacking() == "" }):
		return nil, fmt.Errorf("%s: %s", nameOf(r.path), entries[0].lacking())
	}
	for _, e := range entries {
		if e.part != nil {
			add(e.log.describe(e.part, e.title), "")
			continue
		}
		panels, err := program.Read(ctx, e.recipe(), growing)
		if err != nil || !r.folder {
			return panels, err
		}
		add(panels[0].Runs[0].Record, safeTitle(e.recipe().Name))
	}
	return []study.Snapshot{plain}, nil
}

func (e entry) lacking() string {
	if e.part == nil {
		return ""
	}
	return lacking(e.part.table.Snapshot(), e.log.columns)
}

// IsLog reports whether a file has samples, as a log does.
func IsLog(ctx context.Context, path string) bool {
	l := &log{path: path, limit: series.MaxValues}
	defer l.close()
	several := func(p *part) bool { return p.table.Rows() > 1 }
	for l.poll(ctx, true) && !slices.ContainsFunc(l.parts, several) && ctx.Err() == nil {
	}
	l.finish(true)
	return l.ours || slices.ContainsFunc(l.parts, several)
}
