package screen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/fixture"
	"github.com/geotune/geotune/tui/internal/view"
)

// randomKeys has every bound key but q, and those that close a dialog several times.
func randomKeys(t *testing.T) []string {
	keys := strings.Fields("esc esc esc esc enter enter enter y backspace home end ctrl+u ctrl+w ctrl+l " +
		"1e9 -3 NaN 0.5 漢字 é 👩‍🔬 +++")
	for _, g := range commandGroups(t) {
		for _, b := range g.bindings {
			keys = append(keys, b.keys...)
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return key == "q" })
}

func (d *driver) randomEvent(random *rand.Rand, keys []string) {
	switch roll := random.IntN(100); {
	case roll < 2:
		d.Update(tea.WindowSizeMsg{Width: 1 + random.IntN(1+random.IntN(70)), Height: 1 + random.IntN(1+random.IntN(20))})
	case roll < 8 || roll < 40 && (d.ui.width < view.MinWidth || d.ui.height < view.MinHeight):
		d.Update(tea.WindowSizeMsg{Width: view.MinWidth + random.IntN(1+random.IntN(160)), Height: view.MinHeight + random.IntN(1+random.IntN(50))})
	case roll < 10:
		d.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("q\x1b[2J\n\u202e"), Paste: true})
	case roll < 30:
		d.Update(tea.MouseMsg{
			X: random.IntN(d.ui.width+2) - 1, Y: random.IntN(d.ui.height+2) - 1,
			Action: tea.MouseAction(random.IntN(5) % 3), Button: tea.MouseButton(max(1, random.IntN(12)-4)),
		})
	default:
		// Neither is typed into a dialog, so that whatever is saved lands in the test's folder.
		if key := keys[random.IntN(len(keys))]; d.ui.dialog == nil || key != "/" && key != "~" {
			d.keys(key)
		}
	}
	select {
	case msg := <-d.ui.tasks.messages:
		d.Update(msg)
	default:
	}
}

func TestRandomInputNeverPanicsOrOverflows(t *testing.T) {
	const seeds, events = 2, 300
	starts := map[string]launch.Request{
		"picker":  small("", 20),
		"karcher": small("karcher-quick", 50),
		"eigen":   small("eig-quick", 0),
		"figure":  small("fig1", 0),
		"compare": {Compare: []study.Snapshot{fixture.Session("漢字\x1b[2J.csv"), fixture.Session("b.csv")}},
	}
	// These begin in a view that random keys would seldom reach.
	openings := map[string]string{"preview": "O table enter", "sweep": "W enter", "answer": "A", "seeds": "S 2 enter"}
	starts["preview"], starts["sweep"], starts["answer"], starts["seeds"] = starts["picker"], starts["karcher"], starts["eigen"], starts["karcher"]
	logs := launch.Request{Compare: []study.Snapshot{fixture.Logs(12, 30, oddNames...)}}
	starts["logs"] = logs
	starts["grid"] = logs
	openings["logs"] = "c"
	openings["grid"] = "G"
	keys := randomKeys(t)
	for name, req := range starts {
		for seed := range uint64(seeds) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				req.Export, req.Look.ASCII = "frame.txt", seed%2 == 1
				d, random := drive(t, req), rand.New(rand.NewPCG(seed, uint64(len(name))<<8|uint64(name[0])))
				writeTable(t, "table.csv")
				d.keys(openings[name])
				for range events {
					d.randomEvent(random, keys)
					// A panic is recovered, and comes out here or as a notice.
					d.expect(d.err == nil && !strings.Contains(d.ui.notice.Text, "internal error"), "no error, not %v", d.err)
					if d.quitting { // by a click on the key bar
						d = open(t, req)
					}
					checkFrame(t, d.frame, d.ui.width, d.ui.height)
					d.expect(!strings.ContainsFunc(d.frame, func(r rune) bool {
						return r != '\n' && unicode.IsControl(r) || d.ASCII && r > unicode.MaxASCII
					}), "only text")
				}
			})
		}
	}
}

func TestEverySmallSizeSaysWhatIsNeeded(t *testing.T) {
	d := drive(t, launch.Request{Compare: []study.Snapshot{fixture.Session("a.csv")}})
	for width := 1; width <= view.MinWidth; width++ {
		for height := 1; height <= view.MinHeight; height++ {
			d.Update(tea.WindowSizeMsg{Width: width, Height: height})
			checkFrame(t, d.frame, width, height)
			fits := width == view.MinWidth && height == view.MinHeight
			d.expect(width < 20 || strings.Contains(d.frame, "needs 60×16") != fits, "the size needed at %d×%d", width, height)
		}
	}
}
