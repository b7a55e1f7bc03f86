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
			table += fmt.Sprintf("| %s | `%s` | %s |\n", g.heading, strings.Join(b.keys, "` `"), b.help)
			g.heading = ""
		}
	}
	path := filepath.Join("..", "..", "..", "docs", "screen.md")
	before, rest, _ := strings.Cut(readText(t, path), heading)
	_, after, _ := strings.Cut(rest, "\n\n")
	checkGolden(t, path, before+table+"\n"+after)
}
