package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Read returns what a log of the protocol, a run folder or geotune's own CSV holds now. Only
// that CSV gives panels with a title. If growing is set, the job may be under way.
func Read(ctx context.Context, recipe trace.Recipe, growing bool) ([]study.Snapshot, error) {
	t, err := findTarget(recipe)
	if err != nil {
		return nil, err
	}
	follower, isPipe := Follow(ctx, t.log)
	defer follower.Close()
	sink := &reader{record: newRecord(t.title, recipe.Columns)}
	sink.readFrom(recipe.Origin.Log, t)
	ended := !growing && t.folder == ""
	for more := true; more && err == nil; {
		if more, err = follower.Poll(sink); isPipe && !more {
			more = true
			time.Sleep(shortestPoll)
		}
		err = errors.Join(err, ctx.Err())
	}
	if errors.Is(err, io.EOF) {
		ended = true
	} else if err != nil {
		return nil, err
	}
	// A number that is cut short looks like any other, while JSON shows it.
	if rest := follower.Rest(); len(rest) > 0 && (rest[0] == '{' || ended && sink.decoder.Whole(rest)) {
		sink.Line(rest)
	}
	if sink.export != nil {
		return sink.export.panels(recipe.Origin.Log), nil
	}
	sink.readStatus(t.folder)
	run := trace.Run{ID: 1}
	if err := sink.whyEmpty(t); errors.Is(err, errNoRows) && !ended {
		sink.warning = "Nothing to show yet, as " + err.Error() + "."
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", NameOf(recipe.Origin.Log), err)
	}
	if sink.describe(&run.Record, nil); ended && !run.Finished() {
		run.Status = endStatus(run.Now)
	} else if t.folder != "" && !run.Finished() {
		run.Warning = cmp.Or(run.Warning, silence(t.modified()))
	}
	return []study.Snapshot{{Info: experiment.Outside("", 1), Idle: true, Runs: []trace.Run{run}}}, nil
}

// reader is a record, unless the log turns out to be geotune's own CSV.
type reader struct {
	*record
	export  *export
	decided bool
}

func (r *reader) Line(line []byte) {
	row, ok := r.decoder.Decode(line)
	if ok && !r.decided {
		r.decided, r.export = true, newExport(&r.decoder)
	}
	if ok && r.export != nil {
		r.export.add(row)
	} else if ok {
		r.take(row, line)
	}
}

// whyEmpty returns an error if the log has given no run.
func (r *record) whyEmpty(t target) error {
	if r.logged || r.started || r.run.Status == optim.Failed {
		return nil
	}
	if _, err := os.Stat(t.log); err != nil && t.folder != "" {
		return fmt.Errorf("this folder has no %s: start the job with %s set to it, or name the logs in it", logName, folderVariable)
	}
	return r.layout.missing(r.decoder.Names)
}
