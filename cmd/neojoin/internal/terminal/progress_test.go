package terminal

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestQuickWorkShowsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		p := StartProgress(&screen, "reading")
		time.Sleep(patience - time.Millisecond)
		p.Stop()
		time.Sleep(time.Minute)
		if screen.Len() > 0 {
			t.Errorf("wrote %q", screen.String())
		}
	})
}

func TestLongWorkIsShownAndErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		p := StartProgress(&screen, "reading")
		time.Sleep(patience + interval/2)
		p.Set("computing", 1, 4)
		time.Sleep(interval)
		p.Stop()
		p.Stop()
		time.Sleep(time.Minute)
		want := eraseLine + "reading… (0.4 s)" + eraseLine + "computing… 25% (0.5 s)" + eraseLine
		if screen.String() != want {
			t.Errorf("wrote %q, want %q", screen.String(), want)
		}
	})
}
