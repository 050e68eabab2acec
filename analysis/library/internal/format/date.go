package format

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// layouts holds Go's layout for those letters after %t that have one.
var layouts = [...]string{
	'H': "15", 'I': "03", 'l': "3", 'M': "04", 'S': "05", 'p': "pm", 'z': "-0700", 'Z': "MST",
	'B': "January", 'b': "Jan", 'h': "Jan", 'A': "Monday", 'a': "Mon", 'Y': "2006", 'y': "06", 'j': "002", 'm': "01", 'd': "02", 'e': "2",
	'R': "15:04", 'T': "15:04:05", 'r': "03:04:05 PM", 'D': "01/02/06", 'F': "2006-01-02", 'c': "Mon Jan 02 15:04:05 MST 2006",
}

func isDateField(letter byte) bool {
	return strings.IndexByte("kLNsQC", letter) >= 0 || int(letter) < len(layouts) && layouts[letter] != ""
}

func dateField(millis int64, letter byte) string {
	t := time.UnixMilli(millis).UTC()
	switch letter {
	case 'k':
		return strconv.Itoa(t.Hour())
	case 'L':
		return fmt.Sprintf("%03d", t.Nanosecond()/1e6)
	case 'N':
		return fmt.Sprintf("%09d", t.Nanosecond())
	case 's':
		return strconv.FormatInt(millis/1000, 10)
	case 'Q':
		return strconv.FormatInt(millis, 10)
	case 'C':
		return fmt.Sprintf("%02d", t.Year()/100)
	}
	return t.Format(layouts[letter])
}
