--- Indents a line while it is typed. The server's formatter has the last word.
local M = {}

local KEEP = -1

--- Lines that start so go on with the line before. A "-" may also begin an expression.
local continuation = vim.regex([[^\s*\%(\.\|?[.:]\|&&\|||\|[+*%]\|/[^/*]\|\%(strict\s\+\)\=conforms\>\)]])

---@param line integer
---@param column integer
---@return boolean
local function in_text(line, column)
  return vim.iter(vim.fn.synstack(line, column)):any(function(id)
    local group = vim.fn.synIDattr(id, 'name')
    return group == 'neojoinString' or group == 'neojoinComment'
  end)
end

---@param line integer
---@return integer opening the line of the innermost bracket that is open where this one starts, or 0
local function enclosing(line)
  vim.fn.cursor(line, 1)
  return vim.fn.searchpair([=[[[({]]=], '', [=[[])}]]=], 'bnW', function()
    return in_text(vim.fn.line('.'), vim.fn.col('.'))
  end)
end

---@param line integer
---@return integer columns
function M.of(line)
  local text = vim.fn.getline(line) --[[@as string]]
  if in_text(line, 1) and not text:find('^/[/*]') then
    return KEEP
  end
  local opening = enclosing(line)
  if opening > 0 and text:find('^%s*[])}]') then
    return vim.fn.indent(opening)
  end
  local level = opening > 0 and vim.fn.indent(opening) + vim.fn.shiftwidth() or 0
  return continuation:match_str(text) and level + vim.fn.shiftwidth() or level
end

return M
