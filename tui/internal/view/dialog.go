package view

import (
	"regexp"
	"slices"
	"strings"

	"github.com/geotune/geotune/tui/internal/canvas"
)

// dialog opens a box in the middle, with at most so much room inside.
func dialog(c canvas.Canvas, title string, width, height int) (box, inside canvas.Canvas) {
	width, height = min(width+4, c.W), min(height+2, c.H)
	box = c.Sub((c.W-width)/2, (c.H-height)/2, width, height)
	return box, box.Box(title, accent)
}

func (p *Page) drawOver(f *frame, c canvas.Canvas) {
	c.Dim()
	switch {
	case p.Command != "":
		p.command(f, c)
	case len(p.Sections) > 0:
		p.help(f, c)
	default:
		lines := c.Wrap(p.Text, min(c.W-4, dialogWidth))
		box, inside := dialog(c, p.Title, dialogWidth, len(lines))
		for y, line := range lines[p.scroll(f, box, len(lines), inside.H):] {
			inside.Text(0, y, line, normal)
		}
	}
}

// scroll returns the first of so many rows to show, and says if more follow.
func (p *Page) scroll(f *frame, box canvas.Canvas, rows, room int) int {
	f.MaxScroll = max(0, rows-room)
	if p.Scroll < f.MaxScroll {
		box.Right(box.W-2, box.H-1, " ↓ more ", warning)
	}
	return min(p.Scroll, f.MaxScroll)
}

// help deals the sections into as many columns as fit.
func (p *Page) help(f *frame, c canvas.Canvas) {
	const keyWidth, columnWidth = 9, 38
	total := 0
	for _, section := range p.Sections {
		total += len(section.Keys) + 2
	}
	columns := make([][]Key, min(max((c.W-4)/columnWidth, 1), 2))
	at, tallest := 0, 0
	for _, section := range p.Sections {
		if rows := len(columns[at]); rows > 0 && rows+len(section.Keys)/2 > total/len(columns) && at+1 < len(columns) {
			at++
		} else if rows > 0 {
			columns[at] = append(columns[at], Key{})
		}
		columns[at] = append(append(columns[at], Key{Label: section.Heading}), section.Keys...)
		tallest = max(tallest, len(columns[at]))
	}
	if tallest > c.H-2 && len(columns) > 1 { // closing up the sections may spare the scrolling
		tallest = 0
		for i := range columns {
			columns[i] = slices.DeleteFunc(columns[i], func(k Key) bool { return k == Key{} })
			tallest = max(tallest, len(columns[i]))
		}
	}
	width := max(len(columns)*columnWidth, min(c.W-4, MinWidth))
	box, inside := dialog(c, p.Title, width, tallest)
	first := p.scroll(f, box, tallest, inside.H)
	for i, keys := range columns {
		column := inside.Sub(i*columnWidth, 0, width/len(columns), inside.H)
		for y, k := range keys {
			if k.Name == "" {
				column.Text(0, y-first, k.Label, bold)
			} else {
				column.Text(0, y-first, k.Name, accent)
				column.Text(keyWidth, y-first, k.Label, normal)
			}
		}
	}
}

// command has no sides, so that selecting it with the mouse picks up nothing else.
func (p *Page) command(f *frame, c canvas.Canvas) {
	lines := foldCommand(p.Command, c.W, c.Width)
	height := min(len(lines)+4, c.H)
	c = c.Sub(0, (c.H-height)/2, c.W, height)
	c.Fill(' ', normal)
	c.Row(0).Fill('─', faint)
	c.Row(c.H-1).Fill('─', faint)
	c.Text(1, 0, " "+p.Title+" ", accent)
	if f.Notice.Text != "" {
		c.Text(1, c.H-1, " "+f.Notice.Text+" ", f.Notice.Tone.style())
	}
	inside := c.Sub(0, 2, c.W, c.H-4)
	for y, line := range lines[p.scroll(f, c, len(lines), inside.H):] {
		inside.Text(0, y, line, normal)
	}
}

var shellEscape = regexp.MustCompile(`^\\(x..|u.{4}|U.{8}|.)`)

// foldCommand breaks a shell command into lines that a shell reads as the same
// command: before a flag or after a comma if it can, and else anywhere outside an escape.
func foldCommand(command string, width int, measure func(string) int) []string {
	reserve := 2 // for a space and the backslash
	if strings.Contains(command, "'") {
		reserve = 13 // and for an escape and a closing quote
	}
	var lines []string
	line, quote := "", "" // quote is what opened the string we are in
	escapeEnd := 0
	for i, r := range command {
		need, indent := 1, ""
		if quote == "" && strings.HasPrefix(command[i:], " --") {
			flag, _, _ := strings.Cut(command[i+1:], " --")
			need, indent = measure(flag)+1, " "
		} else if strings.HasSuffix(line, ",") {
			need = strings.IndexAny(command[i:]+" ", ", ") + 1
		}
		escaped := i < escapeEnd
		splittable := !escaped && (quote != "" || !strings.HasSuffix(line, "$"))
		if measure(line)+need > width-reserve && splittable {
			lines, line = append(lines, line+quote[max(0, len(quote)-1):]+indent+`\`), indent+quote
		}
		switch {
		case escaped:
		case r == '\\' && quote != "'":
			escapeEnd = i + len(shellEscape.FindString(command[i:]))
		case r == '\'' && quote != "":
			quote = ""
		case r == '\'' && strings.HasSuffix(line, "$"):
			quote = "$'"
		case r == '\'':
			quote = "'"
		}
		line += string(r)
	}
	return append(lines, line)
}
