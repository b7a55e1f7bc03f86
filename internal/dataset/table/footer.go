package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// maxFooter is how many lines at the end may be remarks or totals.
const maxFooter = 16

// cutFooter removes remarks and totals from the end of the body.
func (p *parser) cutFooter(body string) (kept string) {
	kept = body
	statistics := false // there are rows that are a footer if a total or a mean is above them
	remarks := false    // a remark has been cut
	for rest, n := body, 0; n < maxFooter; n++ {
		head := strings.TrimRight(rest, "\r\n \t"+string(rune(p.Separator)))
		start := strings.LastIndexByte(head, '\n') + 1
		last := cursor{rest: rest[start:]}
		record, _ := last.next(p.dialect)
		if start == 0 || strings.Count(record, `"`)%2 == 1 {
			break
		}
		rest = rest[:start]
		switch skip := p.whyNoRow(record) != ""; {
		case skip && !statistics:
			kept = rest
		case skip:
		case p.hasLabel(record, summaryLabel) && !p.isCategory(record, rest):
			kept, statistics = rest, false
		case !statistics && p.isRemark(record, remarks):
			kept, remarks = rest, true
		case p.hasLabel(record, statisticLabel):
			statistics = true
		default:
			return kept
		}
	}
	return kept
}

// noteFooter says what cutFooter removed.
func (p *parser) noteFooter(footer cursor) {
	var lines lineList
	if first := lines.addText(footer); lines.count > 0 {
		p.note("left out the closing %s (%s): totals, remarks or empty", &lines, quote(first))
	}
}

var summaryLabel = regexp.MustCompile(`^(?i:(grand |sub)?totals?|totale|totaal|sum|summe|suma|somme|gesamt|mean|average|итого|合計|合计):?$`)

// statisticLabel may also name a sample (SD, Max), so it marks a footer only below a summaryLabel.
var statisticLabel = regexp.MustCompile(`^(?i:s\.?d\.?|st(an)?d(ard)?\.? ?(dev(iation)?|err(or)?)?\.?|stdev|sem?|var(iance)?|median|min(imum)?|max(imum)?|n|count):?$`)

// hasLabel reports whether the first cell of a record that is not empty matches.
func (p *parser) hasLabel(record string, label *regexp.Regexp) bool {
	for _, cell := range p.Cells(record) {
		if cell = trim(cell); cell != "" {
			return label.MatchString(cell)
		}
	}
	return false
}

// isCategory reports whether several of the lines above start with the same label as a record. A word such
// as "average" then names a class of samples, not a summary.
func (p *parser) isCategory(record, above string) bool {
	delimiter := string(rune(p.Separator))
	_, others, _ := strings.Cut(strings.TrimLeft(record, " "+delimiter), delimiter)
	return !p.Rules.SimpleFooter && strings.Count(above, "\n"+strings.TrimSuffix(record, others)) >= 2
}

// isRemark reports whether a record at the end of the file is prose, such as a source. A lone
// word in the first cell could name a sample, unless it stands above other remarks.
func (p *parser) isRemark(record string, aboveRemark bool) bool {
	if len(record) > maxCells && !p.unlimited {
		return false
	}
	cells := p.split(record)
	label := slices.IndexFunc(cells, func(cell string) bool { return trim(cell) != "" })
	t := p.tallyRow(cells, nil)
	if p.width == 1 || t[words] == 0 || t[missing] > 0 || !strings.ContainsFunc(record, unicode.IsLetter) {
		return false
	}
	if p.Separator == ' ' {
		return t[words] > t[number] && len(cells) != p.width
	}
	stray := !p.Rules.SimpleFooter && !p.Missing && (label > 0 || aboveRemark)
	return t[number] == 0 && t[words] <= 2 && (stray || len(cells) < p.width || t[words] == 1 && strings.Contains(trim(cells[0]), " "))
}
