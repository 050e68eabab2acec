--- Turns on what Neovim leaves off when the server attaches to a query.
---@param client vim.lsp.Client
---@param buf integer
return function(client, buf)
  if vim.bo[buf].filetype ~= 'neojoin' then
    return
  end
  for _, other in ipairs(vim.api.nvim_list_bufs()) do
    require('neojoin.models').attach(other)
  end
  local options = require('neojoin.options').get()
  if options.code_lenses then
    require('neojoin.lenses').enable(client, buf)
  end
  if options.inlay_hints then
    vim.lsp.inlay_hint.enable(true, { bufnr = buf })
  end
  require('neojoin.panel').on_attach(client, vim.uri_from_bufnr(buf))
end
