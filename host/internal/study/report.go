package study

import (
	"encoding/json"
	"errors"
	"io"
	"path"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/report"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/internal/savefile"
)

// noteTable keeps for the report what gw.write saves at the top of the folder.
func (h *host) noteTable(name, text string) {
	if extension := path.Ext(name); strings.EqualFold(extension, ".csv") && filepath.Base(name) == name {
		h.report.PutCSV(strings.TrimSuffix(name, extension), text)
	}
}

// addToReport takes the fields of gw.report but its results.
func (h *host) addToReport(text string) error {
	var part struct {
		Title  string
		Text   []string
		Charts []method.Chart
	}
	if err := json.Unmarshal([]byte(text), &part); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return grid.Faults{{Problem: "the report's " + strings.ToLower(wrong.Field) + " cannot be of type " + wrong.Value}}
		}
		return err
	}
	h.report.Describe(part.Title, part.Text)
	for _, c := range part.Charts {
		if err := h.report.Draw(c); err != nil {
			return err
		}
	}
	return nil
}

func (h *host) compare(name, text string) error {
	r, err := result.Parse([]byte(text))
	if err == nil {
		r.Tables = []method.Table{r.Table("builds")} // the others may be large, and are not compared
		h.report.Compare(name, r)
	}
	return err
}

// saveResult saves a result of the script's, with its report, in a folder.
func (h *host) saveResult(folder, text string) error {
	r, err := result.Parse([]byte(text))
	if err != nil {
		return err
	}
	parts, err := r.Parts()
	if err != nil {
		return err
	}
	return h.saveTogether(folder, append(parts, pagePart(r, report.Record{}), result.TextPart("result.json", result.WithoutContents(text)))...)
}

// saveReport writes the study's own, if it has anything to show.
func (h *host) saveReport() error {
	if h.Out == "" {
		return nil
	}
	page, record, err := h.report.Finish(h.Command)
	if page == nil || err != nil {
		return err
	}
	return h.saveTogether("", result.Part{Name: report.RecordName, Write: record.Write}, pagePart(page, record))
}

func pagePart(r *result.Result, record report.Record) result.Part {
	return result.Part{Name: report.PageName, Write: func(w io.Writer) error { return report.WritePage(w, r, record) }}
}

func (h *host) saveTogether(folder string, parts ...result.Part) (err error) {
	var destination string
	for _, part := range parts {
		if destination, err = h.destination(path.Join(folder, part.Name)); destination == "" {
			return err
		}
	}
	return savefile.Together(filepath.Dir(destination), func(batch *savefile.Batch) error {
		for _, part := range parts {
			if err := batch.Write(part.Name, part.Write); err != nil {
				return err
			}
		}
		return nil
	})
}
