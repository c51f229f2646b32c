package result

import (
	"encoding/json"
	"strings"
)

// contentsField begins the line that holds the contents of a result's files.
const contentsField = "{\n  \"contents\": "

// Whole is the result's JSON with the contents of its files, for another process or the cache. [Parse] reads it.
func (r *Result) Whole() (string, error) {
	var text strings.Builder
	if err := r.WriteJSON(&text); err != nil || len(r.Files) == 0 {
		return text.String(), err
	}
	contents := map[string][]byte{}
	for _, file := range r.Files {
		contents[file.Name] = file.Content
	}
	line, err := json.Marshal(contents)
	return contentsField + string(line) + "," + strings.TrimPrefix(text.String(), "{"), err
}

// WithoutContents turns the text of [Result.Whole] into that of [Result.WriteJSON].
func WithoutContents(whole string) string {
	rest, found := strings.CutPrefix(whole, contentsField)
	if !found {
		return whole
	}
	_, rest, _ = strings.Cut(rest, "\n")
	return "{\n" + rest
}
