package operator

import (
	"cmp"
	"slices"

	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

const (
	// maxNamed bounds each list in a message.
	maxNamed = 6
	// maxPartners bounds the others that one diagnostic points at, so that all diagnostics
	// take linear time. Their places are most of what an editor is sent at each keystroke.
	maxPartners = maxNamed
)

// A partner is a query or a feature that overlaps with the one being reported.
type partner struct {
	*Claim   // its first
	elements []string
}

func (p *partner) isAmong(claims []*Claim) bool {
	return slices.ContainsFunc(claims, func(c *Claim) bool { return c.Site() == p.Site() })
}

// overlapDiagnostics reports once for each query or feature. Those that are
// not written, as in a query without a body, share the report of what causes them.
func (p *Plan) overlapDiagnostics(observed *Observed) []source.Diagnostic {
	var spans []source.Span
	claimsAt := map[source.Span][]*Claim{}
	for _, c := range p.Claims {
		if claimsAt[c.Span()] == nil {
			spans = append(spans, c.Span())
		}
		claimsAt[c.Span()] = append(claimsAt[c.Span()], c)
	}
	var diagnostics []source.Diagnostic
	for _, span := range spans {
		own, partners := p.partners(claimsAt[span])
		if len(partners) == 0 {
			continue
		}
		d := p.overlapDiagnostic(own, partners)
		if observed != nil && observed.Marks != nil {
			d.Message += "; " + observed.Marks.SharedBy(claimsAt[span]).sentence()
		}
		diagnostics = append(diagnostics, d)
	}
	return diagnostics
}

// partners returns those of the claims that overlap, and with whom. It stops
// looking at an element when there are more partners than a diagnostic shows.
func (p *Plan) partners(claims []*Claim) (own []*Claim, partners []*partner) {
	bySite := map[Site]*partner{}
	for _, c := range claims {
		for _, e := range c.Elements() {
			for other, names := range p.sharers(c, e) {
				own = appendNew(own, c)
				known := bySite[other.Site()]
				if known == nil {
					known = &partner{Claim: other}
					bySite[other.Site()], partners = known, append(partners, known)
				}
				if known.elements = appendNew(known.elements, names...); len(partners) > maxPartners {
					break
				}
			}
		}
	}
	slices.SortFunc(partners, func(a, b *partner) int { return cmp.Compare(a.index, b.index) })
	return own, partners
}

func (p *Plan) overlapDiagnostic(own []*Claim, partners []*partner) source.Diagnostic {
	file := p.Definition.File
	var elements []string
	var related []source.Related
	for i, other := range partners {
		elements = appendNew(elements, other.elements...)
		if i < maxPartners {
			name := other.Title()
			if other.isAmong(own) {
				name = "another operand of " + name
			}
			message := name + " also takes " + Enumerate(other.elements)
			related = append(related, source.Related{Location: file.Location(other.Span()), Message: message})
		}
	}
	subjects, verb := titles(own), "overlaps"
	if len(subjects) > 1 {
		verb = "overlap"
	}
	d := file.Location(own[0].Span()).Diagnosticf(source.Information, codeOverlap, "%s %s with %s in %s",
		abridge(subjects, false), verb, abridge(partnerNames(own, partners), len(partners) > maxPartners), abridge(elements, false))
	d.Related = related
	return d
}

// partnerNames names the other queries, and then what overlaps within the own one.
func partnerNames(own []*Claim, partners []*partner) []string {
	var foreign, siblings []*Claim
	var itself []string
	for _, other := range partners {
		switch {
		case other.isAmong(own):
			itself = []string{"itself"}
		case other.Site().Target == own[0].Site().Target:
			siblings = append(siblings, other.Claim)
		default:
			foreign = append(foreign, other.Claim)
		}
	}
	var near []string
	for _, c := range siblings {
		near = append(near, c.Title())
	}
	if len(siblings) > 2 && siblings[0].Site().Feature != nil {
		near = []string{"other features of " + own[0].Site().Target.Class.Name}
	}
	return slices.Concat(titles(foreign), near, itself)
}

// titles names each query once: by its feature if the claims are all of one.
func titles(claims []*Claim) []string {
	var names []string
	at := map[*viewdef.Query]int{}
	for _, c := range claims {
		q := c.Site().Target
		if i, known := at[q]; !known {
			at[q], names = len(names), append(names, c.Title())
		} else if names[i] != c.Title() {
			names[i] = q.Class.Name
		}
	}
	return names
}

// abridge enumerates the first few names. more says that there are others in any case.
func abridge(names []string, more bool) string {
	if more || len(names) > maxNamed {
		names = append(slices.Clip(names[:min(len(names), maxNamed-2)]), "more")
	}
	return Enumerate(names)
}
