package figure

import (
	"encoding/base64"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/optim"
)

func TestOwnWordsReplaceOurs(t *testing.T) {
	o := Options{Title: "A <title>\x01", XLabel: "epochs", YLabel: "gap"}
	for _, axes := range []plot.Axes{{}, {Grid: true}} {
		texts := svgTexts(t, []byte(shaped(t, "svg", axes, o, steered())))
		if wantTexts(t, texts, `A <title>\x01`, "epochs", "gap"); slices.Contains(texts, "data") {
			t.Errorf("our title is still among %q", texts)
		}
	}
	several := shaped(t, "svg", plot.Axes{}, o, steered(), steered())
	wantTexts(t, svgTexts(t, []byte(several)), `A <title>\x01`, "(a) data", "(b) data")
}

func TestAPDFEmbedsTheChosenFontAndOurSigns(t *testing.T) {
	const formula = "‖∇f(x)‖² / ‖∇f(x₀)‖²"
	for f, family := range map[Font]string{Sans: "liberationsans", Serif: "liberationserif"} {
		pdf := shaped(t, "pdf", plot.Axes{}, Options{Font: f, XLabel: formula}, steered())
		read := func(tool string, args ...string) string {
			cmd := exec.CommandContext(t.Context(), testenv.Tool(t, tool), args...)
			cmd.Stdin = strings.NewReader(pdf)
			return string(must(cmd.Output()))
		}
		wantIn(t, strings.Join(strings.Fields(read("pdftotext", "-raw", "-", "-")), ""), "η₂=0.05", "‖∇f(x₀)‖²")
		fonts := read("pdffonts", "-")
		wantIn(t, fonts, family)
		for _, line := range strings.Split(strings.TrimSpace(fonts), "\n")[2:] {
			embedded := strings.Fields(line)[4] == "yes"
			if !embedded || !strings.Contains(line, family) && !strings.Contains(line, "dejavu") {
				t.Errorf("with %s, the PDF has %s", family, line)
			}
		}
	}
}

func TestAConstantHasShortTicks(t *testing.T) {
	svg := export(t, "svg", plot.Axes{YScale: plot.Linear}, snapshot(run(optim.Budget, 0.002, 0.002)))
	wantTexts(t, svgTexts(t, svg), "0.0019", "0.002", "0.0021")
}

func TestAnSVGEmbedsTheGlyphsThatItUses(t *testing.T) {
	svg := shaped(t, "svg", plot.Axes{}, Options{Font: Serif, XLabel: "é数"}, steered())
	rule := regexp.MustCompile(`"Liberation Serif";font-weight:normal;src:url\(data:font/ttf;base64,([^)]*)`)
	subset := must(sfnt.Parse(must(base64.StdEncoding.DecodeString(rule.FindStringSubmatch(svg)[1]))))
	outline := func(f *sfnt.Font, r rune) sfnt.Segments {
		return must(f.LoadGlyph(nil, must(f.GlyphIndex(nil, r)), fixed.I(100), nil))
	}
	for _, r := range "η₂=0.5−é" {
		if !slices.Equal(outline(subset, r), outline(font.DefaultCache.Lookup(Serif.cell().Font, 8).Face, r)) {
			t.Errorf("%c is not the font's own", r)
		}
	}
	if len(svg) > 100e3 {
		t.Errorf("the SVG takes %d bytes", len(svg))
	}
}
