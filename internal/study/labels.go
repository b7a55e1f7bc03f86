package study

import (
	"cmp"
	"fmt"
	"strings"
)

// Labels returns a distinct label for each run, in order: the name that the
// user gave, or else the method and the parameters in which runs of that method
// differ.
func (s Snapshot) Labels() []string {
	type parameter struct{ method, name string }
	first, varies := map[parameter]float64{}, map[parameter]bool{}
	for i := range s.Runs {
		for name, value := range s.Runs[i].Params {
			key := parameter{s.Runs[i].Method, name}
			if was, seen := first[key]; !seen {
				first[key] = value
			} else if was != value {
				varies[key] = true
			}
		}
	}
	labels, oldest := make([]string, len(s.Runs)), map[string]int{}
	for i, r := range s.Runs {
		spec := r.Spec()
		parts := []string{spec.Title}
		for _, p := range spec.Params {
			if varies[parameter{r.Method, p.Name}] {
				parts = append(parts, p.Label+"="+p.Format(r.Params[p.Name]))
			}
		}
		labels[i] = cmp.Or(r.Name, strings.Join(parts, " "))
		oldest[labels[i]] = min(cmp.Or(oldest[labels[i]], r.ID), r.ID)
	}
	for i, label := range labels {
		if id := s.Runs[i].ID; id != oldest[label] {
			labels[i] = fmt.Sprintf("%s #%d", label, id)
		}
	}
	return labels
}
