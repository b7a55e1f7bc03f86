package xlsx

import (
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// date writes a count of days in ISO form.
func (w *workbook) date(value string) string {
	const day, lastDay = 86_400_000, 2_958_465
	days, err := strconv.ParseFloat(value, 64)
	if err != nil || !(math.Abs(days) <= lastDay) {
		return "#####" // as Excel shows it
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.epoch1904 {
		epoch = epoch.AddDate(4, 0, 2)
	} else if days < 60 {
		epoch = epoch.AddDate(0, 0, 1) // Excel takes 1900 for a leap year.
	}
	t := time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*day))).UTC()
	switch {
	case days >= 0 && days < 1:
		return t.Format("15:04:05.999")
	case days == math.Floor(days):
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.999")
}

// literals are the parts of a number format that may have letters without making it a date: quoted and
// escaped text, padding, and brackets other than elapsed time.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hmsHMS][^\]]*\]|(?i:general|\[magenta\])`)

// readStyles finds the cell styles whose number format is a date or a time.
func (w *workbook) readStyles(part string) error {
	custom, section := map[int]bool{}, ""
	return w.eachElement(part, func(s *scanner, e xml.StartElement) {
		id, _ := strconv.Atoi(attribute(e, "numFmtId"))
		switch {
		case s.depth == 2:
			section = e.Name.Local
		case section == "numFmts":
			custom[id] = strings.ContainsAny(literals.ReplaceAllString(attribute(e, "formatCode"), ""), "dmyhsDMYHS")
		case section == "cellXfs" && e.Name.Local == "xf":
			date, defined := custom[id]
			builtIn := id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58 || id >= 71 && id <= 81
			w.dates = append(w.dates, date || !defined && builtIn)
		}
	})
}
