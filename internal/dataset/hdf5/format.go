package hdf5

import (
	"fmt"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

// Format is an HDF5 file that is not MATLAB's. Its entries are named by their paths, as in group/covs.
var Format = format.Format{
	Name: "HDF5", Extensions: []string{".h5", ".hdf5"}, PartFlag: "--var",
	Is: func(data []byte) bool { return superblockAt(data) >= 0 }, Read: read,
}

func read(j job.Job, file *store.Block, _ format.Request) (*format.Contents, error) {
	f, err := Open(j, file)
	if err != nil {
		return nil, err
	}
	root, err := f.Object(f.Root)
	if err != nil {
		return nil, err
	}
	l := lister{file: f, seen: map[*Object]bool{root: true}}
	if err := l.group(root, "", 0); err != nil {
		return nil, err
	}
	return &format.Contents{Entries: l.entries}, nil
}

type lister struct {
	file    *File
	seen    map[*Object]bool // A group with several names is listed under the first.
	entries []array.Entry
}

func (l *lister) group(g *Object, prefix string, depth int) error {
	if g.Refusal != nil {
		return g.Refusal
	}
	if depth > array.MaxDepth {
		return fmt.Errorf("groups are nested more than %d deep; save the array nearer the top", array.MaxDepth)
	}
	for _, link := range g.Links {
		o, err := l.file.Follow(link)
		switch name := prefix + link.Name; {
		case err != nil, l.seen[o]:
		case len(l.entries) == array.MaxEntries:
			err = fmt.Errorf("the file has more than %d arrays; save them as one", array.MaxEntries)
		case o.Group:
			l.seen[o] = true
			err = l.group(o, name+"/", depth+1)
		case o.References:
			l.entries = append(l.entries, array.Entry{Name: name, Refusal: unsupported("references outside MAT files")})
		default:
			l.entries = append(l.entries, o.Entry(name, g.Attribute("OCTAVE_NEW_FORMAT") != nil))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
