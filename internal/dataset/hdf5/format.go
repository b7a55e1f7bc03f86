package hdf5

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
)

// Format is an HDF5 file that is not MATLAB's. Its entries are named by their paths, as in group/covs.
// Revision 0 took every dataset's stored numbers for its values.
var Format = format.Format{
	Name: "HDF5", Extensions: []string{".h5", ".hdf5"}, PartFlag: "--var", Revision: 1,
	Is: func(data []byte) bool { return superblockAt(data) >= 0 }, Read: read,
}

func read(j job.Job, file *store.Block, r format.Request) (*format.Contents, error) {
	f, err := Open(j, file)
	if err != nil {
		return nil, err
	}
	root, err := f.Object(f.Root)
	if err != nil {
		return nil, err
	}
	if root.Refusal != nil {
		return nil, root.Refusal
	}
	l := &lister{file: f, request: r, netCDF: root.has("_NCProperties"), seen: map[*Object]bool{root: true}}
	if err := l.group(root, "", 0); err != nil {
		return nil, err
	}
	return &l.Contents, nil
}

type lister struct {
	format.Contents
	file    *File
	request format.Request
	netCDF  bool
	seen    map[*Object]bool // A group with several names is listed under the first.
}

func (l *lister) group(g *Object, prefix string, depth int) error {
	class := l.file.octaveType(g)
	for _, link := range g.Links {
		name := prefix + link.Name
		o, err := l.file.Follow(link)
		var notNumbers error
		if err == nil && class != "" && link.Name == "value" {
			notNumbers = o.octaveRefusal(g, class)
		}
		switch {
		case len(l.Entries) == array.MaxEntries:
			err = fmt.Errorf("the file has more than %d arrays; save them as one", array.MaxEntries)
		case err != nil:
			err = l.unreadable(name, err)
		case l.seen[o]:
		case notNumbers != nil && !l.request.Outdated:
			l.Entries = append(l.Entries, array.Entry{Name: name, Refusal: notNumbers})
		case o.Group && o.Refusal != nil:
			err = l.unreadable(name, o.Refusal)
		case o.Group && depth == array.MaxDepth:
			err = l.unreadable(name,
				fmt.Errorf("groups are nested more than %d deep; save the array nearer the top", array.MaxDepth))
		case o.Group:
			l.seen[o] = true
			err = l.group(o, name+"/", depth+1)
		case o.References:
			l.Entries = append(l.Entries, array.Entry{Name: name, Refusal: unsupported("references outside MAT files")})
		default:
			l.Entries = append(l.Entries, l.dataset(o, o.Entry(name, g.isOctave()), notNumbers))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// unreadable lists an object that cannot be read, or fails if the array that is wanted may be inside it.
func (l *lister) unreadable(name string, cause error) error {
	start, _, pattern := strings.Cut(strings.TrimPrefix(l.request.Part, "/"), "*")
	switch {
	case l.request.Part == "":
		return fmt.Errorf("%s: %w; or name an array outside it with --var", name, cause)
	case strings.HasPrefix(start, name+"/"), pattern && strings.HasPrefix(name, start):
		return fmt.Errorf("%s: %w", name, cause)
	}
	l.Entries = append(l.Entries, array.Entry{Name: name, Refusal: cause})
	return l.file.job.Quiet().Report("", 0) // The cause may be that the load was cancelled.
}

// dataset makes an entry give the values that its attributes describe.
func (l *lister) dataset(o *Object, entry array.Entry, notNumbers error) array.Entry {
	open := entry.Open
	entry.Open = func() (*array.Array, error) {
		p, err := o.packing(l.netCDF)
		if err = cmp.Or(notNumbers, o.attributeErr, err); err != nil && !l.request.Outdated {
			return nil, err
		}
		a, openErr := open()
		if openErr != nil {
			return nil, openErr
		}
		if !l.request.Outdated {
			a, missing, err := o.unpack(a, p)
			if missing > 0 {
				l.WhyMissing = remedy.Plain(p.missingNote(missing))
			}
			return a, err
		}
		switch {
		case err != nil:
			l.Misread = err.Error()
		case p.unsigned || p.scales() || p.countMissing(a) > 0:
			l.Misread = "the attributes that scale its values or mark missing ones are ignored"
		}
		return a, nil
	}
	return entry
}
