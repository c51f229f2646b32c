package crs

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// node is KEYWORD[values..., children...] of well-known text.
type node struct {
	keyword  string
	values   []string
	children []*node
}

var wktToken = regexp.MustCompile(`"[^"]*"|\w+\s*\[|\]|[^\s,\[\]"]+`)

func parseNodes(text string) *node {
	stack := []*node{{}}
	for _, token := range wktToken.FindAllString(text, -1) {
		switch top := stack[len(stack)-1]; {
		case token == "]":
			stack = stack[:max(1, len(stack)-1)]
		case strings.HasSuffix(token, "["):
			child := &node{keyword: strings.ToUpper(strings.TrimSpace(token[:len(token)-1]))}
			top.children, stack = append(top.children, child), append(stack, child)
		default:
			top.values = append(top.values, strings.Trim(token, `"`))
		}
	}
	return stack[0]
}

// child is the first with one of the keywords, or an empty node.
func (n *node) child(keywords ...string) *node {
	if i := slices.IndexFunc(n.children, func(c *node) bool { return slices.Contains(keywords, c.keyword) }); i >= 0 {
		return n.children[i]
	}
	return &node{}
}

func (n *node) text(i int) string {
	if i < len(n.values) {
		return n.values[i]
	}
	return ""
}

// number is the value after the name, or NaN.
func (n *node) number() float64 {
	if x, err := strconv.ParseFloat(n.text(1), 64); err == nil {
		return x
	}
	return math.NaN()
}

var notAlphanumeric = regexp.MustCompile(`[^a-z0-9]`)

func squeezed(name string) string { return notAlphanumeric.ReplaceAllString(strings.ToLower(name), "") }

var modernDatum = regexp.MustCompile(`wgs(19)?84|worldgeodeticsystem1984|etrs(19)?89|europeanterrestrial|rgf(19)?93|reseaugeodesiquefrancais|` +
	`nad(19)?83|northamerican(datum)?1983|gda(19)?94|gda2020|geocentricdatumofaustralia|nzgd2000|newzealandgeodeticdatum2000|sirgas|` +
	`sistemadereferenciageocentrico|hartebeesthoek|china2000|jgd20|japanesegeodeticdatum20|sweref99|irenet95|etrf2000|itrf`)

// parseWKT goes by the system's EPSG code if that is known, and otherwise by the parameters of version 1 of the format.
func parseWKT(text string) (System, error) {
	root := parseNodes(text)
	if compound := root.child("COMPD_CS", "COMPOUNDCRS"); compound.keyword != "" {
		root = compound
	}
	top := root.child("PROJCS", "GEOGCS", "PROJCRS", "GEOGCRS", "GEODCRS", "LOCAL_CS")
	name := strconv.Quote(top.text(0))
	if id := top.child("AUTHORITY", "ID"); strings.EqualFold(id.text(0), "EPSG") {
		if s, err := Parse(id.text(1)); err == nil {
			return s, nil
		}
		name += " (EPSG:" + id.text(1) + ")"
	}
	base := top
	if top.keyword == "PROJCS" {
		base = top.child("GEOGCS")
	}
	switch datum := base.child("DATUM").text(0); {
	case base.keyword != "GEOGCS":
		return System{}, unknown(name, "")
	case !modernDatum.MatchString(squeezed(datum)):
		return System{}, unknown(name, ": datum "+datum+" cannot be converted")
	case base.child("PRIMEM").number() != 0 || !(math.Abs(base.child("UNIT").number()/radians-1) < 1e-6):
		return System{}, unknown(name, ": its angles are not degrees from Greenwich")
	case base == top:
		return Degrees, nil
	}
	return projected(top, name)
}

func projected(top *node, name string) (System, error) {
	given := map[string]float64{"scalefactor": 1}
	for _, c := range top.children {
		if c.keyword == "PARAMETER" {
			given[squeezed(c.text(0))] = c.number()
		}
	}
	s := System{
		Name: top.text(0), metres: top.child("UNIT").number(), meridianDeg: given["centralmeridian"],
		origin: plane.Point{X: given["falseeasting"], Y: given["falsenorthing"]},
	}
	origin, scale := given["latitudeoforigin"], given["scalefactor"]
	switch kind := top.child("PROJECTION").text(0); squeezed(kind) {
	case "transversemercator", "gausskruger":
		s.projection = newTransverse(origin, scale)
	case "lambertconformalconic", "lambertconformalconic1sp", "lambertconformalconic2sp":
		first := cmp.Or(given["standardparallel1"], origin)
		second, isGiven := given["standardparallel2"]
		if !isGiven {
			second = first
		}
		s.projection = newConic(origin, first, second, scale)
	case "mercatorauxiliarysphere":
		s.projection = webMercator{}
	default:
		return System{}, unknown(name, ": projection "+kind+" is not supported")
	}
	if p := s.ToDegrees(s.origin); !(s.metres > 0) || math.IsNaN(p.X+p.Y) {
		return System{}, unknown(name, ": its parameters make no sense")
	}
	return s, nil
}
