--- Lays out the objects of a class as a table, and finds its cells.
local M = {}

local WIDEST = 40
local GAP = ' │ '

local signs = { added = '+ ', changed = '~ ' }

---@param text string
---@param width integer
---@return string
local function fit(text, width)
  if vim.fn.strdisplaywidth(text) > width then
    text = vim.fn.strcharpart(text, 0, width)
    while vim.fn.strdisplaywidth(text) >= width do
      text = vim.fn.strcharpart(text, 0, vim.fn.strchars(text) - 1)
    end
    text = text .. '…'
  end
  return text .. (' '):rep(width - vim.fn.strdisplaywidth(text))
end

---@param row neojoin.Object
---@param class neojoin.Table? nil where the rows are of any class
---@return string[]
local function cells_of(row, class)
  local cells = vim.tbl_map(function(value)
    return class and value.text or value.feature .. ' = ' .. value.text
  end, row.values)
  return class and cells or { row.class, row.name, table.concat(cells, '  ') }
end

---@param grid neojoin.Grid
---@param class neojoin.Table?
---@return string[]
local function heads_of(grid, class)
  return class
      and vim.tbl_map(function(column)
        local sort = grid.sort and grid.sort.feature == column.name and grid.sort
        return column.name
          .. (sort and (sort.descending and ' ↓' or ' ↑') or '')
          .. (column.notWritable and ' (read-only)' or '')
      end, class.features)
    or { 'class', 'name', 'values' }
end

--- Returns a preview with a page of rows in place of its tree.
---@param order neojoin.Order
---@param preview neojoin.Result
---@param page { total: integer, rows: neojoin.Object[] }
---@return neojoin.Result
function M.lay_out(order, preview, page)
  local class = order.query and assert(preview.tables)[1] or nil
  local texts = { heads_of(assert(order.grid), class) }
  for _, row in ipairs(page.rows) do
    table.insert(texts, cells_of(row, class))
  end
  local widths = {}
  for _, cells in ipairs(texts) do
    for i, cell in ipairs(cells) do
      widths[i] = math.max(widths[i] or 0, math.min(vim.fn.strdisplaywidth(cell), i == #cells and 5 * WIDEST or WIDEST))
    end
  end
  local lines, objects = preview.stale and { 'This is the last good result, now stale: ' .. preview.reason } or {}, {}
  for number, cells in ipairs(texts) do
    local row = page.rows[number - 1]
    if row then
      table.insert(objects, vim.tbl_extend('force', row, { line = #lines }))
    end
    for i, cell in ipairs(cells) do
      cells[i] = fit(cell, widths[i])
    end
    table.insert(lines, (signs[row and row.change] or '  ') .. table.concat(cells, GAP))
  end
  if page.total > #page.rows then
    table.insert(lines, ('  … %d more'):format(page.total - #page.rows))
  elseif page.total == 0 then
    table.insert(lines, class and class.total == 0 and preview.text or '  No row matches.')
  end
  local laid_out = { text = table.concat(lines, '\n'), lines = objects, total = page.total, widths = widths }
  return vim.tbl_extend('force', preview, laid_out, { cut = page.total - #page.rows })
end

--- Returns the number of the column at the cursor.
---@param result neojoin.Result
---@return integer
function M.column_at_cursor(result)
  local widths, right = result.widths or {}, 2
  for i, width in ipairs(widths) do
    right = right + width + vim.fn.strdisplaywidth(GAP)
    if vim.fn.virtcol('.') < right then
      return i
    end
  end
  return #widths
end

--- Moves the cursor by some columns.
---@param result neojoin.Result
---@param step integer
function M.move(result, step)
  local widths, left = result.widths or {}, 3
  for i = 1, math.min(M.column_at_cursor(result) + step, #widths) - 1 do
    left = left + widths[i] + vim.fn.strdisplaywidth(GAP)
  end
  vim.cmd.normal({ left .. '|', bang = true })
end

return M
