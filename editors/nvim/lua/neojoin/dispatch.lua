local notify = require('neojoin.notify')
local protocol = require('neojoin.protocol')

local commands = protocol.commands

--- Carries out an order from a command, a lens or a fix.
---@param client vim.lsp.Client
---@param order neojoin.Order
---@param modifiers? table of the command, such as :vertical
return function(client, order, modifiers)
  if order.command == commands.metamodels then
    require('neojoin.setup').browse(client, order.uri)
  elseif order.command == commands.choose_models and not order.models then
    require('neojoin.setup').models(client, order.uri)
  elseif
    vim.list_contains({ commands.preview, commands.rules, commands.overlaps, commands.viewtype }, order.command)
  then
    require('neojoin.panel').show(client, order, modifiers)
  else
    protocol.ask(client, order, function(written)
      notify(written.text, vim.log.levels.INFO)
    end)
  end
end
