package dataset

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/safetext"
)

// maxFileNotes is how many notes about single files a load of many keeps.
const maxFileNotes = 12

var dropInvalid = remedy.Flags("--drop-invalid")

// Load reads and checks the samples in paths, which are files, folders or "-" for standard input.
// Progress may be nil, and is called on the caller's goroutine. Errors are safe for a terminal.
func Load(ctx context.Context, paths []string, o Options, progress func(stage string, fraction float64)) (*Set, error) {
	l := &loader{Options: o, job: job.Job{Context: ctx, Progress: progress}, set: new(Set), saved: o.Saved.byFile()}
	err := job.Guard(func() error { return l.load(paths) })
	for _, in := range l.inputs {
		in.close(l.set.block)
	}
	for _, s := range l.stamps {
		err = cmp.Or(s.check(), err)
	}
	if l.set.block.Borrowed() && len(l.stamps) > 0 {
		l.set.mappedFrom = l.stamps[0] // values from several files are always copied
	}
	if err == nil {
		return l.set, nil
	}
	_ = l.set.Close()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, safeError{err}
}

type safeError struct{ error }

func (e safeError) Error() string { return safetext.Line(e.error.Error()) }
func (e safeError) Unwrap() error { return e.error }

// loader is the state of one Load.
type loader struct {
	Options
	job      job.Job
	inputs   []*input
	stamps   []*stamp
	set      *Set
	shrunk   shrinkLog
	counters []int  // the columns that warnOfCounters named
	folder   string // the one folder that was given, if any

	saved        savedReadings
	sideReadings []*fileReading // of the weights and the labels
}

func (l *loader) load(paths []string) error {
	if err := l.Validate(); err != nil {
		return err
	}
	files, err := l.listFiles(paths)
	if err != nil {
		return err
	}
	l.stamps = stampAll(slices.DeleteFunc(slices.Clone(files), l.Memory.has))
	if l.Triples {
		return l.triples(files)
	}
	if err := l.readAll(files); err != nil {
		return err
	}
	if l.set.Shape, err = l.chooseShape(); err != nil {
		return err
	}
	if err := l.chooseStorage(); err != nil {
		return err
	}
	if err := l.offerTriples(); err != nil {
		return err
	}
	l.gatherLabels()
	if l.set.Shape == Matrices {
		err = l.matrices()
	} else {
		err = l.table()
	}
	if err != nil {
		return err
	}
	if l.set.block.Spilled() {
		l.note("the data is kept in a temporary file, which is deleted on exit")
	}
	l.set.Reading = l.reading()
	return l.detach()
}

func (l *loader) readAll(files []string) (err error) {
	l.inputs = make([]*input, len(files))
	many := len(files) > 1 || l.folder != ""
	o := l.Options
	if o.labelsInFile() {
		o.Labels = ""
	}
	if o.Shape = o.impliedShape(); many && o.Shape == AnyShape {
		o.Shape = Matrices
	}
	o.takesComplex = o.Shape != Table
	if len(files) == 1 {
		l.inputs[0], err = readInput(l.job, files[0], o, dataRole, l.saved)
		return err
	}
	return l.job.Each("reading files", len(files), func(i int) (err error) {
		l.inputs[i], err = readInput(l.job.Quiet(), files[i], o, dataRole, l.saved)
		return err
	})
}

// chooseShape takes stacks and sets of square files for matrices, and a lone table for a table.
func (l *loader) chooseShape() (Shape, error) {
	if shape := cmp.Or(l.impliedShape(), l.savedShape()); shape != AnyShape {
		return shape, nil
	}
	isTable := func(in *input) bool { return len(in.shape) == 2 && in.layouts == nil && !in.complex }
	many := len(l.inputs) > 1 || l.folder != ""
	if i := slices.IndexFunc(l.inputs, func(in *input) bool { return isTable(in) && in.shape[0] != in.width() }); many && i >= 0 {
		in := l.inputs[i]
		return AnyShape, in.fail(remedy.Errorf("%s values are not a square matrix; "+
			"%s joins the files' rows into one table, and %s reads rows as matrices%s",
			in.size(), l.Remedies.AsTable, l.Remedies.AsMatrices, in.leftOut()))
	}
	shape := Table
	if many || !isTable(l.inputs[0]) {
		shape = Matrices
	}
	if f, found := l.misfit(shape); found {
		return AnyShape, l.fail(remedy.Errorf("--%s applies to %s, and this reads as %s; %s reads it as %[2]s",
			f.name, f.only, shape, l.remedy(f.only)))
	}
	return shape, nil
}

// note adds a note that recommends no flags.
func (l *loader) note(text string) { l.addNote(remedy.Plain(text)) }

func (l *loader) addNote(note remedy.Note) { l.set.Notes = append(l.set.Notes, note.Safe()) }

// source names all that was read.
func (l *loader) source() string {
	if len(l.inputs) == 1 {
		return l.inputs[0].name
	}
	if l.folder != "" {
		return fmt.Sprintf("%d files in %s", len(l.inputs), l.folder)
	}
	return fmt.Sprintf("%d files", len(l.inputs))
}

func (l *loader) fail(err error) error { return fmt.Errorf("%s: %w", l.source(), err) }

// announce puts what was read before the notes so far, and follows it with those on each file.
func (l *loader) announce(what string) {
	earlier := l.set.Notes
	l.set.Notes = nil
	first, last := l.inputs[0], l.inputs[len(l.inputs)-1]
	if first == last {
		l.note(fmt.Sprintf("read %s from %s, %s", what, first.name, first.format))
	} else {
		l.note(fmt.Sprintf("read %s from %s, %s first and %s last", what, l.source(), filepath.Base(first.name), filepath.Base(last.name)))
	}
	var notes []remedy.Note
	files := map[string][]string{}
	for _, in := range l.inputs {
		for _, note := range in.notes {
			text := note.String()
			if files[text] == nil {
				notes = append(notes, note)
			}
			files[text] = append(files[text], in.name)
		}
	}
	for _, note := range notes[:min(len(notes), maxFileNotes)] {
		switch names := files[note.String()]; {
		case first == last:
			l.addNote(note)
		case len(names) == 1:
			l.addNote(remedy.Notef("%s: %s", names[0], note))
		default:
			l.addNote(remedy.Notef("%s and %d more: %s", names[0], len(names)-1, note))
		}
	}
	if len(notes) > maxFileNotes {
		l.note(fmt.Sprintf("there are %d more such notes; give one file to see its own", len(notes)-maxFileNotes))
	}
	l.set.Notes = append(l.set.Notes, earlier...)
}

// keepValid refuses or leaves out the samples that failed their check, and finds the labels and weights of the rest.
func (l *loader) keepValid(s *samples, explain func(*samples, batch) (cause string, advice remedy.Note)) (err error) {
	if err := l.checkLabels(s); err != nil {
		return fmt.Errorf("--labels: %w", err)
	}
	total := len(s.verdicts)
	l.set.Samples = countValid(s.verdicts)
	if bad := total - l.set.Samples; bad == total || bad > 0 && !l.DropInvalid {
		cause, advice := explain(s, s.invalid(1)[0])
		var remedies []remedy.Note
		if !advice.IsZero() {
			remedies = append(remedies, advice)
		}
		if bad < total && !s.misread {
			remedies = append(remedies, remedy.Notef("%s leaves out the %s",
				dropInvalid, counted(bad, "invalid "+s.noun)))
		}
		if many := 4*bad >= total; many && l.set.Shape == Table && !l.Remedies.KeepMissing.IsZero() {
			remedies = append(remedies, remedy.Notef("%s fills in missing cells", l.Remedies.KeepMissing))
		}
		if total > 1 {
			cause = fmt.Sprintf("%d of %s cannot be used (%s); first, %s", bad, counted(total, s.noun), s.faults(), cause)
		}
		return l.fail(remedy.Errorf("%s", remedy.Join(slices.Insert(remedies, 0, remedy.Plain(cause)), "; ")))
	} else if bad > 0 {
		l.note(s.droppedNote())
	}
	l.keepLabels(s)
	if l.Weights != "" {
		if l.set.Weights, err = l.readWeights(s); err != nil {
			return fmt.Errorf("--weights: %w", err)
		}
	}
	return nil
}
