--- Draws a result into a panel's buffer, and finds the objects in it.
local commands = require('neojoin.protocol').commands

local M = {}

local namespace = vim.api.nvim_create_namespace('neojoin.page')

---@type table<string, { title: string, syntax: string }>
local pages = {
  [commands.preview] = { title = 'View', syntax = 'neojoin_view' },
  [commands.rules] = { title = 'Rules', syntax = 'neojoin_rules' },
  [commands.overlaps] = { title = 'Overlaps', syntax = 'neojoin_overlaps' },
  [commands.viewtype] = { title = 'View type', syntax = 'neojoin_viewtype' },
}

local change_groups = { added = 'NeoJoinAdded', changed = 'NeoJoinChanged' }

vim.api.nvim_set_hl(0, 'NeoJoinAdded', { default = true, link = 'DiffAdd' })
vim.api.nvim_set_hl(0, 'NeoJoinChanged', { default = true, link = 'DiffChange' })
vim.api.nvim_set_hl(0, 'NeoJoinStale', { default = true, link = 'DiagnosticWarn' })

---@param uri string
---@return string
function M.file_name(uri)
  return vim.fs.basename(vim.uri_to_fname(uri))
end

---@param number integer
---@return string digits with commas, as the server writes them
local function grouped(number)
  return vim.fn.substitute(('%d'):format(number), [[\d\zs\ze\%(\d\d\d\)\+$]], ',', 'g')
end

--- Sets b:neojoin_title, which the window bar shows.
---@param panel neojoin.Panel
function M.set_title(panel)
  local order, result = panel.order, panel.result or {}
  local kind = order.kind and order.kind ~= 'tgg' and (' (%s)'):format(order.kind) or ''
  local subject = (order.query and order.query .. ' in ' or '') .. M.file_name(order.uri)
  local parts = { ('%s%s of %s'):format(order.grid and 'Table' or pages[order.command].title, kind, subject) }
  local grid = order.grid or {}
  vim.list_extend(parts, (grid.filter or '') ~= '' and { ('filter "%s"'):format(grid.filter) } or {})
  vim.list_extend(parts, grid.changed and { 'changed only' } or {})
  if panel.request then
    table.insert(parts, 'working…')
  elseif result.stale then
    table.insert(parts, 'stale')
  elseif result.total then
    table.insert(parts, result.total == 1 and '1 object' or grouped(result.total) .. ' objects')
  end
  vim.b[panel.buf].neojoin_title = table.concat(parts, ' · ')
  vim.cmd.redrawstatus({ bang = true })
end

---@param panel neojoin.Panel
---@param number integer of a line, from 1
---@return neojoin.Line?
function M.object_at(panel, number)
  return vim.iter(panel.result and panel.result.lines or {}):find(function(object)
    return object.line + 1 == number
  end)
end

---@param panel neojoin.Panel
---@param direction 1|-1
function M.go_to_change(panel, direction)
  ---@type neojoin.Line[]
  local changes = vim.iter(panel.result and panel.result.lines or {}):filter(function(object)
    return object.change ~= nil and (object.line + 1 - vim.fn.line('.')) * direction > 0
  end):totable()
  local steps = math.min(vim.v.count1, #changes)
  local found = changes[direction > 0 and steps or #changes + 1 - steps]
  if found then
    vim.api.nvim_win_set_cursor(0, { found.line + 1, 0 })
  end
end

---@param object neojoin.Line
---@return string
local function identity(object)
  return table.concat(vim.tbl_map(function(source)
    return source.label
  end, object.sources), '\n')
end

---@param object neojoin.Line? of the last result
---@param result neojoin.Result
---@return integer lines how far the object has moved; 0 if it is gone
local function shift(object, result)
  if not object then
    return 0
  end
  local wanted, nearest = identity(object), nil
  for _, candidate in ipairs(result.lines or {}) do
    local distance = candidate.line - object.line
    if identity(candidate) == wanted and (not nearest or math.abs(distance) < math.abs(nearest)) then
      nearest = distance
    end
  end
  return nearest or 0
end

--- Returns for each window of a panel the place that keeps its cursor on the same object.
---@param panel neojoin.Panel
---@param order neojoin.Order
---@param result neojoin.Result
---@return table<integer, table>
local function places(panel, order, result)
  local by_window = {}
  for _, win in ipairs(vim.fn.win_findbuf(panel.buf)) do
    local place = { lnum = 1, col = 0, curswant = 0, topline = 1, leftcol = 0 }
    local function subject(of)
      return { of.command, of.query or '', of.kind or '', of.grid ~= nil }
    end
    if vim.deep_equal(subject(order), subject(panel.order)) then
      place = vim.api.nvim_win_call(win, vim.fn.winsaveview)
      local lines = vim.deep_equal(order.grid, panel.order.grid) and shift(M.object_at(panel, place.lnum), result) or 0
      place.lnum = place.lnum + lines
      place.topline = place.topline > 1 and math.max(1, place.topline + lines) or 1
    end
    by_window[win] = place
  end
  return by_window
end

---@param buf integer
---@param result neojoin.Result
local function fill(buf, result)
  local lines = vim.split(result.text:gsub('\n$', ''), '\n', { plain = true })
  vim.bo[buf].modifiable = true
  vim.api.nvim_buf_set_lines(buf, 0, -1, false, lines)
  vim.bo[buf].modifiable = false

  vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
  if result.stale then
    vim.api.nvim_buf_set_extmark(buf, namespace, 0, 0, { end_col = #lines[1], hl_group = 'NeoJoinStale' })
  end
  for _, object in ipairs(result.lines or {}) do
    if object.change then
      vim.api.nvim_buf_set_extmark(buf, namespace, object.line, 0, { line_hl_group = change_groups[object.change] })
    end
  end
end

---@param panel neojoin.Panel
---@param order neojoin.Order
---@param result neojoin.Result
function M.draw(panel, order, result)
  local by_window = places(panel, order, result)
  panel.order, panel.result = order, result
  fill(panel.buf, result)
  vim.bo[panel.buf].syntax = order.grid and 'neojoin_table' or pages[order.command].syntax
  for win, place in pairs(by_window) do
    vim.wo[win][0].wrap = not order.grid
    vim.api.nvim_win_call(win, function()
      vim.fn.winrestview(place)
    end)
  end
  M.set_title(panel)
end

return M
