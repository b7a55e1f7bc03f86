package screen

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

func TestNoKeyIsBoundTwice(t *testing.T) {
	seen := map[string]bool{}
	for _, g := range bindings() {
		for _, b := range g.bindings {
			for _, key := range b.keys {
				if _, named := namedKeys[key]; seen[key] || len(key) > 1 && !named {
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
	for _, g := range bindings() {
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
	d.expect(d.Axes.SideBySide && d.Menu == nil, "a command found by its title")
	d.keys("ctrl+p label enter")
	d.expect(d.Prompt != nil && strings.HasPrefix(d.Prompt.Question, "Name run"), "a command found by its detail")
	d.keys("esc : qqq enter")
	d.see("No command has those words")

	for _, g := range bindings() {
		for _, b := range g.bindings {
			for _, title := range b.titles {
				found := d.Menu.Find(title)
				d.expect(len(found) > 0 && found[0].Name == title, "%q to find itself first", title)
			}
		}
	}
}
