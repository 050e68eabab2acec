package config

import "neojoin/internal/source"

// codeInvalidConfiguration is for a neojoin.toml with bad syntax, an unknown key or a wrong value.
const codeInvalidConfiguration source.Code = "invalid-configuration"
