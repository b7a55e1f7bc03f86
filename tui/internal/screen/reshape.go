package screen

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/presets"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// changeData offers the form of the data on the screen: a preset's, or that for reading files.
func (v *pickerView) changeData() {
	switch source := v.work.Snapshot().Info.Source; {
	case source.Preset != "":
		v.askShape(source)
	case len(source.Files) > 0 && source.Files[0] != "-":
		v.preview.askReading(source, v.work.Snapshot().Info.Reading)
	default:
		v.ui.say(view.Caution, "This data cannot be read again. Press O to open a file.")
	}
}

// askShape offers a preset's size, settings and seed.
// A figure's panels each have their own settings, so it offers none.
func (v *pickerView) askShape(source experiment.Source) {
	preset, _ := presets.Find(source.Preset)
	edited := source
	size := func(label string, value *int, own, least int, help string) widget.Field {
		shown := strings.TrimPrefix(strconv.Itoa(cmp.Or(*value, own)), "0")
		field := widget.Text(label, shown, help, func(text string) (err error) {
			*value = 0
			if text != "" && text != strconv.Itoa(own) {
				*value, err = parseCount(text, least, math.MaxInt32)
			}
			return err
		})
		field.Blank = "the preset's own"
		return field
	}
	form := &widget.Form{Title: "reshape " + source.Preset, Verb: "start", Fields: []widget.Field{
		size("samples", &edited.Samples, preset.Samples, 1,
			"N, the number of samples. The preset's steps suit its own shape, so tune or sweep after a large change."),
		size("dimension", &edited.Dim, preset.Dim, 2, "The order of its matrices, or the length of its vectors."),
	}}
	if kind, err := problem.Find(preset.Problem); err == nil {
		for _, setting := range kind.Settings {
			if setting.Presets {
				form.Fields = append(form.Fields, settingField(setting, source.Over(preset), &edited.Settings))
			}
		}
	}
	const seedHelp = "Picks the data, the start and the mini-batches."
	seed := strconv.FormatUint(source.Seed, 10)
	form.Fields = append(form.Fields, widget.Text("seed", seed, seedHelp, func(text string) (err error) {
		if edited.Seed, err = strconv.ParseUint(text, 10, 64); err != nil {
			return errors.New("it must be a whole number, 0 or more")
		}
		return nil
	}))
	// Reading the first field begins afresh, so that an emptied field takes its default.
	readFirst := form.Fields[0].Read
	form.Fields[0].Read = func(text string) error {
		edited.Settings = problem.Settings{}
		return readFirst(text)
	}
	form.Accept = func() error {
		err := edited.Validate()
		if err == nil {
			v.loader.launch(edited, false)
		}
		return err
	}
	v.ui.openForm(form)
}

// settingField edits one of a problem's settings. An empty one is left alone.
func settingField(setting *problem.Setting, shown problem.Settings, into *problem.Settings) widget.Field {
	help := "--" + setting.Name + ": " + setting.Help + "."
	if setting.IsSwitch() {
		chosen := min(len(setting.Text(shown)), 1)
		return widget.Choice(setting.Name, []string{"no", "yes"}, chosen, help, func(at int) {
			_ = setting.Set(into, strconv.FormatBool(at == 1)) // a switch takes both
		})
	}
	field := widget.Text(setting.Name, setting.Text(shown), help, func(text string) error {
		if text == "" {
			return nil
		}
		return setting.Set(into, text)
	})
	field.Blank = "default"
	return field
}
