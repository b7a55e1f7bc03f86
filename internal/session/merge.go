package session

import "slices"

// Merge joins the sessions whose runs can be ranked against each other: those
// with the same data, seed and tolerance. Joined runs get new IDs and styles.
func Merge(sessions []Snapshot) []Snapshot {
	var panels []Snapshot
	for _, s := range sessions {
		at := slices.IndexFunc(panels, s.comparable)
		if at < 0 {
			s.Runs = slices.Clone(s.Runs)
			panels = append(panels, s)
			continue
		}
		lastID, lastStyle := 0, 0
		for _, r := range panels[at].Runs {
			lastID, lastStyle = max(lastID, r.ID), max(lastStyle, r.Style)
		}
		for _, r := range s.Runs {
			r.ID, r.Style = r.ID+lastID, r.Style+lastStyle+1
			if r.Parent != 0 {
				r.Parent += lastID
			}
			panels[at].Runs = append(panels[at].Runs, r)
		}
	}
	return panels
}

func (s Snapshot) comparable(other Snapshot) bool {
	a, b := s.Info, other.Info
	if a.Digest != "" && a.Digest == b.Digest {
		b.Title, b.Source.Files = a.Title, a.Source.Files // the same values under another name
	}
	return a.Title == b.Title && a.Digest == b.Digest && a.Samples == b.Samples && a.Dim == b.Dim &&
		slices.Equal(a.Source.Args(), b.Source.Args()) && s.Config.Tol == other.Config.Tol
}
