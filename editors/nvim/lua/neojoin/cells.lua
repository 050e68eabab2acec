--- What the keys do to the cells and rows of a table.
local apply = require('neojoin.apply')
local grid = require('neojoin.grid')
local notify = require('neojoin.notify')
local page = require('neojoin.page')
local prompt = require('neojoin.prompt')
local protocol = require('neojoin.protocol')

local M = {}

--- A longer list of targets is first narrowed by a filter.
local MAX_TARGETS = 200

---@class neojoin.Cell
---@field class neojoin.Table
---@field column neojoin.Column
---@field row? neojoin.Line
---@field value? neojoin.Value

--- Returns the cell at the cursor, if the panel has the table of a class.
---@param panel neojoin.Panel
---@return neojoin.Cell?
function M.at_cursor(panel)
  local result = panel.result
  if result and result.widths and panel.order.query then
    local class, number, row =
      assert(result.tables)[1], grid.column_at_cursor(result), page.object_at(panel, vim.fn.line('.'))
    return { class = class, column = class.features[number], row = row, value = row and assert(row.values)[number] }
  end
end

---@param panel neojoin.Panel
---@param column neojoin.Column
---@param others table[] choices that come first
---@param done fun(choice: table)
---@param filter? string
local function choose_target(panel, column, others, done, filter)
  local order = {
    command = protocol.commands.page,
    uri = panel.order.uri,
    query = column.target,
    filter = filter,
    limit = MAX_TARGETS,
  }
  protocol.ask(panel.client, order, function(found)
    local choices = vim.list_slice(others)
    for _, row in ipairs(found.rows) do
      local label = row.name ~= '' and row.name or (row.sources[1] or { label = row.class }).label
      table.insert(choices, { label = label, op = column.many and 'add' or 'set', value = { key = row.key } })
    end
    if found.total > #found.rows then
      table.insert(choices, 1, { label = ('Search all %d…'):format(found.total) })
    end
    prompt.select(column.name, choices, function(choice)
      if choice.op then
        return done(choice)
      end
      prompt.input('Filter', filter, function(text)
        choose_target(panel, column, others, done, text)
      end)
    end)
  end)
end

--- Asks for a new value, in the way that fits the column.
---@param panel neojoin.Panel
---@param column neojoin.Column
---@param value? neojoin.Value
---@param done fun(change: { op: string, value: any, label?: string })
local function ask_value(panel, column, value, done)
  if column.target then
    local removals = vim.tbl_map(function(link)
      return { label = 'Remove ' .. link.text, op = 'remove', value = { key = link.key } }
    end, value and value.links or {})
    choose_target(panel, column, removals, done)
  elseif column.literals and not column.many then
    prompt.select(
      column.name,
      vim.tbl_map(function(literal)
        return { label = literal, op = 'set', value = { input = literal } }
      end, column.literals),
      done
    )
  else
    prompt.input(column.name, value and (value.input or value.text), function(text)
      done({ op = 'set', value = { input = text } })
    end)
  end
end

---@param panel neojoin.Panel
---@param cell neojoin.Cell
function M.edit(panel, cell)
  if cell.column.notWritable then
    return notify(('%s cannot be written: %s'):format(cell.column.name, cell.column.notWritable), vim.log.levels.WARN)
  elseif cell.value and cell.value.tooLong then
    return notify('this value is too long to edit here; gs goes to its source', vim.log.levels.WARN)
  elseif cell.row then
    ask_value(panel, cell.column, cell.value, function(change)
      apply.run(
        panel.client,
        panel.order.uri,
        { op = change.op, object = cell.row.key, feature = cell.column.name, value = change.value }
      )
    end)
  end
end

--- Lets the user fill in the features of a new object, in any order.
---@param panel neojoin.Panel
---@param cell neojoin.Cell
function M.add_row(panel, cell)
  local class, values, shown = cell.class, vim.empty_dict(), {}
  if class.notCreatable then
    return notify(('no %s can be created: %s'):format(class.class, class.notCreatable), vim.log.levels.WARN)
  end
  local function form()
    local choices = {}
    for _, column in ipairs(class.features) do
      if not column.notWritable then
        table.insert(choices, { label = ('%s: %s'):format(column.name, shown[column.name] or ''), column = column })
      end
    end
    table.insert(choices, { label = 'Create' })
    prompt.select('New ' .. class.class, choices, function(choice)
      local column = choice.column
      if not column then
        return apply.run(panel.client, panel.order.uri, { op = 'create', class = class.class, values = values })
      end
      ask_value(panel, column, nil, function(change)
        values[column.name] = change.op == 'add' and { change.value } or change.value
        shown[column.name] = change.value.input or change.label
        form()
      end)
    end)
  end
  form()
end

---@param panel neojoin.Panel
---@param cell neojoin.Cell
function M.delete_row(panel, cell)
  if cell.class.notDeletable then
    notify('this object cannot be deleted: ' .. cell.class.notDeletable, vim.log.levels.WARN)
  elseif cell.row then
    apply.run(panel.client, panel.order.uri, { op = 'delete', object = cell.row.key })
  end
end

---@param _ neojoin.Panel
---@param cell neojoin.Cell
function M.describe(_, cell)
  local column = cell.column
  local verdict = column.notWritable and 'It cannot be written: ' .. column.notWritable .. '.' or 'It can be written.'
  notify(('%s: %s. %s'):format(column.name, column.type, verdict), vim.log.levels.INFO)
end

---@param _ neojoin.Panel
---@param cell neojoin.Cell
function M.copy_cell(_, cell)
  if cell.value then
    vim.fn.setreg(vim.v.register, cell.value.input or cell.value.text)
  end
end

---@param _ neojoin.Panel
---@param cell neojoin.Cell
function M.copy_row(_, cell)
  if cell.row then
    vim.fn.setreg(
      vim.v.register,
      table.concat(
        vim.tbl_map(function(value)
          return value.input or value.text
        end, assert(cell.row.values)),
        '\t'
      ),
      'l'
    )
  end
end

return M
