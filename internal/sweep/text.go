package sweep

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/optim"
)

// toASCII spells out the few other characters that a sweep prints.
var toASCII = strings.NewReplacer("η", "eta", "·", "-", "×", "x", "–", "-", "█", "#", "▓", "+", "▒", ":", "░", ".")

func (v View) spell(text string) string {
	if v.ASCII {
		return toASCII.Replace(text)
	}
	return text
}

// WriteText writes the leaderboard, the heat maps and the winner's command line.
func (s *Sweep) WriteText(w io.Writer, v View) error {
	ranking := s.ranking()
	b := s.board(ranking, v)
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n%s\n\n", v.spell(b.Title), v.spell(b.Subtitle))
	if len(ranking) > 0 {
		table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
		fmt.Fprintf(table, "#\t%s\n", strings.Join(b.Header, "\t"))
		for _, row := range b.Rows {
			fmt.Fprintf(table, "%d\t%s\n", row.Rank, v.spell(strings.Join(row.Cells, "\t")))
		}
		_ = table.Flush() // a Builder cannot fail
		if more := len(ranking) - len(b.Rows); more > 0 {
			fmt.Fprintf(&out, "and %d more, which --json and --export FILE.csv list\n", more)
		}
		out.WriteString("\n")
	}
	for _, m := range b.Maps {
		out.WriteString(v.heatText(m) + "\n")
	}
	out.WriteString(v.spell(firstFailure(ranking)) + s.verdict(ranking, v))
	_, err := io.WriteString(w, out.String())
	return err
}

// firstFailure says why the best ranked of the failed trials failed. If none
// did, it gives the first warning about a program.
func firstFailure(ranking []standing) string {
	warning := ""
	for _, setting := range ranking {
		for _, t := range setting.trials {
			if t.Status == optim.Failed {
				return fmt.Sprintf("%s failed on seed %d: %s\n", setting.label(), t.Seed, safetext.Line(t.Message))
			}
			if warning == "" && t.Message != "" {
				warning = fmt.Sprintf("%s on seed %d: %s\n", setting.label(), t.Seed, safetext.Line(t.Message))
			}
		}
	}
	return warning
}

// verdict says which setting won, and ends with its command.
// verdict is the conclusion, and the command that repeats the best setting.
func (s *Sweep) verdict(ranking []standing, v View) string {
	lines := []string{s.conclusion(ranking, v)}
	if len(ranking) > 0 && !ranking[0].blownUp() {
		best := ranking[0]
		if first := best.trials[0]; s.Seeds > 1 && !first.unfinished() {
			lines = append(lines,
				fmt.Sprintf("This repeats its seed %d (%s, %.1f passes):", first.Seed, first.Status, first.Passes))
		}
		lines = append(lines, s.command(best))
	}
	return strings.Join(lines, "\n") + "\n"
}

// conclusion names the best setting, with any advice.
func (s *Sweep) conclusion(ranking []standing, v View) string {
	if len(ranking) == 0 {
		return "No setting has been run."
	}
	best := ranking[0]
	if best.blownUp() {
		return "Every setting diverged or failed: try smaller steps."
	}
	title, result := "Winner", fmt.Sprintf("%.1f passes", best.passes)
	switch {
	case !s.Finished():
		title = "Leading so far"
	case s.Shard != Whole:
		title = "Best of this shard"
	}
	if best.status != optim.Converged {
		result = fmt.Sprintf("error %s after %s", best.errorText("%.1e"), result)
	}
	if s.Seeds > 1 {
		result += " on average"
	}
	lines := []string{fmt.Sprintf("%s: %s, %s.", title, v.spell(best.label()), result)}
	if s.Finished() && s.Shard == Whole {
		lines = append(lines, s.advice(best)...)
	}
	return strings.Join(lines, "\n")
}

func (s *Sweep) advice(best standing) []string {
	var lines, words []string
	if best.status != optim.Converged && s.Tol > 0 && best.trials[0].Message == "" { // a message has its own remedy
		lines = append(lines, "No setting reached the tolerance on every seed: raise --passes or --tol, or move the grid.")
	}
	edges := s.edges(best)
	for _, axis := range best.family.axes {
		if edge, found := edges[axis.Name]; found {
			words = append(words, "the "+edge+" "+axis.Name)
		}
	}
	if len(words) > 0 {
		lines = append(lines, "It lies on the grid's edge, at "+strings.Join(words, " and ")+": a wider grid may do better.")
	}
	return lines
}
