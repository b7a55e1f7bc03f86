package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"

	"github.com/geotune/geotune/internal/dataset/matfile"
)

const jsonRefusal = "JSON is not supported; save the values with numpy.save, or as CSV"

const tarMagicAt = 257

var nestedJSON = regexp.MustCompile(`^\s*(\{|\[\s*[\[{])`)

// foreignFormats are told by their first bytes, so that the refusal can say how to convert them.
var foreignFormats = []struct{ signature, refusal string }{
	{"# Created by Octave", "Octave's text format is not supported; " + matfile.Resave},
	{"\xd0\xcf\x11\xe0", ".xls workbooks, and those with a password, are not supported; save the sheet as plain .xlsx or CSV"},
	{"PAR1\x15", "Parquet files are not supported; save the table as CSV or .npy"},
	{"\x80\x04\x95", "Python pickles are not supported; save the array with numpy.save"},
	{"\x80\x05\x95", "Python pickles are not supported; save the array with numpy.save"},
	{"RDX", "R data files are not supported; save the data with write.csv"},
	{"X\n\x00\x00\x00", "R data files are not supported; save the data with write.csv"},
	{"BZh91AY", "of compressed files only gzip is supported; unpack this bzip2 file"},
	{"\xfd7zXZ", "of compressed files only gzip is supported; unpack this xz file"},
	{"\x28\xb5\x2f\xfd", "of compressed files only gzip is supported; unpack this Zstandard file"},
	{"\x1f\x8b", "the file is compressed twice; unpack it"},
	{`{"`, jsonRefusal},
	{"version https://git-lfs", "this is a Git LFS pointer and not the data; fetch it with git lfs pull"},
}

// refuseForeign returns an error if data is in a known format that is not read.
func refuseForeign(data []byte) error {
	top := data[:min(len(data), 24)]
	switch {
	case matfile.IsVersion4(data):
		return errors.New("MAT v4 files are not supported; " + matfile.Resave)
	case bytes.HasPrefix(top, []byte("MATLAB ")) && bytes.Contains(top, []byte("MAT-file")):
		return errors.New("the MAT file's header is damaged or cut short; save or copy it again")
	case bytes.HasPrefix(data[min(len(data), tarMagicAt):], []byte("ustar")) && data[tarMagicAt-1] == 0:
		return errors.New("tar archives are not supported; unpack it and give its files or folder")
	case nestedJSON.Match(top) && json.Valid(data):
		// As delimited text, its numbers would fall into the wrong rows.
		return errors.New(jsonRefusal)
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(data, []byte(f.signature)) {
			return errors.New(f.refusal)
		}
	}
	return nil
}
