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

// savePage writes the files and the report of a result that the script saves in a folder.
func (h *host) savePage(folder, text string) error {
	r, err := result.Parse([]byte(text))
	if err != nil || h.Out == "" {
		return err
	}
	for _, file := range r.Files {
		if err := h.write(path.Join(folder, file.Name), string(file.Content)); err != nil {
			return err
		}
	}
	return h.saveAs(path.Join(folder, report.PageName), func(w io.Writer) error { return report.WritePage(w, r, report.Record{}) })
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
	return errors.Join(h.saveAs(report.RecordName, record.Write), h.saveAs(report.PageName, func(w io.Writer) error { return report.WritePage(w, page, record) }))
}

func (h *host) saveAs(name string, content func(io.Writer) error) error {
	destination, err := h.box.Destination(name)
	if err != nil {
		return err
	}
	return savefile.Write(destination, content)
}
