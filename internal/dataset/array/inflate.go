package array

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// MaxDeflateRatio is the most that the deflate format can expand.
const MaxDeflateRatio = 1032

// Inflate reads the size bytes that remain in r, which decompresses the part packed of file, and checks
// that r ends there. A size that cannot be true or cannot fit is refused before it is allocated.
func Inflate(j job.Job, r io.Reader, size uint64, file *store.Block, packed []byte) (*store.Block, error) {
	if size > math.MaxInt/2 || size/MaxDeflateRatio > uint64(len(packed)) {
		return nil, fmt.Errorf("%s of compressed data cannot hold the %s that its header claims; the file is damaged",
			sysmem.Size(uint64(len(packed))), sysmem.Size(size))
	}
	block, err := store.InMemory("the compressed array", int(size))
	if err != nil {
		return nil, fmt.Errorf("%w; save it as an uncompressed .npy, which need not fit", err)
	}
	done := 0
	for chunk := range slices.Chunk(block.Data, 16<<20) {
		if err := j.Report("decompressing", float64(done)/float64(size)); err != nil {
			return nil, errors.Join(err, block.Close())
		}
		if _, err = io.ReadFull(r, chunk); err != nil {
			break
		}
		done += len(chunk)
		file.Evict(packed)
	}
	if err == nil {
		// The checksum is verified on reaching the end, which may be past some padding.
		_, err = io.Copy(io.Discard, io.LimitReader(r, 1<<16))
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the compressed data is damaged or cut short (%w); save or copy the file again", err), block.Close())
	}
	return block, nil
}
