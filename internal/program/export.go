package program

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// export reads the CSV that geotune exports, which has a row for each sample of each run.
type export struct {
	decoder *logs.Decoder
	runs    []*exportedRun
	byKey   map[[4]string]*exportedRun
}

type exportedRun struct {
	*record
	panel, title string
	status       optim.Status
	names        trace.Columns // what a log called its passes and error
}

// runColumns say which run a row belongs to.
var runColumns = []string{"panel", "data", "run", "label", "method", "status"}

// newExport returns nil if the table is not geotune's.
func newExport(d *logs.Decoder) *export {
	for _, name := range append(slices.Clip(runColumns), "passes", "error", stepLengthColumn) {
		if !d.Headed() || !slices.Contains(d.Names, name) {
			return nil
		}
	}
	return &export{decoder: d, byKey: map[[4]string]*exportedRun{}}
}

// IsExport reports whether a file's first bytes are those of geotune's own CSV.
func IsExport(head []byte) bool {
	var sink reader
	sink.record = newRecord("", trace.Columns{})
	logs.Split(head, &sink)
	return sink.export != nil
}

// text undoes the apostrophe that keeps a spreadsheet from running a cell.
func (e *export) text(column string) string {
	return clean(strings.TrimPrefix(e.decoder.Cell(column), "'"), 2*maxName)
}

func (e *export) add(row *logs.Row) {
	key := [4]string{e.decoder.Cell("panel"), e.decoder.Cell("run"), e.decoder.Cell("label"), e.decoder.Cell("seed")}
	r := e.byKey[key]
	if r == nil {
		if len(e.runs) == maxExportedRuns {
			return
		}
		r = e.begin()
		e.runs, e.byKey[key] = append(e.runs, r), r
	}
	values, step := optim.Params{}, 0.0
	for _, f := range row.Fields {
		switch name := e.decoder.Names[f.Column]; name {
		case "steps":
			step = f.Value
		case "seed":
			r.run.Seed = uint64(f.Value)
		default:
			if r.run.Declared.Check(name, f.Value) == nil {
				values[name] = f.Value
			}
		}
	}
	// A row has the values under which its sample was reached.
	if !r.logged {
		r.run.Initial, r.run.Params = values, maps.Clone(values)
	}
	r.set(values)
	if step < math.MaxInt64/2 && int64(step) >= r.run.Now.Step {
		r.run.Now.Step = int64(step) - 1 // the record counts this row
	}
	r.sample(e.decoder, row)
}

func (e *export) begin() *exportedRun {
	r := &exportedRun{
		record: newRecord(e.text("method"), trace.Columns{X: "passes", Y: "error"}),
		panel:  e.text("panel"), title: e.text("data"), status: optim.Status(e.text("status")),
		names: trace.Columns{X: e.text("x_name"), Y: e.text("y_name")},
	}
	r.layout.most = series.MaxColumns // a log may have had so many
	// The parameters follow the step length, and the seed and the curves follow them.
	params := e.decoder.Names[slices.Index(e.decoder.Names, stepLengthColumn)+1:]
	if end := slices.Index(params, "seed"); end >= 0 {
		params = params[:end]
	}
	r.run.Name = e.text("label")
	r.layout.skip = slices.Concat(runColumns, []string{"steps", "seed", "x_name", "y_name"}, params)
	if spec, err := optim.Lookup(r.run.Method); err == nil {
		r.run.Declared = &spec
		return r
	}
	for _, name := range params {
		if e.decoder.Cell(name) != "" && CheckName(name) == nil {
			r.run.Declared.Params = append(r.run.Declared.Params, optim.Param{Name: name, Label: name, Min: -math.MaxFloat64, Max: math.MaxFloat64})
		}
	}
	return r
}

func (e *export) panels(path string) []study.Snapshot {
	var panels []study.Snapshot
	for i, r := range e.runs {
		if i == 0 || r.panel != e.runs[i-1].panel {
			panels = append(panels, study.Snapshot{Info: experiment.Outside(cmp.Or(r.title, "runs"), 1), Idle: true})
		}
		panel := &panels[len(panels)-1]
		run := trace.Run{ID: len(panel.Runs) + 1, Display: trace.Display{Style: len(panel.Runs), Name: r.run.Name}}
		r.readFrom(path, target{})
		r.run.Can.CountPasses = true
		if r.describe(&run.Record, nil); slices.Contains(trace.Statuses, r.status) {
			run.Status = r.status
		}
		if r.names != (trace.Columns{}) {
			run.Columns = r.names
			run.Can.CountPasses = false
			run.Series = nil
			run.Series = run.AllSeries() // under those names
		}
		if run.Status == optim.Diverged {
			run.Now = run.Trace[len(run.Trace)-1]
		}
		panel.Runs = append(panel.Runs, run)
	}
	return panels
}
