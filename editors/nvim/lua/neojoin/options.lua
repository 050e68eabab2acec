--- Reads the plugin's options from `vim.g.neojoin`.
local M = {}

---@class neojoin.Options
---@field autostart boolean start the server when a query is opened
---@field code_lenses boolean
---@field inlay_hints boolean
---@field split 'auto'|'right'|'left'|'below'|'above' where the panel opens

--- The values that each option may have.
---@type table<string, any[]>
local choices = {
  autostart = { true, false },
  code_lenses = { true, false },
  inlay_hints = { true, false },
  split = { 'auto', 'right', 'left', 'below', 'above' },
}

---@return neojoin.Options options with the default in place of a bad value
---@return string[] problems
function M.get()
  local options = { autostart = true, code_lenses = true, inlay_hints = true, split = 'auto' } ---@type neojoin.Options
  local problems = {}
  local given = vim.g.neojoin or {}
  if type(given) ~= 'table' then
    return options, { 'vim.g.neojoin must be a table, not ' .. vim.inspect(given) }
  end
  for name, value in pairs(given) do
    local values = choices[name]
    if not values then
      table.insert(problems, ('vim.g.neojoin has no option %s; see :help neojoin-options'):format(vim.inspect(name)))
    elseif vim.list_contains(values, value) then
      options[name] = value
    else
      local allowed = vim.iter(values):map(vim.inspect):join(', ')
      table.insert(problems, ('vim.g.neojoin.%s is %s, but takes one of %s'):format(name, vim.inspect(value), allowed))
    end
  end
  table.sort(problems)
  return options, problems
end

return M
