--- A panel is a buffer that shows the latest order for one query, and keeps it fresh.
local notify = require('neojoin.notify')
local page = require('neojoin.page')
local protocol = require('neojoin.protocol')
local windows = require('neojoin.windows')

local M = {}

---@class neojoin.Panel
---@field buf integer
---@field client vim.lsp.Client
---@field order neojoin.Order that of the result, or of the first request
---@field result? neojoin.Result
---@field request? integer the one that is waited for
---@field wanted neojoin.Order that of the request, else the same as `order`

--- By the URI of the query.
---@type table<string, neojoin.Panel>
local panels = {}

---@param panel neojoin.Panel
local function cancel(panel)
  if panel.request and panel.client.requests[panel.request] then
    panel.client:cancel_request(panel.request)
  end
  panel.request = nil
end

---@param panel neojoin.Panel
---@param order neojoin.Order
local function fetch(panel, order)
  cancel(panel)
  panel.wanted = order
  local request
  request = protocol.execute(panel.client, order, function(problem, result)
    if panel.request ~= request then
      return
    end
    panel.request = nil
    if not problem then
      return page.draw(panel, order, result)
    end
    notify(problem)
    panel.wanted = panel.order
    if panel.result then
      page.set_title(panel)
    else
      vim.api.nvim_buf_delete(panel.buf, { force = true })
    end
  end)
  panel.request = request
  page.set_title(panel)
  if not request then
    notify('the server is not running; start it with :NeoJoin restart')
  end
end

---@param panel neojoin.Panel
local function go_to_source(panel)
  local line = page.object_at(panel, vim.fn.line('.'))
  if not line or #line.sources == 0 then
    return notify(line and 'this object has no source' or 'there is no object on this line', vim.log.levels.INFO)
  end
  ---@param source neojoin.Source?
  local function go(source)
    if source then
      windows.go_to(source, panel.client.offset_encoding)
    end
  end
  if #line.sources == 1 then
    return go(line.sources[1])
  end
  vim.ui.select(line.sources, {
    prompt = 'Go to the source object:',
    format_item = function(source)
      return ('%s  %s:%d'):format(source.label, page.file_name(source.uri), source.range.start.line + 1)
    end,
  }, go)
end

---@param panel neojoin.Panel
local function map_keys(panel)
  local function map(key, description, action, argument)
    vim.keymap.set('n', key, function()
      action(panel, argument)
    end, { buffer = panel.buf, nowait = true, desc = description })
  end
  map('<CR>', 'Go to the source object', go_to_source)
  map(']c', 'Next added or changed object', page.go_to_change, 1)
  map('[c', 'Previous added or changed object', page.go_to_change, -1)
  map('R', 'Refresh from the unsaved text', function()
    fetch(panel, panel.wanted)
  end)
  map('q', 'Close the panel', function()
    vim.api.nvim_buf_delete(panel.buf, { force = true })
  end)
  map('g?', 'Help', function()
    vim.cmd.help('neojoin-panel')
  end)
end

---@param client vim.lsp.Client
---@param order neojoin.Order
---@return neojoin.Panel
local function create(client, order)
  local buf = vim.api.nvim_create_buf(false, true)
  local panel = { buf = buf, client = client, order = order, wanted = order }
  panels[order.uri] = panel
  vim.bo[buf].bufhidden = 'wipe'
  vim.bo[buf].modifiable = false
  vim.bo[buf].undolevels = -1
  -- A restored session leaves an empty buffer of this name.
  local name = 'neojoin://' .. vim.uri_to_fname(order.uri)
  for _, other in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_get_name(other) == name then
      vim.api.nvim_buf_delete(other, { force = true })
    end
  end
  vim.api.nvim_buf_set_name(buf, name)
  map_keys(panel)
  vim.api.nvim_create_autocmd('BufWipeout', {
    buffer = buf,
    callback = function()
      panels[order.uri] = nil
      cancel(panel)
      panel.client:notify('neojoin/closePreview', { uri = order.uri })
    end,
  })
  vim.api.nvim_create_autocmd('BufReadCmd', { -- :edit
    buffer = buf,
    callback = function()
      fetch(panel, panel.wanted)
    end,
  })
  return panel
end

--- Returns the panel in the current window, else the first in the tab page.
---@return neojoin.Panel?
function M.visible()
  for _, win in ipairs({ 0, unpack(vim.api.nvim_tabpage_list_wins(0)) }) do
    for _, panel in pairs(panels) do
      if panel.buf == vim.api.nvim_win_get_buf(win) then
        return panel
      end
    end
  end
end

---@param client vim.lsp.Client
---@param order neojoin.Order
---@param modifiers? table of the command, such as :vertical
function M.show(client, order, modifiers)
  local panel = panels[order.uri] or create(client, order)
  local problem = windows.reveal(panel.buf, modifiers or {})
  if problem then
    return notify(problem)
  end
  if vim.bo[panel.buf].filetype == '' then
    vim.bo[panel.buf].filetype = windows.PANEL -- now that a user's autocommand can set the window's options
  end
  panel.client = client
  fetch(panel, order)
end

--- Handles neojoin/preview, which keeps coming after the panel has turned to something else.
---@param preview neojoin.Result
function M.on_preview(preview)
  local panel = panels[preview.uri]
  if panel and panel.order.command == preview.command and panel.order.query == preview.query then
    page.draw(panel, panel.order, preview)
  end
end

--- Handles neojoin/changed.
---@param uri string
function M.on_changed(uri)
  local panel = panels[uri]
  if panel and panel.wanted.command ~= protocol.commands.preview then
    fetch(panel, panel.wanted)
  end
end

--- Hands a query's panel to a restarted server.
---@param client vim.lsp.Client
---@param uri string
function M.on_attach(client, uri)
  local panel = panels[uri]
  if panel and panel.client ~= client then
    panel.client, panel.request = client, nil
    fetch(panel, panel.wanted)
  end
end

return M
