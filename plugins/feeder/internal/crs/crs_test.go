package crs

import (
	"strings"
	"testing"

	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// The coordinates are PROJ's.
func TestAgainstPROJ(t *testing.T) {
	for _, tc := range []struct {
		system         string
		lon, lat, x, y float64
	}{
		{"EPSG:32733", 20.44, -34.02, 1002538.542, 6222254.818},
		{"EPSG:25832", 11.5, 48.1, 686121.756, 5330438.130},
		{"EPSG:3857", 28.1, -29.5, 3128077.691, -3439440.061},
		{"EPSG:2154", -1.5, 47.2, 359511.134, 6687450.175},
		{"EPSG:3947", -1.5, 47.2, 1359241.796, 6232022.320},
		{"EPSG:2157", -6.3, 53.3, 713315.457, 729093.259},
		{"EPSG:2180", 21, 52.2, 636640.467, 483432.201},
		{"EPSG:2193", 174.8, -41.3, 1750697.521, 5426376.623},
		{"EPSG:3006", 18, 59.3, 670817.916, 6577304.567},
		{"EPSG:3067", 24.9, 60.2, 383587.770, 6675536.645},
		{"EPSG:26915", -93.2, 45, 484236.941, 4982969.854},
		{"EPSG:7855", 145, -37.8, 323920.551, 5814491.019},
		{"EPSG:31983", -46.6, -23.5, 336625.132, 7400218.860},
		{`PROJCS["NAD_1983_StatePlane_New_York_Long_Island_FIPS_3104_Feet",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",984250.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-74.0],PARAMETER["Standard_Parallel_1",41.0333333333333],PARAMETER["Standard_Parallel_2",40.6666666666667],PARAMETER["Latitude_Of_Origin",40.1666666666667],UNIT["US survey foot",0.304800609601219]]`, -73.9, 40.7, 1011978.077, 194321.166},
		{`PROJCS["NAD83 / Texas Central (ftUS)",GEOGCS["NAD83",DATUM["North_American_Datum_1983",SPHEROID["GRS 1980",6378137,298.257222101,AUTHORITY["EPSG","7019"]],AUTHORITY["EPSG","6269"]],PRIMEM["Greenwich",0,AUTHORITY["EPSG","8901"]],UNIT["degree",0.0174532925199433,AUTHORITY["EPSG","9122"]],AUTHORITY["EPSG","4269"]],PROJECTION["Lambert_Conformal_Conic_2SP"],PARAMETER["latitude_of_origin",29.6666666666667],PARAMETER["central_meridian",-100.333333333333],PARAMETER["standard_parallel_1",31.8833333333333],PARAMETER["standard_parallel_2",30.1166666666667],PARAMETER["false_easting",2296583.333],PARAMETER["false_northing",9842500],UNIT["US survey foot",0.304800609601219,AUTHORITY["EPSG","9003"]],AXIS["Easting",EAST],AXIS["Northing",NORTH],AUTHORITY["EPSG","2277"]]`, -97.7, 30.3, 3127546.443, 10082681.230},
	} {
		s, err := Parse(tc.system)
		if err != nil {
			t.Fatal(err)
		}
		degrees, want := plane.Point{X: tc.lon, Y: tc.lat}, plane.Point{X: tc.x, Y: tc.y}
		if got := s.FromDegrees(degrees); got.Distance(want) > 0.01 || s.ToDegrees(want).Distance(degrees) > 1e-7 {
			t.Errorf("%s: got %v, want %v", s.Name, got, want)
		}
	}
}

func TestOthersAreRefusedByName(t *testing.T) {
	for text, name := range map[string]string{
		"urn:ogc:def:crs:EPSG::27700": "EPSG:27700",
		`GEOGCS["GCS_Tokyo",DATUM["D_Tokyo",SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`: "GCS_Tokyo",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v for %s", err, name)
		}
	}
}
