package gis

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// The tags of TIFF and GeoTIFF that are read.
const (
	tagWidth, tagHeight, tagBits, tagCompression          = 256, 257, 258, 259
	tagStripOffsets, tagBands, tagStripRows, tagStripSize = 273, 277, 278, 279
	tagPredictor, tagSampleFormat                         = 317, 339
	tagTileWidth, tagTileRows, tagTileOffsets             = 322, 323, 324
	tagTileSize                                           = 325
	tagScale, tagTiePoint, tagTransform                   = 33550, 33922, 34264
	tagKeys, tagCitation                                  = 34735, 34737
	tagMetadata, tagNoData                                = 42112, 42113
)

// tiff is the first image of a file.
type tiff struct {
	cursor
	numbers map[int][]float64
	texts   map[int]string
}

func (t *tiff) first(tag, fallback int) int {
	if values := t.numbers[tag]; len(values) > 0 {
		return int(values[0])
	}
	return fallback
}

func (r *Raster) decodeTIFF(data []byte) error {
	t := &tiff{cursor: cursor{data: data, order: binary.LittleEndian}, numbers: map[int][]float64{}, texts: map[int]string{}}
	if err := t.readTags(); err != nil {
		return err
	}
	if bands := t.first(tagBands, 1); bands != 1 {
		return fmt.Errorf("has %d bands, like a picture; give a raster with one band of heights", bands)
	}
	if metadata := t.texts[tagMetadata]; scaled.MatchString(neutral.ReplaceAllString(metadata, "")) {
		return errors.New("stores its heights with a scale or an offset; save it unscaled")
	}
	r.Columns, r.Rows = t.first(tagWidth, 0), t.first(tagHeight, 0)
	if err := t.locate(r); err != nil {
		return err
	}
	if err := r.allocate(); err != nil {
		return err
	}
	noData, err := strconv.ParseFloat(strings.TrimSpace(t.texts[tagNoData]), 64)
	if err != nil {
		noData = math.NaN()
	}
	return t.readBlocks(r, noData)
}

// GDAL keeps a band's scale and offset in XML.
var (
	scaled  = regexp.MustCompile(`role="(scale|offset)"`)
	neutral = regexp.MustCompile(`role="scale">1<|role="offset">0<`)
)

func (t *tiff) readTags() error {
	const classic, big, text, double = 42, 43, 2, 12
	if string(t.take(2)) == "MM" {
		t.order = binary.BigEndian
	}
	word, countBytes := 4, 2
	switch t.int(2) {
	case classic:
	case big:
		word, countBytes, t.at = 8, 8, 8
	default:
		return errors.New("is not a TIFF file; export it again as a GeoTIFF")
	}
	sizes := map[int]int{1: 1, text: 1, 3: 2, 4: 4, double: 8, 16: 8}
	t.at = t.int(word)
	for entries := t.int(countBytes); entries > 0 && t.err == nil; entries-- {
		tag, kind, count := t.int(2), t.int(2), t.int(word)
		values := cursor{data: t.data, at: t.at, order: t.order}
		if offset := t.int(word); count*sizes[kind] > word {
			values.at = offset
		}
		if kind == text {
			t.texts[tag] = strings.TrimRight(string(values.take(count)), "\x00")
		}
		for i := 0; i < count && kind != text && sizes[kind] > 0 && values.err == nil; i++ {
			if kind == double {
				t.numbers[tag] = append(t.numbers[tag], values.float())
			} else {
				t.numbers[tag] = append(t.numbers[tag], float64(values.int(sizes[kind])))
			}
		}
		t.err = cmp.Or(t.err, values.err)
	}
	return t.err
}

// locate reads where the raster lies, and in which system.
func (t *tiff) locate(r *Raster) error {
	const (
		keyModel, keyRasterType, keyGeographic, keyProjected, keyVerticalUnit = 1024, 1025, 2048, 3072, 4099
		geographic, pixelIsPoint, metre, userDefined                          = 2, 2, 9001, 32767
	)
	switch scale, tie, m := t.numbers[tagScale], t.numbers[tagTiePoint], t.numbers[tagTransform]; {
	case len(scale) >= 2 && len(tie) >= 5:
		r.Step = plane.Point{X: scale[0], Y: -scale[1]}
		r.Corner = plane.Point{X: tie[3] - tie[0]*r.Step.X, Y: tie[4] - tie[1]*r.Step.Y}
	case len(m) == 16 && (m[1] != 0 || m[4] != 0):
		return errors.New("is rotated; warp it so that north is up")
	case len(m) == 16:
		r.Step, r.Corner = plane.Point{X: m[0], Y: m[5]}, plane.Point{X: m[3], Y: m[7]}
	}
	keys := map[int]int{}
	for entry := range slices.Chunk(t.numbers[tagKeys], 4) {
		if len(entry) == 4 {
			keys[int(entry[0])] = int(entry[3])
		}
	}
	if keys[keyRasterType] == pixelIsPoint {
		r.Corner = r.Corner.Minus(plane.Point{X: r.Step.X / 2, Y: r.Step.Y / 2})
	}
	if unit := keys[keyVerticalUnit]; unit != 0 && unit != metre {
		return errors.New("has heights that are not in metres; convert them")
	}
	code := keys[keyProjected]
	if keys[keyModel] == geographic {
		code = keys[keyGeographic]
	}
	if name, _, _ := strings.Cut(t.texts[tagCitation], "|"); code == userDefined {
		r.Unknown = fmt.Errorf("its coordinate system, %q, has no EPSG code", name)
	} else if code != 0 {
		r.System, r.Unknown = crs.EPSG(code)
	}
	return nil
}
