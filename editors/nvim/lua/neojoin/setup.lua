--- Asks for what a query still needs: parameters, models, or a class to start from.
local notify = require('neojoin.notify')
local prompt = require('neojoin.prompt')
local protocol = require('neojoin.protocol')

local M = {}

---@param written { text: string }
local function tell(written)
  notify(written.text, vim.log.levels.INFO)
end

---@param path string as the user has typed it
---@return string
local function uri_of(path)
  return vim.uri_from_fname(vim.fs.normalize(vim.fn.fnamemodify(path, ':p')))
end

--- Returns the lines that tell the way on from a preview.
---@param result neojoin.Result
---@return string
function M.advice(result)
  local is_missing = vim.iter(result.parameters or {}):any(function(parameter)
    return parameter.value == nil
  end)
  return (is_missing and '\nPress P to give the parameters their values.' or '')
    .. (#(result.choices or {}) > 0 and '\nPress M to choose the instance models.' or '')
end

---@param client vim.lsp.Client
---@param uri string
---@param parameters neojoin.Parameter[]
function M.parameters(client, uri, parameters)
  local values = {}
  local function ask(number)
    local parameter = parameters[number]
    if not parameter then
      return protocol.ask(client, { command = protocol.commands.set_parameters, uri = uri, parameters = values }, tell)
    end
    prompt.input(('%s (%s)'):format(parameter.name, parameter.type), parameter.value, function(text)
      values[parameter.name] = parameter.isFile and text ~= parameter.value and uri_of(text) or text
      ask(number + 1)
    end, parameter.isFile and 'file' or nil)
  end
  if #parameters == 0 then
    return notify('the query has no parameters', vim.log.levels.INFO)
  end
  ask(1)
end

---@param client vim.lsp.Client
---@param uri string
---@param choice? neojoin.ModelChoice
function M.models(client, uri, choice)
  local function use(model)
    protocol.ask(client, { command = protocol.commands.choose_models, uri = uri, models = { model } }, tell)
  end
  local function ask_path()
    prompt.input('Instance model', nil, function(path)
      use(uri_of(path))
    end, 'file')
  end
  if not choice or #choice.candidates == 0 then
    return ask_path()
  end
  prompt.select(
    choice.message,
    vim.list_extend(vim.list_slice(choice.candidates), { { label = 'Another file…' } }),
    function(picked)
      if picked.uri then
        return use(picked.uri)
      end
      ask_path()
    end
  )
end

---@param client vim.lsp.Client
---@param uri string
---@param metamodel string
local function browse_classes(client, uri, metamodel)
  protocol.ask(client, { command = protocol.commands.metamodels, uri = uri, metamodel = metamodel }, function(result)
    for _, class in ipairs(result.classes) do
      class.label = class.withSubclasses and ('%s  %d'):format(class.name, class.withSubclasses) or class.name
    end
    prompt.select(result.uncounted or 'Add a query on', result.classes, function(class)
      protocol.ask(
        client,
        { command = protocol.commands.add_query, uri = uri, metamodel = metamodel, class = class.name },
        function(added)
          for _, win in ipairs(vim.fn.win_findbuf(vim.uri_to_bufnr(uri))) do
            vim.api.nvim_win_set_cursor(win, { added.line + 1, 0 })
          end
        end
      )
    end)
  end)
end

---@param client vim.lsp.Client
---@param uri string
function M.browse(client, uri)
  protocol.ask(client, { command = protocol.commands.metamodels, uri = uri }, function(result)
    for _, metamodel in ipairs(result.metamodels) do
      metamodel.label = metamodel.uri .. (metamodel.imported and '  (imported)' or '')
    end
    prompt.select('Metamodel', result.metamodels, function(metamodel)
      browse_classes(client, uri, metamodel.uri)
    end)
  end)
end

return M
