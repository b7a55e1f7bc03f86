package screen

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/fixture"
)

func commandGroups(t *testing.T) []group {
	m := newModel(t.Context(), launch.Request{}, canvas.Plain(), io.Discard)
	defer m.close()
	return m.commands.groups
}

func TestNoKeyIsBoundTwice(t *testing.T) {
	seen := map[string]bool{}
	for _, g := range commandGroups(t) {
		for _, b := range g.bindings {
			for _, key := range b.keys {
				if seen[key] || len(key) > 1 && keyNamed(key).Type == tea.KeyRunes {
					t.Errorf("%q is bound twice, or is no key", key)
				}
				seen[key] = true
			}
		}
	}
}

func TestTheDocsListEveryKey(t *testing.T) {
	const heading = "| group | keys | action |\n|---|---|---|\n"
	table := heading
	for _, g := range commandGroups(t) {
		for _, b := range g.bindings {
			keys := "(palette)"
			if len(b.keys) > 0 {
				keys = "`" + strings.Join(b.keys, "` `") + "`"
			}
			table += fmt.Sprintf("| %s | %s | %s |\n", g.heading, keys, b.help)
			g.heading = ""
		}
	}
	path := filepath.Join("..", "..", "..", "docs", "screen.md")
	before, rest, _ := strings.Cut(readText(t, path), heading)
	_, after, _ := strings.Cut(rest, "\n\n")
	checkGolden(t, path, before+table+"\n"+after)
}

func TestThePaletteFindsAndRunsCommands(t *testing.T) {
	d := driveFixture(t)
	d.keys(": SIDE space by enter")
	d.expect(d.Axes.SideBySide && d.ui.dialog == nil, "a command found by its title")
	d.keys("ctrl+p label enter")
	d.expect(d.prompt() != nil && strings.HasPrefix(d.prompt().Question, "Name run"), "a command found by its detail")
	d.keys("esc : qqq enter")
	d.see("No command has those words")

	for _, g := range commandGroups(t) {
		for _, b := range g.bindings {
			for _, title := range b.titles {
				found := d.ui.dialog.(*menuDialog).Find(title)
				d.expect(len(found) > 0 && found[0].Name == title, "%q to find itself first", title)
			}
		}
	}
}

func TestControlWErasesAWord(t *testing.T) {
	d := driveFixture(t)
	d.keys("n one space two space three ctrl+w ctrl+left 2 enter")
	d.expect(d.Selected().Name == "one 2two", "the last word gone, not %q", d.Selected().Name)
}

func TestALogIsOfferedOnlyWhatItCanDo(t *testing.T) {
	r := fixture.Run(1, 8, fixture.Falling(1))
	r.Can = origin.Origin{Log: "log.csv"}.Abilities()
	panel := fixture.Session("log.csv")
	panel.Runs = []trace.Run{r}
	d := drive(t, launch.Request{Compare: []study.Snapshot{panel}})
	d.keys("c")
	for _, keys := range []string{"[", "?", "esc : fork", "esc : sweep space a"} {
		d.keys(keys)
		for _, offer := range []string{"fork, now", "sweep a grid", "C command", " gradients  ", " gradients ·"} {
			d.expect(!strings.Contains(d.frame, offer), "no %q", offer)
		}
	}
	d.keys("esc f")
	d.see("Run 1 cannot be forked")
}
