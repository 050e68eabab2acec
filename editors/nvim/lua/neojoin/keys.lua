--- The keys of a panel.
local apply = require('neojoin.apply')
local cells = require('neojoin.cells')
local grid = require('neojoin.grid')
local notify = require('neojoin.notify')
local page = require('neojoin.page')
local prompt = require('neojoin.prompt')
local protocol = require('neojoin.protocol')
local setup = require('neojoin.setup')
local windows = require('neojoin.windows')

---@alias neojoin.Fetch fun(panel: neojoin.Panel, order: neojoin.Order, key?: string)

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

--- Maps those that change what is shown.
---@param panel neojoin.Panel
---@param fetch neojoin.Fetch
---@param map fun(key: string, description: string, action: function)
local function map_arrangement(panel, fetch, map)
  local function show(class, arrangement, key)
    fetch(panel, { command = protocol.commands.preview, uri = panel.order.uri, query = class, grid = arrangement }, key)
  end
  local function rearrange(change)
    show(panel.order.query, vim.tbl_extend('force', panel.order.grid or {}, change))
  end
  map('<CR>', 'Follow the reference, or go to the source object', function()
    local links = vim.tbl_get(cells.at_cursor(panel) or {}, 'value', 'links') or {}
    local function follow(link)
      show(link.class, {}, link.key)
    end
    if #links == 0 then
      return go_to_source(panel)
    elseif #links == 1 then
      return follow(links[1])
    end
    prompt.select(
      'Go to',
      vim.tbl_map(function(link)
        return vim.tbl_extend('force', link, { label = link.text })
      end, links),
      follow
    )
  end)
  map('t', "Turn to the object's table, or back to the tree", function()
    local object = page.object_at(panel, vim.fn.line('.'))
    if object and object.key and not cells.at_cursor(panel) then
      return show(object.class, {}, object.key)
    end
    show(nil, nil)
  end)
  map('F', 'Filter the whole view', function()
    prompt.input('Filter', vim.tbl_get(panel.order, 'grid', 'filter'), function(text)
      rearrange({ filter = text })
    end)
  end)
  map('C', 'Show only what has changed, or all again', function()
    rearrange({ changed = not vim.tbl_get(panel.order, 'grid', 'changed') })
  end)
  map('s', 'Sort by the column: up, down, not at all', function()
    local cell, sort = cells.at_cursor(panel), vim.tbl_get(panel.order, 'grid', 'sort')
    if cell and cell.column then
      local again = sort and sort.feature == cell.column.name
      rearrange({
        sort = not (again and sort.descending) and { feature = cell.column.name, descending = again == true },
      })
    end
  end)
  map('R', 'Refresh from the unsaved text', function()
    fetch(panel, panel.wanted)
  end)
end

---@param panel neojoin.Panel
---@param fetch neojoin.Fetch
return function(panel, fetch)
  local function map(key, description, action, argument)
    vim.keymap.set('n', key, function()
      action(panel, argument)
    end, { buffer = panel.buf, nowait = true, desc = description })
  end
  local function map_cell(key, description, action)
    map(key, description, function()
      local cell = cells.at_cursor(panel)
      if cell and cell.column then
        return action(panel, cell)
      end
      notify('this key works in a table; t turns to that of an object', vim.log.levels.INFO)
    end)
  end
  map_arrangement(panel, fetch, map)
  map('gs', 'Go to the source object', go_to_source)
  map(']c', 'Next added or changed object', page.go_to_change, 1)
  map('[c', 'Previous added or changed object', page.go_to_change, -1)
  for key, step in pairs({ ['<Tab>'] = 1, ['<S-Tab>'] = -1 }) do
    map_cell(key, 'Go to the next or previous cell', function()
      grid.move(assert(panel.result), step)
    end)
  end
  map_cell('i', 'Edit the cell', cells.edit)
  map_cell('o', 'Add a row', cells.add_row)
  map_cell('dd', 'Delete the row', cells.delete_row)
  map_cell('K', 'Tell whether the cell can be written', cells.describe)
  map_cell('gy', 'Copy the cell', cells.copy_cell)
  map_cell('gY', 'Copy the row', cells.copy_row)
  map('u', 'Undo the last edit', function()
    apply.undo(panel.client)
  end)
  map('P', 'Give the parameters their values', function()
    setup.parameters(panel.client, panel.order.uri, vim.tbl_get(panel, 'result', 'parameters') or {})
  end)
  map('M', 'Choose the instance models', function()
    setup.models(panel.client, panel.order.uri, vim.tbl_get(panel, 'result', 'choices', 1))
  end)
  map('q', 'Close the panel', function()
    vim.api.nvim_buf_delete(panel.buf, { force = true })
  end)
  map('g?', 'Help', function()
    vim.cmd.help('neojoin-panel')
  end)
end
