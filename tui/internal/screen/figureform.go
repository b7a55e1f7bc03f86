package screen

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/tui/internal/export"
	"github.com/geotune/geotune/tui/internal/widget"
)

// figureForm returns the fields that any figure has, of runs or of a sweep.
func figureForm(what string, name *string, o *figure.Options) *widget.Form {
	const file, width, title, table = 0, 1, 3, 4 // places among the fields
	fileHelp := "The ending chooses: " + strings.Join(export.Extensions, " ") + ". The fields below shape a figure."
	const widthHelp = "column (a PDF without title or table), page, or a length such as 85mm or 3.5in."
	form := &widget.Form{Title: what, Verb: "export", Fields: []widget.Field{
		file: widget.Text("file", *name, fileHelp, func(text string) error {
			*name = text
			return export.Check(text)
		}),
		width: lengthField("width", widthText(o.Width), widthHelp, &o.Width, figure.ParseWidth),
		lengthField("font size", strings.TrimPrefix(fmt.Sprint(o.FontSize), "0"), "In points, at that width.",
			&o.FontSize, figure.ParseFontSize),
		title: omitField("title", &o.NoTitle, "A paper's caption can take its place."),
		table: omitField("table", &o.NoTable, "The ranking under the plot. Without it, the legend goes inside."),
		widget.Choice("font", figure.FontNames, int(o.Font), "Like Helvetica or Times. A .tex takes its document's.",
			func(at int) { o.Font = figure.Font(at) }),
		labelField("own title", &o.Title),
		labelField("x label", &o.XLabel),
		labelField("y label", &o.YLabel),
	}}
	// The other fields change in plain view, and can be changed back.
	form.Fields[width].Edited = func(text string) {
		if !strings.EqualFold(text, "column") {
			return
		}
		form.Fields[title].Set("no")
		form.Fields[table].Set("no")
		if path := form.Fields[file].Value(); form.Fields[file].Fresh && filepath.Ext(path) == ".png" {
			form.Fields[file].Input = widget.Suggest(strings.TrimSuffix(path, ".png") + ".pdf")
		}
	}
	return form
}

// omitField is a switch whose "no" leaves something out.
func omitField(label string, omit *bool, help string) widget.Field {
	at := 0
	if *omit {
		at = 1
	}
	return widget.Choice(label, []string{"yes", "no"}, at, help, func(at int) { *omit = at == 1 })
}

func labelField(label string, value *string) widget.Field {
	return textField(label, *value, "default", "Plain text, in place of ours.", value)
}

// lengthField edits a length in points, which is zero if the field is empty.
func lengthField(label, text, help string, points *float64, parse func(string) (float64, error)) widget.Field {
	field := widget.Text(label, text, help, func(text string) (err error) {
		*points = 0
		if text != "" {
			*points, err = parse(text)
		}
		return err
	})
	field.Blank = "default"
	return field
}

func widthText(points float64) string {
	switch points {
	case 0:
		return ""
	case figure.ColumnWidth:
		return "column"
	case figure.PageWidth:
		return "page"
	}
	return fmt.Sprintf("%.5gpt", points)
}
