local notify = require('neojoin.notify')
local protocol = require('neojoin.protocol')

--- Carries out an order from a command or a lens.
---@param client vim.lsp.Client
---@param order neojoin.Order
---@param modifiers? table of the command, such as :vertical
return function(client, order, modifiers)
  if order.command ~= protocol.commands.export_view and order.command ~= protocol.commands.export_viewtype then
    return require('neojoin.panel').show(client, order, modifiers)
  end
  protocol.execute(client, order, function(problem, written)
    notify(problem or written.text, not problem and vim.log.levels.INFO or nil)
  end)
end
