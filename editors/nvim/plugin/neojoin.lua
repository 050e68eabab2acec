if vim.g.loaded_neojoin then
  return
end
vim.g.loaded_neojoin = 1

local group = vim.api.nvim_create_augroup('neojoin', {})

if vim.fn.has('nvim-0.11') == 0 then
  vim.api.nvim_create_autocmd('FileType', {
    group = group,
    pattern = 'neojoin',
    once = true,
    callback = function()
      vim.notify('NeoJoin: the language server needs Neovim 0.11 or newer', vim.log.levels.WARN)
    end,
  })
  return
end

vim.api.nvim_create_user_command('NeoJoin', function(input)
  require('neojoin.command').run(input)
end, {
  desc = 'Show the view, a table, the rules, overlaps or view type of a query, or export it',
  nargs = '*',
  bang = true,
  bar = true,
  complete = function(lead, line, position)
    return require('neojoin.command').complete(lead, line:sub(1, position))
  end,
})

-- An autocommand, because a user's on_attach would replace one in lsp/neojoin.lua.
vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'neojoin' then
      require('neojoin.attach')(client, event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd('BufReadPost', {
  group = group,
  callback = function(event)
    if package.loaded['neojoin.models'] then -- a query has a server
      require('neojoin.models').attach(event.buf)
    end
  end,
})

if require('neojoin.options').get().autostart then
  vim.lsp.enable('neojoin')
  vim.api.nvim_create_autocmd('FileType', {
    group = group,
    pattern = 'neojoin',
    callback = function(event)
      require('neojoin.server').on_filetype(event.buf)
    end,
  })
end
