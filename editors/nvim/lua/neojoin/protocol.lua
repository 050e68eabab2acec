--- What the server adds to LSP, as far as the plugin uses it. docs/protocol.md has the whole.
local M = {}

M.commands = {
  preview = 'neojoin.previewView',
  rules = 'neojoin.showRules',
  overlaps = 'neojoin.showOverlaps',
  viewtype = 'neojoin.showViewType',
  export_view = 'neojoin.exportView',
  export_viewtype = 'neojoin.generateViewType',
}

M.rule_kinds = { 'tgg', 'forward', 'backward' }

--- A command with its argument.
---@class neojoin.Order
---@field command string
---@field uri string the query file
---@field query? string a class of the view type
---@field kind? string of the rules
---@field path? string where to write

---@class neojoin.Result
---@field command string
---@field uri string
---@field query? string
---@field text string
---@field stale? boolean
---@field total? integer objects in a preview
---@field lines? neojoin.Line[] those of a preview's text that show an object

---@class neojoin.Line
---@field line integer from 0
---@field change? 'added'|'changed'
---@field sources neojoin.Source[]

---@class neojoin.Source : lsp.Location
---@field label string

---@param client vim.lsp.Client
---@param order neojoin.Order
---@param done fun(problem: string?, result: neojoin.Result)
---@return integer? request its id, unless the server has stopped
function M.execute(client, order, done)
  local argument = { uri = order.uri, query = order.query, kind = order.kind, path = order.path }
  local params = { command = order.command, arguments = { argument } }
  local _, request = client:request('workspace/executeCommand', params, function(err, result)
    done(err and err.message, result)
  end)
  return request
end

return M
