package gis

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"golang.org/x/image/tiff/lzw"
)

// The values of the tags for compression, predictor and sample format.
const (
	uncompressed, compressedLZW, deflated, deflatedOld = 1, 5, 8, 32946
	differenced, floatDifferenced                      = 2, 3
	signedSamples, floatSamples                        = 2, 3
)

// readBlocks reads the tiles, or the strips, which are tiles as wide as the image.
func (t *tiff) readBlocks(r *Raster, noData float64) error {
	width, rows := t.first(tagTileWidth, r.Columns), t.first(tagTileRows, min(r.Rows, t.first(tagStripRows, r.Rows)))
	offsets, sizes := t.numbers[tagStripOffsets], t.numbers[tagStripSize]
	if t.numbers[tagTileOffsets] != nil {
		offsets, sizes = t.numbers[tagTileOffsets], t.numbers[tagTileSize]
	}
	bits := t.first(tagBits, 1)
	if bits != 32 && bits != 64 && (bits != 8 && bits != 16 || t.first(tagSampleFormat, 1) == floatSamples) {
		return fmt.Errorf("has samples of %d bits; save it as Int16 or Float32", bits)
	}
	if width < 1 || rows < 1 || width > mostCells {
		return errDamaged
	}
	across, down := (r.Columns+width-1)/width, (r.Rows+rows-1)/rows
	if len(offsets) < across*down || len(sizes) < across*down {
		return errDamaged
	}
	line := make([]byte, width*bits/8)
	for block := range across * down {
		left, top := block%across*width, block/across*rows
		t.at = int(offsets[block])
		reader, err := t.unpack(t.take(int(sizes[block])))
		for row := top; row < min(top+rows, r.Rows) && err == nil; row++ {
			cells := r.Values[row*r.Columns+left : row*r.Columns+min(left+width, r.Columns)]
			if sizes[block] == 0 { // a sparse file leaves out the blocks that have no data
				for i := range cells {
					cells[i] = float32(math.NaN())
				}
			} else if _, short := io.ReadFull(reader, line); short != nil {
				err = errDamaged
			} else {
				t.decodeLine(line, bits/8, cells, noData)
			}
		}
		if err != nil {
			return err
		}
	}
	return t.err
}

func (t *tiff) unpack(block []byte) (io.Reader, error) {
	switch method, raw := t.first(tagCompression, uncompressed), bytes.NewReader(block); {
	case method == uncompressed || len(block) == 0:
		return raw, nil
	case method == compressedLZW:
		return lzw.NewReader(raw, lzw.MSB, 8), nil
	case method == deflated || method == deflatedOld:
		return zlib.NewReader(raw)
	default:
		return nil, fmt.Errorf("is compressed by method %d; save it with LZW, DEFLATE or no compression", method)
	}
}

// decodeLine undoes the predictor, and converts the samples, which have size bytes each.
func (t *tiff) decodeLine(line []byte, size int, cells []float32, noData float64) {
	predictor, format := t.first(tagPredictor, 1), t.first(tagSampleFormat, 1)
	samples := cursor{data: line, order: t.order}
	if predictor == floatDifferenced {
		// The line holds the differences of every sample's highest byte, then of the next, and so on.
		samples = cursor{data: make([]byte, len(line)), order: binary.BigEndian}
		sum, width := byte(0), len(line)/size
		for i, b := range line {
			sum += b
			samples.data[i%width*size+i/width] = sum
		}
	}
	var bits uint64
	spare := 64 - 8*size
	for i := range cells {
		if predictor != differenced {
			bits = 0
		}
		bits += samples.unsigned(size)
		height := float64(bits << spare >> spare)
		switch {
		case format == signedSamples:
			height = float64(int64(bits<<spare) >> spare)
		case format == floatSamples && size == 4:
			height = float64(math.Float32frombits(uint32(bits)))
		case format == floatSamples:
			height = math.Float64frombits(bits)
		}
		cells[i] = unlessMissing(height, noData)
	}
}
