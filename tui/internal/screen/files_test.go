package screen

import (
	"encoding/base64"
	"os"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/view"
)

func TestSavingNeverOverwritesSilently(t *testing.T) {
	d := drive(t, small("karcher-quick", crawl))
	check(t, os.WriteFile("karcher-quick.json", []byte("precious"), 0o600))
	d.keys("s enter")
	d.see("exists. Replace it?")
	d.keys("enter n")
	d.expect(readText(t, "karcher-quick.json") == "precious" && len(d.exporter.files.written) == 0,
		"the file to be left alone")
	d.keys("s enter y")
	d.see("Wrote karcher-quick.json")
	_, err := study.Load("karcher-quick.json")
	check(t, err)
	d.keys("s nowhere/a.json enter")
	d.see("there is no folder nowhere")
}

func TestExportGoesByTheEnding(t *testing.T) {
	d := driveFixture(t)
	d.keys("e a.doc enter")
	d.see("end the name with one of")
	d.keys("esc")
	for name, mark := range map[string]string{"a.svg": "<svg", "a.csv": "passes", "a.txt": "best first", "a.ans": "\x1b[38;5;"} {
		d.keys("e " + name + " enter")
		d.see("Wrote " + name)
		text := readText(t, name)
		d.expect(strings.Contains(text, mark) && strings.Contains(text, "\x1b") == (name == "a.ans"), "%q in %s", mark, name)
	}
}

func TestTheCommandIsCopied(t *testing.T) {
	d := driveFixture(t)
	d.keys("3 C enter")
	d.see("--set 6:eta2=0.3")
	encoded := base64.StdEncoding.EncodeToString([]byte(d.ui.dialog.(*pageDialog).Command))
	d.expect(strings.Contains(d.sent.String(), encoded), "the command in the clipboard")
}

func TestThePickerOffersTheLastSession(t *testing.T) {
	d := drive(t, small("karcher-quick", crawl))
	d.keys("n remembered enter q")
	d.close()

	d = open(t, launch.Request{})
	d.see("Where you left off")
	d.keys("resume enter")
	d.see("1 remembered")
}

func TestAnAutosaveThatFailsIsReported(t *testing.T) {
	isolate(t)
	check(t, os.WriteFile(os.Getenv("XDG_STATE_HOME")+"/geotune", nil, 0o600))
	d := open(t, small("karcher-quick", 1))
	d.see("autosave is not working")
}

func TestAFailedLoadGoesBackToThePicker(t *testing.T) {
	d := drive(t, launch.Request{Source: experiment.Source{Dim: 1 << 20, Samples: 1 << 30}})
	d.keys("enter")
	d.until("the error", func() bool { return d.ui.notice.Tone == view.Failure })
	d.expect(d.ui.views.shows(pickerName) && !d.quitting, "the picker")
}
