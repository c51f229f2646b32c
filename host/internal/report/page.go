package report

import (
	"embed"
	"encoding/json"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/host/internal/result"
)

//go:embed assets/*.html assets/*.css assets/*.js
var assets embed.FS

// third_party/echarts is from the npm package echarts 6.1.0, unchanged. A page that carries it carries its licences too.
var (
	//go:embed third_party/echarts/echarts.min.js
	echarts string
	//go:embed third_party/echarts/NOTICE third_party/echarts/LICENSE third_party/echarts/licenses
	echartsLicences embed.FS
)

// The commands whose results the host makes itself.
const (
	checkCommand = "check"
	flowCommand  = "flow"
	studyCommand = "study"
)

// Rows that a table shows in the text, and among all tables.
const (
	excerptRows = 10
	mostRows    = 2000
)

// page is what the template reads.
type page struct {
	*result.Result
	Record
	answer
	Reasons []reasonView
	// Notes are the explanation's words, by topic.
	Notes                 map[string][]string
	Excerpts              map[string]*tableView
	Pictures, Convergence []*picture
	AllTables             []*tableView
	provenance

	NeedsECharts bool
	Data         struct {
		Network  *Network   `json:"network"`
		Pictures []*picture `json:"pictures"`
	}
}

type reasonView struct {
	Name, Need, Text, Ratio string
	// Candidates, Condition and Contingency are what the map shows of it.
	Candidates, Condition, Contingency string
}

var layout = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page.html").Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(asset("page.css")) },
		"echarts": func() template.JS {
			return template.JS("/*\n" + joined(echartsLicences, "third_party/echarts/", "NOTICE", "LICENSE", "licenses/LICENSE-d3", "licenses/LICENSE-zrender") + "*/\n" + echarts)
		},
		"scripts": func() template.JS {
			return template.JS(asset("common.js", "canvas.js", "map.js", "flows.js", "marks.js", "route.js", "charts.js", "page.js"))
		},
		"json": func(value any) (template.JS, error) {
			text, err := json.Marshal(value) // which escapes every "<"
			return template.JS(text), err
		},
		"count": prose.Count,
		"label": label,
		"join":  strings.Join,
	}).ParseFS(assets, "assets/*.html"))
})

func asset(names ...string) string { return joined(assets, "assets/", names...) }

func joined(files embed.FS, folder string, names ...string) string {
	var text strings.Builder
	for _, name := range names {
		content, _ := files.ReadFile(folder + name) // each is embedded
		text.Write(content)
	}
	return text.String()
}

// WritePage writes report.html.
func WritePage(w io.Writer, r *result.Result, record Record) error {
	record.IsFixed = record.IsFixed || r.Method == checkCommand
	p := &page{Result: r, Record: record, provenance: provenanceOf(r, record), Notes: map[string][]string{}}
	p.Data.Network, p.Data.Pictures = record.Network, []*picture{}
	if p.IsStudy() {
		p.Pictures = p.draw(r.Charts...)
	} else {
		own, convergence := standardCharts(r)
		p.answer, p.Pictures, p.Convergence = answerOf(r, record), p.draw(slices.Concat(r.Charts, own)...), p.draw(convergence...)
		for _, pic := range p.Convergence {
			pic.dropOutliers(*r.Objective)
		}
		p.addExplanation()
	}
	for _, table := range r.Tables {
		if v := viewOf(table, mostRows); v != nil {
			p.AllTables = append(p.AllTables, v)
		}
	}
	return layout().Execute(w, p)
}

// IsStudy tells a study's page, which has no answer of its own.
func (p *page) IsStudy() bool { return p.Study != nil }

func (p *page) addExplanation() {
	for _, note := range rowsOf(p.Table(result.TableNotes)) {
		p.Notes[note.text("topic")] = append(p.Notes[note.text("topic")], note.text("text"))
	}
	needs := map[string]string{
		"security": "Needed for security", "method": "Needed by the method", "rule": "Required by the case", "supply": "Keeps load supplied", "cost": "Pays for itself", "none": "Does not pay",
	}
	for _, r := range rowsOf(p.Table("reasons")) {
		v := reasonView{r.text("id"), needs[r.text("need")], r.text("reason"), "", r.text("candidates"), r.text("condition"), r.text("contingency")}
		if ratio, ok := r.cell("benefit_cost_ratio").(float64); ok {
			v.Ratio = prose.Grouped(ratio, 2-min(max(int(math.Log10(max(ratio, 1))), 0), 2))
		}
		if r.cell("assumed_voll") != nil {
			v.Ratio += ", at the assumed price"
		}
		if v.Text != "" {
			p.Reasons = append(p.Reasons, v)
		}
	}
	compared := []string{"id", "rank", "status", "objective", "extra_cost", "investment", "change"}
	p.Excerpts = map[string]*tableView{
		"without": viewOf(p.Table("without"), mostRows, compared...), "next_best": viewOf(p.Table("next_best"), mostRows, compared...),
	}
	for _, name := range []string{"violations", "worst", "cures", "congestion", "binding_outages"} {
		table := p.Table(name)
		var all []string
		for _, column := range table.Columns {
			all = append(all, column.Name)
		}
		p.Excerpts[name] = viewOf(table, excerptRows, all...)
	}
}
