local server = require('neojoin.server')

---@type table<string, fun(command: lsp.Command, context: table)>
local commands = {}
for _, name in pairs(require('neojoin.protocol').commands) do
  commands[name] = function(command, context)
    require('neojoin.lenses').run(command, context)
  end
end

---@type vim.lsp.Config
return {
  cmd = { server.program(), 'lsp' },
  filetypes = { 'neojoin' },
  root_dir = server.root_dir,
  capabilities = {
    experimental = { neojoinPreview = true },
    workspace = { codeLens = { refreshSupport = true } },
  },
  commands = commands,
  handlers = {
    ['neojoin/preview'] = function(_, preview)
      require('neojoin.panel').on_preview(preview)
    end,
    ['neojoin/changed'] = function(_, params)
      require('neojoin.panel').on_changed(params.uri)
    end,
    ['workspace/codeLens/refresh'] = function(err, params, context)
      return require('neojoin.lenses').on_refresh(err, params, context)
    end,
  },
}
