package screen

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
)

func TestAWarningsRemedyIsOneKeyAway(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.csv")
	check(t, os.WriteFile(path, []byte("a,b\n11.5,9.25\n9.5,10.5\n10.25,11.5\n8.5,9.75\n10.5,8.25\n"), 0o600))
	d := drive(t, launch.Request{Source: experiment.Source{Files: []string{path}, Seed: 1}})
	d.see("! tries a remedy")
	d.keys("! enter")
	d.until("the centred data", func() bool { return d.Load == nil && d.Snapshot().Info.Source.Read.Center })
	d.keys("!")
	d.see("No note on these data recommends a flag")
}
