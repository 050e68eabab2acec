---@meta
--- For the type checker: Neovim 0.11 comes without types for libuv.

---@type any
vim.uv = {} -- luacheck: ignore 122
