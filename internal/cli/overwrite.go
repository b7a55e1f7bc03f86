package cli

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/study"
)

// spare refuses outputs that would replace one of the inputs.
func (o *output) spare(inputs ...string) error {
	return usage(cmp.Or(experiment.CheckOutput(o.save, inputs...), experiment.CheckOutput(o.export, inputs...), experiment.CheckOutput(o.screenshot, inputs...)))
}

// spareSaved is spare for a saved file and the data that it names. Only --save
// may replace the file itself, as carrying it on does.
func (o *output) spareSaved(path string, sources ...experiment.Source) error {
	err := usage(cmp.Or(experiment.CheckOutput(o.export, path), experiment.CheckOutput(o.screenshot, path)))
	for _, source := range sources {
		err = cmp.Or(err, o.spare(source.Inputs()...))
	}
	return err
}

func sourcesOf(panels []study.Snapshot) (sources []experiment.Source) {
	for _, panel := range panels {
		sources = append(sources, panel.Info.Source)
	}
	return sources
}

// samePath reports whether writing to two paths would write one file, which need not exist yet.
func samePath(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	dirA, nameA := filepath.Split(a)
	dirB, nameB := filepath.Split(b)
	return sameFile(a, b) || nameA == nameB && sameFile(dirA+".", dirB+".")
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
