package canvas

import (
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// Ink is a colour by its job.
type Ink uint8

// The inks. Normal is the terminal's own foreground.
const (
	Normal Ink = iota
	Muted
	Faint
	Accent
	Good
	Warning
	Bad
	firstSeries
)

// Series returns the ink of a run's style.
func Series(style int) Ink { return firstSeries + Ink(style%(len(palette)-int(firstSeries))) }

// Style is how a cell looks.
type Style struct {
	Ink           Ink
	Bold, Reverse bool
}

func (s Style) hasGround() bool { return s.Reverse || s.Ink.IsFill() }

// shade is a colour among 256 and among 16.
type shade struct{ of256, of16 int }

// palette has each ink on a dark and on a light ground. The series follow the
// colour-blind-safe hues of Okabe and Ito, in the order of exported figures.
var palette = [...][2]shade{
	Muted:       {{246, 7}, {242, 8}},
	Faint:       {{240, 8}, {249, 7}},
	Accent:      {{117, 14}, {25, 4}},
	Good:        {{43, 10}, {29, 2}},
	Warning:     {{221, 11}, {130, 3}},
	Bad:         {{203, 9}, {160, 1}},
	firstSeries: {{39, 12}, {25, 4}},
	{{208, 9}, {166, 1}},
	{{42, 10}, {29, 2}},
	{{220, 11}, {136, 3}},
	{{175, 13}, {132, 5}},
	{{153, 14}, {38, 6}},
	{{253, 15}, {235, 0}},
}

type escapes struct{ begin, end string }

// Theme turns styles into escape sequences. It belongs to one goroutine.
type Theme struct {
	renderer *lipgloss.Renderer
	colour   bool
	known    map[Style]escapes
}

func newTheme(profile termenv.Profile, colour, dark bool) *Theme {
	t := &Theme{renderer: lipgloss.NewRenderer(io.Discard), colour: colour}
	t.renderer.SetColorProfile(profile)
	t.SetDark(dark)
	return t
}

// Plain returns a theme with no escapes at all.
func Plain() *Theme { return newTheme(termenv.Ascii, false, true) }

// Coloured returns a theme of 256 colours. The name is "light", "dark" or empty.
func Coloured(name string) *Theme { return newTheme(termenv.ANSI256, true, isDark(name)) }

// ForTerminal returns a theme with the colours that the environment allows.
// Without colour it still has bold and reverse.
func ForTerminal(name string) *Theme {
	profile := termenv.NewOutput(os.Stdout, termenv.WithTTY(true)).ColorProfile()
	colour := profile != termenv.Ascii && os.Getenv("NO_COLOR") == ""
	if profile != termenv.Ascii && profile != termenv.ANSI {
		return newTheme(termenv.ANSI256, colour, isDark(name))
	}
	return newTheme(termenv.ANSI, colour, isDark(name))
}

// isDark falls back on COLORFGBG, whose last field is the background's colour.
func isDark(name string) bool {
	if name != "" {
		return name != "light"
	}
	colours := os.Getenv("COLORFGBG")
	return !strings.HasSuffix(colours, ";7") && !strings.HasSuffix(colours, ";15")
}

// HasColour reports whether inks show.
func (t *Theme) HasColour() bool { return t.colour }

// Dark reports whether the background is dark.
func (t *Theme) Dark() bool { return t.renderer.HasDarkBackground() }

// SetDark says whether the background is dark.
func (t *Theme) SetDark(dark bool) {
	t.renderer.SetHasDarkBackground(dark)
	t.known = map[Style]escapes{}
}

// escapes asks Lip Gloss once for each style, since a frame has thousands of spans.
func (t *Theme) escapes(s Style) escapes {
	codes, ok := t.known[s]
	if ok {
		return codes
	}
	style := t.renderer.NewStyle().Bold(s.Bold).Reverse(s.Reverse)
	if t.colour && s.Ink.IsFill() {
		style = style.Background(s.Ink.fill().ground.complete()).Foreground(s.Ink.fill().text().complete())
	} else if t.colour && s.Ink != Normal {
		style = style.Foreground(lipgloss.CompleteAdaptiveColor{Dark: palette[s.Ink][0].complete(), Light: palette[s.Ink][1].complete()})
	}
	codes.begin, codes.end, _ = strings.Cut(style.Render("x"), "x")
	t.known[s] = codes
	return codes
}

func (s shade) complete() lipgloss.CompleteColor {
	return lipgloss.CompleteColor{ANSI256: strconv.Itoa(s.of256), ANSI: strconv.Itoa(s.of16)}
}
