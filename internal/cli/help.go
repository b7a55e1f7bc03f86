package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The headings of flags in --help.
const (
	generalFlags   = "Flags"
	presetFlags    = "A preset"
	dataFlags      = "Your own data"
	runsFlags      = "The runs"
	parameterFlags = "Parameters, for the runs that have them"
	outputFlags    = "Output"
	plotFlags      = "The plot"
	figureFlags    = "An exported figure"
)

var flagHeadings = []string{generalFlags, presetFlags, runsFlags, parameterFlags, outputFlags, plotFlags, figureFlags, dataFlags}

const headingKey = "heading"

// under returns a function that puts the flags added since under a heading,
// unless they have one. Defer it.
func under(cmd *cobra.Command, heading string) func() {
	older := map[string]bool{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) { older[f.Name] = true })
	return func() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !older[f.Name] && f.Annotations[headingKey] == nil {
				_ = cmd.Flags().SetAnnotation(f.Name, headingKey, []string{heading}) // the flag exists
			}
		})
	}
}

// helpPage writes text within a width.
type helpPage struct {
	io.Writer
	width int
}

func printHelp(cmd *cobra.Command, _ []string) {
	const narrowest, widest = 40, 100
	page := helpPage{cmd.OutOrStdout(), widest}
	if width := terminalWidth(page.Writer); width > 0 {
		page.width = min(max(width, narrowest), widest)
	}
	page.command(cmd)
}

func (p helpPage) command(cmd *cobra.Command) {
	for i, paragraph := range strings.Split(strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short)), "\n\n") {
		if i > 0 {
			fmt.Fprintln(p)
		}
		if strings.HasPrefix(paragraph, " ") || strings.HasPrefix(paragraph, "\t") {
			p.examples(paragraph)
		} else {
			p.wrap("", 0, paragraph)
		}
	}
	fmt.Fprintln(p, "\nUsage:")
	p.wrap("  ", 4, cmd.UseLine())
	if cmd.Example != "" {
		fmt.Fprintln(p, "\nExamples:")
		p.examples(cmd.Example)
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintln(p, "\nCommands, each with a --help of its own:")
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				p.entry(sub.Name(), 14, sub.Short)
			}
		}
	}
	groups := map[string][]*pflag.Flag{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if heading := append(f.Annotations[headingKey], generalFlags)[0]; !f.Hidden {
			groups[heading] = append(groups[heading], f)
		}
	})
	for _, heading := range flagHeadings {
		if groups[heading] != nil {
			fmt.Fprintf(p, "\n%s:\n", heading)
		}
		for _, f := range groups[heading] {
			p.flag(f)
		}
	}
}

func (p helpPage) flag(f *pflag.Flag) {
	placeholder, help := pflag.UnquoteUsage(f)
	name := strings.TrimSpace("--" + f.Name + " " + placeholder)
	if f.Shorthand == f.Name {
		name = name[1:]
	} else if f.Shorthand != "" {
		name = "-" + f.Shorthand + ", " + name
	}
	p.entry(name, min(24, p.width/4), help)
}

// entry writes a name, and its text from a column on. A name too long for that has a line to itself.
func (p helpPage) entry(name string, column int, text string) {
	if utf8.RuneCountInString(name)+4 > column {
		p.wrap("  ", 4, name)
		name = ""
	}
	p.wrap(fmt.Sprintf("  %-*s", column-2, name), column, text)
}

// examples writes lines as they are. One that is too long puts its comment
// first, and goes on as a shell would take it.
func (p helpPage) examples(text string) {
	for line := range strings.SplitSeq(strings.ReplaceAll(text, "\t", "  "), "\n") {
		if utf8.RuneCountInString(line) <= p.width {
			fmt.Fprintln(p, line)
			continue
		}
		command, comment, _ := strings.Cut(strings.TrimSpace(line), "  ")
		for _, part := range breakLines(strings.Fields(strings.TrimLeft(comment, " #")), p.width-4, p.width-4) {
			fmt.Fprintln(p, "  #", part)
		}
		fmt.Fprintln(p, "  "+strings.Join(breakLines(shellWords(command), p.width-4, p.width-6), " \\\n    "))
	}
}

// shellWords splits a command at the spaces outside single quotes.
func shellWords(command string) []string {
	quoted := false
	return strings.FieldsFunc(command, func(r rune) bool {
		quoted = quoted != (r == '\'')
		return r == ' ' && !quoted
	})
}

// wrap writes text after a lead, with its later lines indented.
func (p helpPage) wrap(lead string, indent int, text string) {
	lines := breakLines(strings.Fields(text), p.width-utf8.RuneCountInString(lead), p.width-indent)
	fmt.Fprintln(p, lead+strings.Join(lines, "\n"+strings.Repeat(" ", indent)))
}

// breakLines fills a first line and later ones with words.
func breakLines(words []string, first, later int) (lines []string) {
	for room := first; len(words) > 0; room = later {
		line := words[0]
		for words = words[1:]; len(words) > 0 && utf8.RuneCountInString(line+words[0]) < room; words = words[1:] {
			line += " " + words[0]
		}
		lines = append(lines, line)
	}
	return lines
}
