package dataset

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

func gunzip(j job.Job, file *store.Block) (*store.Block, error) {
	const damaged = "the gzip data is damaged or cut short (%w); copy the file again"
	packed := bytes.NewReader(file.Data)
	z, err := gzip.NewReader(packed)
	if err != nil {
		return nil, fmt.Errorf(damaged, err)
	}
	z.Multistream(false)
	r := gzipMembers{z, packed, file.Data}
	limit := store.Available()
	var stopped error
	plain, err := store.Spool(r, func(size int) error {
		// The format does not record sizes over 4 GB, so the ratio so far stands in.
		read := len(file.Data) - packed.Len()
		file.Evict(file.Data[:read])
		fraction := float64(read) / float64(len(file.Data))
		stopped = j.Report("decompressing", fraction)
		if expected := uint64(float64(size) / fraction); expected > limit && (size >= 128<<20 || uint64(size) > limit) {
			stopped = fmt.Errorf("it would expand to about %s, and %s of memory is available; unpack it to a file, which need not fit",
				sysmem.Size(expected), sysmem.Size(limit))
		}
		return stopped
	})
	if _, disk := errors.AsType[*fs.PathError](err); err != nil && stopped == nil && !disk {
		return nil, fmt.Errorf(damaged, err)
	}
	return plain, err
}

// gzipMembers reads gzip members up to the end of the file, or to the zeros with which tapes and some
// instruments pad it.
type gzipMembers struct {
	member *gzip.Reader
	packed *bytes.Reader
	data   []byte
}

func (g gzipMembers) Read(p []byte) (int, error) {
	n, err := g.member.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	rest := bytes.TrimLeft(g.data[len(g.data)-g.packed.Len():], "\x00")
	g.packed.Reset(rest)
	if len(rest) == 0 {
		return n, io.EOF
	}
	err = g.member.Reset(g.packed)
	g.member.Multistream(false)
	return n, err
}
