package screen

import (
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/tui/internal/widget"
)

// readingForm asks how to read some files. It shows the controls that apply to the problem chosen in it.
type readingForm struct {
	widget.Form
	ui *ui
	// reading is how the files were last read, or nil if they have only been refused.
	reading  *dataset.Reading
	controls []control
	problems map[string]string // their names, by the words that offer them
	edited   experiment.Source
}

// control is a field, and when it is shown. One that is not shown sets nothing.
type control struct {
	widget.Field
	applies func(*problem.Kind) bool
}

func anyProblem(*problem.Kind) bool { return true }

// askReading offers the problems, their settings, and any other flag.
func (v *previewView) askReading(source experiment.Source, reading *dataset.Reading) {
	f := &readingForm{ui: v.ui, reading: reading, edited: source}
	f.Title = "how to read " + source.Title()
	f.Verb = "read it"
	f.addProblem(source.Read)
	f.addSettings(source.Settings)
	f.addColumns(source.Read.Options)
	f.addSwitches(source.Read.Options)
	f.addOtherFlags(source.Read.Options)
	f.Changed = f.showWhatApplies
	f.Accept = func() error {
		err := f.edited.Validate()
		if err == nil {
			v.read(f.edited, reading)
		}
		return err
	}
	f.showWhatApplies()
	v.ui.openForm(&f.Form)
}

func (f *readingForm) add(field widget.Field, applies func(*problem.Kind) bool) {
	f.controls = append(f.controls, control{field, applies})
}

func (f *readingForm) control(label string) *control {
	return &f.controls[slices.IndexFunc(f.controls, func(c control) bool { return c.Label == label })]
}

func (f *readingForm) addProblem(given problem.ReadOptions) {
	f.problems = map[string]string{}
	titles := []string{"whichever suits the data"}
	chosen := 0
	for _, kind := range problem.All() {
		title := kind.Name + ": " + kind.Title
		if kind.Name == given.Problem || given.Triples && kind.TakesGaps() {
			chosen = len(titles)
		}
		f.problems[title] = kind.Name
		titles = append(titles, title)
	}
	// Reading the first field begins afresh, so that an emptied or hidden field takes its default.
	f.add(widget.Choice("problem", titles, chosen, "What to find in the data.", func(at int) {
		f.edited.Settings = problem.Settings{}
		f.edited.Read = problem.ReadOptions{Problem: f.problems[titles[at]]}
	}), anyProblem)
}

func (f *readingForm) addSettings(given problem.Settings) {
	for _, setting := range problem.AllSettings() {
		if setting.Files {
			f.add(settingField(setting, given, &f.edited.Settings),
				func(k *problem.Kind) bool { return slices.Contains(k.Settings, setting) })
		}
	}
}

func (f *readingForm) addColumns(given dataset.Options) {
	read := &f.edited.Read
	labels := textField("labels", given.Labels, "none",
		"--labels: each sample's class, as the name of a column, a file or an array.", &read.Labels)
	columns := textField("columns", given.Columns, "all that hold data",
		"--columns: names, numbers from 1 and ranges, as in 2-5,mass. For triples: row, column and value.", &read.Columns)
	if names := f.reading.ColumnNames(); len(names) > 0 {
		labels.Pick = func() { f.ui.pickColumn(&f.Form, names) }
		columns.Pick = func() { f.ui.pickColumns(&f.Form, names) }
	}
	f.add(labels, (*problem.Kind).TakesLabels)
	f.add(columns, anyProblem)
}

func (f *readingForm) addSwitches(given dataset.Options) {
	read := &f.edited.Read
	isTable := func(k *problem.Kind) bool { return k.Shape == dataset.Table }
	ofTriples := func(k *problem.Kind) bool { return k.TakesGaps() && f.control("triples").Value() == "yes" }
	add := func(label string, on bool, help string, applies func(*problem.Kind) bool, set func(on bool)) {
		field := widget.Switch(label, &on, help)
		readSwitch := field.Read
		field.Read = func(text string) error {
			err := readSwitch(text)
			set(on)
			return err
		}
		f.add(field, applies)
	}
	help := func(flag string) string { return "--" + flag + ": " + dataset.FlagPurpose(flag) + "." }
	add("triples", given.Triples, help("triples"), (*problem.Kind).TakesGaps, func(on bool) { read.Triples = on })
	// Triples are centred unless told not to be, and other tables the other way round.
	add("center", given.Center, help("center"), func(k *problem.Kind) bool { return isTable(k) && !ofTriples(k) },
		func(on bool) { read.Center = on })
	add("offsets", given.Center || !given.NoCenter, "Fit an offset for each row and column. --no-center fits none.",
		ofTriples, func(on bool) { read.NoCenter = !on })
	add("scale", given.Scale, help("scale"), isTable, func(on bool) { read.Scale = on })
}

func (f *readingForm) addOtherFlags(rest dataset.Options) {
	rest.Labels = ""
	rest.Columns = ""
	rest.Triples = false
	rest.Center = false
	rest.NoCenter = false
	rest.Scale = false
	flags := slices.DeleteFunc(experiment.ReadingFlags(), func(flag string) bool {
		return flag == "--no-center" || slices.ContainsFunc(f.controls, func(c control) bool { return "--"+c.Label == flag })
	})
	help := "Any of: " + strings.Join(flags, " ")
	field := widget.Text("other flags", widget.JoinWords(rest.Args()), help, func(text string) error {
		args, err := widget.SplitWords(text)
		if err == nil {
			f.edited, err = f.edited.WithFlags(args)
		}
		return err
	})
	field.Blank = "such as --skip 2 --drop-invalid"
	field.Fresh = false
	f.add(field, anyProblem)
}

// candidates returns the problem that is chosen, or else those that the data may turn out to pose.
func (f *readingForm) candidates() []*problem.Kind {
	chosen := f.problems[f.control("problem").Value()]
	return slices.DeleteFunc(slices.Clone(problem.All()), func(k *problem.Kind) bool {
		if chosen != "" {
			return k.Name != chosen
		}
		return k.TakesGaps() || f.reading != nil && f.reading.Matrices != (k.Shape == dataset.Matrices)
	})
}

// showWhatApplies keeps the field in hand in its place, since a choice only shows and hides those below it.
func (f *readingForm) showWhatApplies() {
	for _, field := range f.Fields {
		f.control(field.Label).Field = field
	}
	f.Fields = nil
	for _, c := range f.controls {
		if slices.ContainsFunc(f.candidates(), c.applies) {
			f.Fields = append(f.Fields, c.Field)
		}
	}
}
