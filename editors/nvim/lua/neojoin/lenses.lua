--- Keeps the code lenses fresh, and runs their commands.

local M = {}

--- From 0.12 on, Neovim keeps lenses fresh by itself.
local enable_natively = vim.tbl_get(vim.lsp.codelens, 'enable')

--- The number of the latest request of each buffer that shows lenses.
---@type table<integer, integer>
local latest = {}

--- Unlike vim.lsp.codelens.refresh, this is not ignored while an older request is open.
---@param client vim.lsp.Client
---@param buf integer
local function refresh(client, buf)
  if not latest[buf] then
    return
  end
  local number = latest[buf] + 1
  latest[buf] = number
  local params = { textDocument = vim.lsp.util.make_text_document_params(buf) }
  client:request('textDocument/codeLens', params, function(err, lenses, context)
    if latest[buf] == number and context.version == vim.lsp.util.buf_versions[buf] then
      vim.lsp.codelens.on_codelens(err, lenses, context)
    end
  end, buf)
end

---@param client vim.lsp.Client
---@param buf integer
function M.enable(client, buf)
  if enable_natively then
    return enable_natively(true, { bufnr = buf })
  end
  local group = vim.api.nvim_create_augroup('neojoin.lenses.' .. buf, {})
  -- Not local to the buffer, since the event comes in whichever is current.
  vim.api.nvim_create_autocmd('LspNotify', {
    group = group,
    callback = function(event)
      local sent = event.data
      local has_text = sent.method == 'textDocument/didOpen' or sent.method == 'textDocument/didChange'
      if has_text and sent.client_id == client.id and sent.params.textDocument.uri == vim.uri_from_bufnr(buf) then
        refresh(client, buf)
      end
    end,
  })
  vim.api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = buf,
    callback = function(event)
      if event.data.client_id == client.id then
        latest[buf] = nil
        vim.api.nvim_del_augroup_by_id(group)
      end
    end,
  })
  latest[buf] = 0

  -- The key that 0.12 has for this.
  if vim.fn.maparg('grx', 'n') == '' then
    vim.keymap.set('n', 'grx', vim.lsp.codelens.run, { buffer = buf, desc = 'Run a code lens of this line' })
  end
end

--- Handles workspace/codeLens/refresh.
---@param err lsp.ResponseError?
---@param params nil
---@param context lsp.HandlerContext
function M.on_refresh(err, params, context)
  local native = vim.tbl_get(vim.lsp.handlers, context.method)
  if native then
    return native(err, params, context)
  end
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  for buf in pairs(client.attached_buffers) do
    refresh(client, buf)
  end
  return vim.NIL
end

---@param command lsp.Command of a lens
---@param context { bufnr: integer, client_id: integer }
function M.run(command, context)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local argument = vim.tbl_get(command, 'arguments', 1) or {}
  local uri = vim.uri_from_bufnr(context.bufnr)
  require('neojoin.dispatch')(client, vim.tbl_extend('force', argument, { command = command.command, uri = uri }))
  refresh(client, context.bufnr) -- Neovim has wiped the line's lenses
end

return M
