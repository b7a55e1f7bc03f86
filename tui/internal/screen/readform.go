package screen

import (
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/tui/internal/widget"
)

// askReading offers the problems, their settings, and any other flag.
func (v *previewView) askReading(source experiment.Source) {
	names := []string{""}
	titles := []string{"whichever suits the data"}
	for _, kind := range problem.All() {
		names = append(names, kind.Name)
		titles = append(titles, kind.Name+": "+kind.Title)
	}
	edited := source
	form := &widget.Form{Title: "how to read " + source.Title(), Verb: "read it"}
	// Reading the first field begins afresh, so that an emptied field takes its default.
	chosen := max(0, slices.Index(names, source.Read.Problem))
	form.Fields = append(form.Fields, widget.Choice("problem", titles, chosen, "What to find in the data.", func(at int) {
		edited.Settings = problem.Settings{}
		edited.Read = problem.ReadOptions{Problem: names[at]}
	}))
	for _, setting := range problem.AllSettings() {
		if setting.Files {
			field := settingField(setting, source.Settings, &edited.Settings)
			field.Blank = "for " + strings.Join(setting.Problems(), " or ")
			form.Fields = append(form.Fields, field)
		}
	}
	help := "Any of: " + strings.Join(experiment.ReadingFlags(), " ")
	flags := widget.Text("flags", widget.JoinWords(source.Read.Options.Args()), help, func(text string) error {
		args, err := widget.SplitWords(text)
		if err == nil {
			edited, err = edited.WithFlags(args)
		}
		return err
	})
	flags.Blank = "such as --columns 2-5 --center"
	flags.Fresh = false
	form.Fields = append(form.Fields, flags)
	form.Accept = func() error {
		err := edited.Validate()
		if err == nil {
			v.read(edited)
		}
		return err
	}
	v.ui.openForm(form)
}
