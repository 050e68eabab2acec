--- What the server adds to LSP, as far as the plugin uses it. docs/protocol.md has the whole.
local M = {}

M.commands = {
  preview = 'neojoin.previewView',
  rules = 'neojoin.showRules',
  overlaps = 'neojoin.showOverlaps',
  viewtype = 'neojoin.showViewType',
  export_view = 'neojoin.exportView',
  export_viewtype = 'neojoin.generateViewType',
  page = 'neojoin.pageView',
  apply = 'neojoin.applyEdits',
  set_parameters = 'neojoin.setParameters',
  choose_models = 'neojoin.chooseModels',
  metamodels = 'neojoin.showMetamodels',
  add_query = 'neojoin.addQuery',
}

M.rule_kinds = { 'tgg', 'forward', 'backward' }

--- A command with its argument.
---@class neojoin.Order
---@field command string
---@field uri string the query file
---@field query? string a class of the view type
---@field kind? string of the rules
---@field path? string where to write
---@field limit? integer how many objects to show
---@field grid? neojoin.Grid asks for a table in place of the tree
---@field [string] any

---@class neojoin.Grid
---@field filter? string
---@field changed? boolean
---@field sort? { feature: string, descending: boolean }|false

---@class neojoin.Result
---@field command string
---@field uri string
---@field query? string
---@field text string
---@field stale? boolean
---@field total? integer objects in a preview
---@field lines? neojoin.Line[] those of a preview's text that show an object
---@field reason? string
---@field cut? integer objects that are not shown
---@field tables? neojoin.Table[]
---@field parameters? neojoin.Parameter[]
---@field choices? neojoin.ModelChoice[]
---@field widths? integer[] of the columns, if the plugin has laid it out as a table

---@alias neojoin.Parameter { name: string, type: string, isFile: boolean, value?: string }
---@alias neojoin.ModelChoice { message: string, candidates: { uri: string, label: string }[] }
---@alias neojoin.Link { key: string, class: string, text: string }
---@alias neojoin.Value { feature: string, text: string, input?: string, tooLong?: boolean, links?: neojoin.Link[] }
---@alias neojoin.Object { key: string, class: string, name: string, values: neojoin.Value[], change?: string }

---@class neojoin.Column
---@field name string
---@field type string
---@field many boolean
---@field target? string the class that a reference leads to
---@field literals? string[]
---@field notWritable? string

---@class neojoin.Table
---@field class string
---@field total integer
---@field features neojoin.Column[]
---@field notCreatable? string
---@field notDeletable? string

---@class neojoin.Applied
---@field applied boolean
---@field code? string
---@field text string
---@field route? 'editor'|'disk'
---@field files string[]
---@field sideEffects { message: string }[]
---@field choices { label: string, members: table }[]

---@class neojoin.Line
---@field line integer from 0
---@field key? string
---@field class? string
---@field values? neojoin.Value[] in a table
---@field change? 'added'|'changed'
---@field sources neojoin.Source[]

---@class neojoin.Source : lsp.Location
---@field label string

---@param client vim.lsp.Client
---@param order neojoin.Order
---@param done fun(problem: string?, result: neojoin.Result)
---@return integer? request its id, unless the server has stopped
function M.execute(client, order, done)
  local argument = vim.tbl_extend('force', {}, order)
  argument.command, argument.grid = nil, nil
  local params = { command = order.command, arguments = { argument } }
  local _, request = client:request('workspace/executeCommand', params, function(err, result)
    done(err and err.message, result)
  end)
  return request
end

--- Is like `execute`, but tells the user of a failure.
---@param client vim.lsp.Client
---@param order neojoin.Order
---@param done fun(result: table)
function M.ask(client, order, done)
  M.execute(client, order, function(problem, result)
    if problem then
      return require('neojoin.notify')(problem)
    end
    done(result)
  end)
end

return M
