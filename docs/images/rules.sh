#!/bin/sh
# Remakes the pictures of docs/rules.md. It needs Graphviz.
set -eu
cd "$(dirname "$0")/../.."

draw() {
	picture=docs/images/rules-$1.svg
	shift
	drawing=$(go run ./cmd/neojoin rules --format dot "$@")
	printf '%s\n' "$drawing" | dot -Tsvg -o "$picture"
}

draw join --query Block examples/rover/join.nj
draw count --query Stats examples/rover/stats.nj
draw overlap --query ModelDiagnostics examples/rover/overlap.nj
draw forward --query SensorBlock --kind forward examples/rover/overlap.nj
