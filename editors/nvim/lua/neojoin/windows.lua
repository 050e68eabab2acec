--- Decides in which window a panel or a source object is shown.
local M = {}

--- The file type of a panel.
M.PANEL = 'neojoin_panel'

--- The least width of a window that is split side by side.
local WIDE = 140

local panel_options = {
  winbar = "%{get(b:, 'neojoin_title', '')}%<%=  g? for keys ",
  wrap = true,
  linebreak = true,
  breakindent = true,
  breakindentopt = 'shift:6',
  number = false,
  relativenumber = false,
  signcolumn = 'no',
  foldcolumn = '0',
  colorcolumn = '',
  list = false,
  spell = false,
  foldmethod = 'manual',
}

---@param wanted fun(buf: integer, win: integer): boolean
---@return integer? win in this tab page, with the last used first
local function find(wanted)
  local previous = vim.fn.win_getid(vim.fn.winnr('#'))
  return vim.iter({ previous, unpack(vim.api.nvim_tabpage_list_wins(0)) }):find(function(win)
    return win ~= 0 and vim.api.nvim_win_get_config(win).relative == '' and wanted(vim.api.nvim_win_get_buf(win), win)
  end)
end

---@param modifiers table of a command
---@return vim.api.keyset.win_config
local function placement(modifiers)
  local side = require('neojoin.options').get().split
  local vertical = side == 'right' or side == 'left' or side == 'auto' and vim.api.nvim_win_get_width(0) >= WIDE
  local before = side == 'left' or side == 'above'
  vertical = modifiers.vertical or vertical and not modifiers.horizontal
  if modifiers.split and modifiers.split ~= '' then
    before = modifiers.split == 'topleft' or modifiers.split == 'aboveleft'
  end
  local outermost = modifiers.split == 'topleft' or modifiers.split == 'botright'
  return {
    split = vertical and (before and 'left' or 'right') or (before and 'above' or 'below'),
    win = outermost and -1 or 0,
  }
end

--- Shows a panel in the tab page, in place of another if there is one. The focus stays.
---@param panel integer its buffer
---@param modifiers table of a command, such as :vertical
---@return string? problem
function M.reveal(panel, modifiers)
  if find(function(buf) return buf == panel end) then
    return
  end
  local win = find(function(buf) return vim.bo[buf].filetype == M.PANEL end)
  if win then
    vim.api.nvim_win_set_buf(win, panel)
  else
    local opened, outcome = pcall(vim.api.nvim_open_win, panel, false, placement(modifiers))
    if not opened then
      return 'cannot open the panel: ' .. outcome
    end
    win = outcome
  end
  for name, value in pairs(panel_options) do
    vim.wo[win][0][name] = value
  end
end

---@param buf integer
---@param win integer
---@return boolean
local function is_replaceable(buf, win)
  return vim.bo[buf].buftype == '' and not vim.wo[win].winfixbuf and (vim.o.hidden or not vim.bo[buf].modified)
end

--- Goes to a place from a panel, which stays open.
---@param location lsp.Location
---@param encoding string
function M.go_to(location, encoding)
  local file = vim.uri_to_bufnr(location.uri)
  local win = find(function(buf) return buf == file end) or find(is_replaceable)
  if win then
    vim.api.nvim_set_current_win(win)
  else
    vim.cmd('aboveleft new')
    vim.bo.bufhidden = 'wipe'
  end
  ---@cast encoding 'utf-8'|'utf-16'|'utf-32'
  vim.lsp.util.show_document(location, encoding, { focus = true })
end

return M
