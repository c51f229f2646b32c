package crs

import "testing"

func FuzzParse(f *testing.F) {
	f.Add("EPSG:32631")
	f.Add(`PROJCS["x",GEOGCS["g",DATUM["d",SPHEROID["s",6378137,298.257223563]],UNIT["degree",0.0174532925199433]],` +
		`PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",3],PARAMETER["scale_factor",0.9996],UNIT["metre",1]]`)
	f.Fuzz(func(t *testing.T, text string) {
		if system, err := Parse(text); err == nil && system == (System{}) {
			t.Errorf("%q gives neither a system nor an error", text)
		}
	})
}
