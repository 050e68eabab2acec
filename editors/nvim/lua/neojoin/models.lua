--- Tells the server the text of the models that are open, so that the preview follows it and edits fit it.
local M = {}

--- Each change to a larger buffer would take the server longer than a keystroke.
local MAX_BYTES = 20 * 1024 * 1024

---@param buf integer
---@return boolean
local function holds_model(buf)
  local name = vim.api.nvim_buf_get_name(buf)
  if not vim.api.nvim_buf_is_loaded(buf) or vim.bo[buf].buftype ~= '' or not vim.uv.fs_stat(name) then
    return false
  end
  local start = table.concat(vim.api.nvim_buf_get_lines(buf, 0, 5, false))
  local is_xml = start:find('^%s*<') ~= nil and not name:find('%.nj$') and not name:find('%.html?$')
  return (is_xml or vim.fs.basename(name) == 'neojoin.toml')
    and vim.api.nvim_buf_get_offset(buf, vim.api.nvim_buf_line_count(buf)) <= MAX_BYTES
end

---@param buf integer
function M.attach(buf)
  for _, client in ipairs(vim.lsp.get_clients({ name = 'neojoin' })) do
    if not client:is_stopped() and holds_model(buf) then
      vim.lsp.buf_attach_client(buf, client.id)
    end
  end
end

return M
