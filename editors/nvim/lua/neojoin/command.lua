--- The command :NeoJoin and its completion.
local notify = require('neojoin.notify')
local panel = require('neojoin.panel')
local protocol = require('neojoin.protocol')
local server = require('neojoin.server')

local M = {}

---@class neojoin.Subcommand
---@field command string the server's
---@field kinds string[] the words that may come first
---@field operand 'CLASS'|'PATH' what may come last

---@type table<string, neojoin.Subcommand>
local subcommands = {
  preview = { command = protocol.commands.preview, kinds = {}, operand = 'CLASS' },
  table = { command = protocol.commands.preview, kinds = {}, operand = 'CLASS' },
  rules = { command = protocol.commands.rules, kinds = protocol.rule_kinds, operand = 'CLASS' },
  overlaps = { command = protocol.commands.overlaps, kinds = {}, operand = 'CLASS' },
  viewtype = { command = protocol.commands.viewtype, kinds = {}, operand = 'CLASS' },
  export = { command = protocol.commands.export_view, kinds = { 'view', 'viewtype', 'csv' }, operand = 'PATH' },
}

local names = { 'preview', 'table', 'rules', 'overlaps', 'viewtype', 'browse', 'export', 'restart' }

--- Returns the current query. Elsewhere, as in a model, it is that of the tab page's panel.
---@return vim.lsp.Client? client
---@return string? uri or the problem, if there is no client
local function target()
  local buf = vim.api.nvim_get_current_buf()
  if vim.bo[buf].filetype == 'neojoin' then
    local client, problem = server.await(buf)
    return client, client and vim.uri_from_bufnr(buf) or problem
  end
  local shown = panel.visible()
  if shown then
    return shown.client, shown.order.uri
  end
  return nil, 'this is not a query; open a .nj file'
end

---@param name string of a subcommand
---@param words string[] what follows it
---@param overwrite boolean
---@return neojoin.Order? order without its URI
---@return string? problem
local function parse(name, words, overwrite)
  local subcommand = subcommands[name]
  if name == 'browse' then
    return { command = protocol.commands.metamodels, uri = '' }
  elseif not subcommand then
    return nil, ('"%s" is none of %s'):format(name, table.concat(names, ', '))
  end
  local kind = vim.list_contains(subcommand.kinds, words[1]) and table.remove(words, 1) or nil
  local class = kind == 'csv' and table.remove(words, 1) or nil
  if kind == 'csv' and not class then
    return nil, 'write :NeoJoin export csv CLASS [PATH]'
  elseif #words > 1 then
    local kinds = #subcommand.kinds > 0 and (' [%s]'):format(table.concat(subcommand.kinds, '|')) or ''
    return nil, ('write :NeoJoin %s%s [%s]'):format(name, kinds, subcommand.operand)
  end
  if subcommand.operand == 'CLASS' then
    return {
      command = subcommand.command,
      uri = '',
      query = words[1],
      kind = kind,
      grid = name == 'table' and {} or nil,
    }
  end
  local path = words[1] and vim.fs.normalize(vim.fn.fnamemodify(vim.fn.expandcmd(words[1]), ':p'))
  if path and not overwrite and vim.fn.filereadable(path) == 1 then
    return nil, words[1] .. ' exists; overwrite it with :NeoJoin! export'
  end
  local command = kind == 'viewtype' and protocol.commands.export_viewtype or subcommand.command
  return { command = command, uri = '', path = path, query = class, format = class and 'csv' }
end

---@param input vim.api.keyset.create_user_command.command_args
function M.run(input)
  local name = input.fargs[1] or 'preview'
  if name == 'restart' then
    return server.restart()
  end
  local order, problem = parse(name, vim.list_slice(input.fargs, 2), input.bang)
  if not order then
    return notify(assert(problem))
  end
  local client, uri = target()
  if not client then
    return notify(assert(uri))
  end
  order.uri = assert(uri)
  require('neojoin.dispatch')(client, order, input.smods)
end

---@param symbols lsp.DocumentSymbol[]?
---@param found string[]
---@return string[] found
local function collect_classes(symbols, found)
  for _, symbol in ipairs(symbols or {}) do
    if symbol.kind == vim.lsp.protocol.SymbolKind.Class then
      table.insert(found, symbol.name)
    end
    collect_classes(symbol.children, found)
  end
  return found
end

---@return string[] classes of the view type
local function classes()
  local client, uri = target()
  local response = client and client:request_sync('textDocument/documentSymbol', { textDocument = { uri = uri } })
  return collect_classes(response and response.result, {})
end

---@param lead string the start of the word at the cursor
---@param line string the command line up to the cursor
---@return string[]
function M.complete(lead, line)
  local function matching(candidates)
    return vim.tbl_filter(function(candidate)
      return vim.startswith(candidate:lower(), lead:lower())
    end, candidates)
  end
  local typed = line:sub(1, #line - #lead):match('.*%f[%w]Neo%a*!?%s(.*)') or ''
  local name, kind, extra = unpack(vim.split(typed, '%s+', { trimempty = true }))
  if not name then
    return matching(names)
  end
  local subcommand = subcommands[name]
  if not subcommand or extra or kind and not vim.list_contains(subcommand.kinds, kind) then
    return {}
  end
  local kinds = kind and {} or matching(subcommand.kinds)
  if subcommand.operand == 'CLASS' or kind == 'csv' then
    return vim.list_extend(kinds, matching(classes()))
  end
  for _, path in ipairs(vim.fn.getcompletion(lead, 'file')) do
    table.insert(kinds, (path:gsub(' ', '\\ ')))
  end
  return kinds
end

return M
