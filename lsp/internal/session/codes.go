package session

import "neojoin/internal/source"

// codeFault marks a panic of the server while it checks a query or computes its view.
const codeFault source.Code = "internal-fault"
