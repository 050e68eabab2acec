package config

import "testing"

func TestSet(t *testing.T) {
	for _, test := range []struct{ text, table, key, want string }{
		{"", "", "instances", "instances = 1\n"},
		{"", "parameters", "größe", "[parameters]\n\"größe\" = 1\n"},
		{"strict = true", "parameters", "n", "strict = true\n\n[parameters]\nn = 1\n"},
		{"[parameters] # ours\r\nm = 2\r\n", "parameters", "n", "[parameters] # ours\r\nn = 1\r\nm = 2\r\n"},
		{"[parameters]\ninstances = 2\n", "", "instances", "instances = 1\n[parameters]\ninstances = 2\n"},
		{"instances = [\n 'a#]', # old\n] # why\nstrict = true\n", "", "instances", "instances = 1 # why\nstrict = true\n"},
		{"parameters.'n'  =  250\n", "parameters", "n", "parameters.'n'  =  1\n"},
		{"[parameters]\nn = \"\"\"\nx\"\"\"\n", "parameters", "n", "[parameters]\nn = 1\n"},
		{"parameters = {m = 2}\n", "parameters", "n", ""},
		{"instances = [", "", "instances", ""},
	} {
		if got, err := Set(test.text, test.table, test.key, "1"); got != test.want || (err != nil) != (test.want == "") {
			t.Errorf("%q becomes %q, %v; want %q", test.text, got, err, test.want)
		}
	}
}
