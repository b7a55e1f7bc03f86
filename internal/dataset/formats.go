package dataset

import (
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/hdf5"
	"github.com/geotune/geotune/internal/dataset/idx"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/libsvm"
	"github.com/geotune/geotune/internal/dataset/matfile"
	"github.com/geotune/geotune/internal/dataset/mtx"
	"github.com/geotune/geotune/internal/dataset/nifti"
	"github.com/geotune/geotune/internal/dataset/npy"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/xlsx"
)

// formats is every format, in the order in which they are tried on a file. Text takes what is left.
var formats = []format.Format{
	npy.Format, xlsx.Format, npy.Archive, matfile.Format, hdf5.Format, nifti.Format, idx.Format, mtx.Format, libsvm.Format, textFormat,
}

var textFormat = format.Format{
	Name:       "delimited text",
	Extensions: []string{".csv", ".tsv", ".txt", ".dat", ".asc", ".1d"},
	Is:         func([]byte) bool { return true },
	Read: func(_ job.Job, file *store.Block, _ format.Request) (*format.Contents, error) {
		return &format.Contents{Text: file}, refuseForeign(file.Data)
	},
	Write: writeCSV,
}

// formatOf tells the format from the contents, whatever the file is called.
func formatOf(data []byte) format.Format {
	return formats[slices.IndexFunc(formats, func(f format.Format) bool { return f.Is(data) })]
}

// Extensions returns the endings of the names of data files.
func Extensions() []string { return extensionsOf(formats...) }

func extensionsOf(formats ...format.Format) (all []string) {
	for _, f := range formats {
		all = append(all, f.Extensions...)
	}
	return append(all, ".gz")
}

// InputFormats lists the formats that are read, as in ".npy, MAT or delimited text".
func InputFormats() string {
	return listFormats(func(f format.Format) string { return f.Name })
}

// OutputFormats lists the endings of the files that are written, as in ".npy or .csv".
func OutputFormats() string {
	return listFormats(func(f format.Format) string {
		if f.Write == nil {
			return ""
		}
		return f.Extensions[0]
	})
}

// formatsWith lists the formats in which a flag chooses a part.
func formatsWith(flag string) string {
	return listFormats(func(f format.Format) string {
		if f.PartFlag != flag {
			return ""
		}
		return f.Name
	})
}

// listFormats joins the words that are not empty, as in "a, b or c".
func listFormats(word func(format.Format) string) string {
	var words []string
	for _, f := range formats {
		if w := word(f); w != "" {
			words = append(words, w)
		}
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}
