--- A panel is a buffer that shows the latest order for one query, and keeps it fresh.
local grid = require('neojoin.grid')
local notify = require('neojoin.notify')
local page = require('neojoin.page')
local protocol = require('neojoin.protocol')
local setup = require('neojoin.setup')
local windows = require('neojoin.windows')

local M = {}

--- The rows that a table starts with.
local PAGE = 500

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

--- Sends the one request that a panel waits for.
---@param panel neojoin.Panel
---@param order neojoin.Order
---@param done fun(result: table)
local function request(panel, order, done)
  cancel(panel)
  local id
  id = protocol.execute(panel.client, order, function(problem, result)
    if panel.request ~= id then
      return
    end
    panel.request = nil
    if not problem then
      return done(result)
    end
    notify(problem)
    panel.wanted = panel.order
    if panel.result then
      page.set_title(panel)
    else
      vim.api.nvim_buf_delete(panel.buf, { force = true })
    end
  end)
  panel.request = id
  page.set_title(panel)
  if not id then
    notify('the server is not running; start it with :NeoJoin restart')
  end
end

--- Draws a result. For a table it first gets the rows, as far as the one with a key.
---@param panel neojoin.Panel
---@param order neojoin.Order
---@param result neojoin.Result
---@param key? string
local function draw(panel, order, result, key)
  if not order.grid or #result.tables == 0 then
    result.text = result.text .. setup.advice(result)
    return page.draw(panel, order, result)
  end
  local wanted =
    { command = protocol.commands.page, uri = order.uri, query = order.query, find = key, limit = order.limit or PAGE }
  wanted.filter, wanted.changed, wanted.sort = order.grid.filter, order.grid.changed, order.grid.sort or nil
  request(panel, wanted, function(rows)
    if (rows.index or 0) >= wanted.limit then
      order.limit = rows.index + PAGE
      return draw(panel, order, result, key)
    end
    page.draw(panel, order, grid.lay_out(order, result, rows))
    local line = panel.result.lines[(rows.index or -1) + 1]
    for _, win in ipairs(line and vim.fn.win_findbuf(panel.buf) or {}) do
      vim.api.nvim_win_set_cursor(win, { line.line + 1, 2 })
    end
  end)
end

---@type neojoin.Fetch
local function fetch(panel, order, key)
  panel.wanted = order
  local asked = vim.tbl_extend('force', {}, order)
  asked.limit = not order.grid and order.limit or nil
  request(panel, asked, function(result)
    draw(panel, order, result, key)
  end)
end

--- Doubles what a panel holds when the place of the missing objects comes into sight.
---@param panel neojoin.Panel
local function load_more(panel)
  if panel.request or (vim.tbl_get(panel, 'result', 'cut') or 0) == 0 then
    return
  end
  for _, win in ipairs(vim.fn.win_findbuf(panel.buf)) do
    for number = vim.fn.line('w0', win), vim.fn.line('w$', win) do
      if vim.fn.getbufoneline(panel.buf, number):find('… [%d,]+ more') and not page.object_at(panel, number) then
        return fetch(panel, vim.tbl_extend('force', panel.order, { limit = 2 * #panel.result.lines }))
      end
    end
  end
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
  require('neojoin.keys')(panel, fetch)
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'WinScrolled' }, {
    buffer = buf,
    callback = function()
      load_more(panel)
    end,
  })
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
  if panel and panel.wanted.command == preview.command and panel.wanted.query == preview.query then
    draw(panel, panel.wanted, preview)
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
