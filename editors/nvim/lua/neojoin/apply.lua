--- Takes edits of a view to the server, asks what it leaves open, and saves the models.
local models = require('neojoin.models')
local notify = require('neojoin.notify')
local prompt = require('neojoin.prompt')
local protocol = require('neojoin.protocol')

local M = {}

--- For each edit that went through buffers, the state in which it left each of them.
---@type table<integer, integer>[]
local history = {}

---@param buf integer
---@return integer
local function undo_state(buf)
  return vim.fn.undotree(buf).seq_cur
end

--- Writes a buffer as it is: no formatter runs, and no line end is added.
---@param client vim.lsp.Client
---@param buf integer
local function save(client, buf)
  vim.bo[buf].fixendofline = false
  vim.bo[buf].undolevels = vim.bo[buf].undolevels -- ends the undo block
  local saved, problem = pcall(vim.api.nvim_buf_call, buf, function()
    vim.cmd('silent noautocmd write')
  end)
  if saved then
    client:notify('textDocument/didSave', { textDocument = { uri = vim.uri_from_bufnr(buf) } })
  else
    notify(('%s is changed, but not saved: %s'):format(vim.api.nvim_buf_get_name(buf), problem))
  end
end

---@param client vim.lsp.Client
---@param order neojoin.Order
---@param tried neojoin.Applied the answer to the dry run
local function commit(client, order, tried)
  -- With the buffers loaded, the server can check their text before it edits them.
  for _, uri in ipairs(tried.route == 'editor' and tried.files or {}) do
    vim.fn.bufload(vim.uri_to_bufnr(uri))
    models.attach(vim.uri_to_bufnr(uri))
  end
  order.dryRun, order.allowSideEffects = false, #tried.sideEffects > 0
  protocol.ask(client, order, function(result)
    ---@cast result neojoin.Applied
    if result.route == 'editor' then
      local states = {}
      for _, uri in ipairs(result.files) do
        save(client, vim.uri_to_bufnr(uri))
        states[vim.uri_to_bufnr(uri)] = undo_state(vim.uri_to_bufnr(uri))
      end
      table.insert(history, states)
    elseif result.route == 'disk' then
      history = {}
      vim.cmd.checktime()
    end
    notify(result.text, result.applied and vim.log.levels.INFO or nil)
  end)
end

---@param client vim.lsp.Client
---@param uri string of the query
---@param edit table as docs/editing.md has it
function M.run(client, uri, edit)
  local order =
    { command = protocol.commands.apply, uri = uri, edits = { edit }, dryRun = true, allowSideEffects = true }
  protocol.ask(client, order, function(tried)
    ---@cast tried neojoin.Applied
    if #tried.choices > 0 then
      prompt.select(tried.text, tried.choices, function(choice)
        M.run(client, uri, vim.tbl_deep_extend('force', edit, choice.members))
      end)
    elseif tried.code then
      notify(tried.text)
    elseif #tried.sideEffects == 0 then
      commit(client, order, tried)
    else
      local lines = { 'This edit has side effects:' }
      for _, effect in ipairs(tried.sideEffects) do
        table.insert(lines, '  ' .. effect.message)
      end
      prompt.select(
        table.concat(lines, '\n'),
        { { label = 'Cancel' }, { label = 'Apply', consent = true } },
        function(answer)
          if answer.consent then
            commit(client, order, tried)
          end
        end
      )
    end
  end)
end

--- Has Neovim undo the last edit in each of its buffers.
---@param client vim.lsp.Client
function M.undo(client)
  local states = history[#history]
  if not states then
    return notify('there is no edit to undo', vim.log.levels.INFO)
  end
  for buf, state in pairs(states) do
    if not vim.api.nvim_buf_is_loaded(buf) or undo_state(buf) ~= state then
      return notify('a model has changed since that edit; undo it in its own buffer')
    end
  end
  table.remove(history)
  for buf in pairs(states) do
    vim.api.nvim_buf_call(buf, function()
      vim.cmd('silent undo')
    end)
  end
  for buf in pairs(states) do
    save(client, buf)
  end
end

return M
