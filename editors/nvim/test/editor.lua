--- A headless Neovim with the plugin installed as a package, in a copy of the rover example.
--- Tests type into it and read its screen.
---@class neojoin.test.Editor
---@field home string
---@field project string
---@field plugin string where the plugin is installed
---@field channel? integer
local Editor = {}
Editor.__index = Editor

local PATIENCE = 20000

local source = vim.fn.fnamemodify(assert(debug.getinfo(1, 'S')).source:sub(2), ':p:h:h')
Editor.repository = vim.fn.fnamemodify(source, ':h:h')

---@param from string a folder, of which "bin" is left out
---@param to string
local function copy(from, to)
  vim.fn.mkdir(to, 'p')
  for name, kind in vim.fs.dir(from) do
    if kind == 'file' then
      assert(vim.uv.fs_copyfile(from .. '/' .. name, to .. '/' .. name))
    elseif name ~= 'bin' then
      copy(from .. '/' .. name, to .. '/' .. name)
    end
  end
end

--- Notifications go to a list. Unlike vim.notify's own errors, they then leave v:errmsg to real faults.
local INIT = [[
vim.o.columns, vim.o.lines = 240, 70
_G.notifications = {}
vim.notify = function(message) table.insert(_G.notifications, message) end
]]

---@return neojoin.test.Editor
function Editor.new()
  local home = vim.fn.resolve(vim.fn.tempname())
  local self = setmetatable({
    home = home,
    project = home .. '/rövers 100%', -- a name that URIs and the window bar must escape
    plugin = home .. '/data/nvim/site/pack/tests/start/neojoin',
  }, Editor)
  copy(source, self.plugin)
  copy(Editor.repository .. '/examples/rover', self.project)
  return self
end

---@param arguments string|string[] of nvim
---@param options? { init?: string, path?: string }
function Editor:start(arguments, options)
  options = options or {}
  vim.fn.mkdir(self.home .. '/config/nvim', 'p')
  vim.fn.writefile(vim.split(INIT .. (options.init or ''), '\n'), self.home .. '/config/nvim/init.lua')
  local env = { PATH = options.path, XDG_CONFIG_DIRS = self.home, XDG_DATA_DIRS = self.home, NVIM_APPNAME = 'nvim' }
  for _, kind in ipairs({ 'config', 'data', 'state', 'cache' }) do
    env[('XDG_%s_HOME'):format(kind:upper())] = self.home .. '/' .. kind
  end
  local command = vim.iter({ vim.v.progpath, '--embed', '--headless', '-n', arguments }):flatten():totable()
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.project, env = env })
  self:wait('the start', 'vim.v.vim_did_enter == 1')
end

--- Starts on a query, and waits for the server.
---@param query string
---@param init? string
function Editor:open(query, init)
  self:start(query, { init = init })
  self:wait('the server', '#vim.lsp.get_clients({ bufnr = 0 }) == 1')
end

---@param expression string Lua code; `...` stands for the further arguments
---@return any
function Editor:get(expression, ...)
  local value = vim.rpcrequest(assert(self.channel), 'nvim_exec_lua', 'return ' .. expression, { ... })
  if value ~= vim.NIL then
    return value
  end
end

---@param keys string as in a mapping
function Editor:type(keys)
  self:get('vim.api.nvim_feedkeys(vim.keycode(...), "tx", false)', keys)
end

---@param command string
function Editor:run(command)
  self:get('vim.cmd(...)', command)
end

--- Puts the cursor on the first place with this text.
---@param text string
function Editor:go_to(text)
  self:run('call cursor(1, 1)')
  assert(self:get('vim.fn.search(..., "c")', '\\V' .. text) > 0, 'the buffer has no ' .. text)
  -- A key has CursorMoved come now. Later, it would close a window that has opened meanwhile.
  vim.rpcrequest(assert(self.channel), 'nvim_input', '<Ignore>')
end

---@param old string
---@param new string
function Editor:replace(old, new)
  self:go_to(old)
  self:type(('%ds%s<Esc>'):format(#old, (new:gsub('<', '<lt>'))))
end

--- Runs an action that asks through vim.ui.select, and answers it.
---@param keys string
---@param choice string the start of an item
---@return string[] items
function Editor:choose(keys, choice)
  self:run(([[lua
    _G.offered = nil
    vim.ui.select = function(items, options, done)
      _G.offered = vim.tbl_map(options.format_item, items)
      done(vim.iter(items):find(function(item) return vim.startswith(options.format_item(item), %q) end))
    end]]):format(choice):gsub('\n', ' '))
  self:type(keys)
  return self:wait('a choice', '_G.offered')
end

--- Has the next questions answered in turn: a selection by the start of an item, and an input by its text.
---@param answers string[]
function Editor:answer(answers)
  self:get([[(function(answers)
    _G.asked = {}
    vim.ui.input = function(options, done)
      table.insert(_G.asked, options.prompt .. (options.default or ''))
      done(table.remove(answers, 1))
    end
    vim.ui.select = function(items, options, done)
      local wanted = table.remove(answers, 1)
      table.insert(_G.asked, options.prompt)
      done(vim.iter(items):find(function(item) return vim.startswith(options.format_item(item), wanted) end))
    end
  end)(...)]], answers)
end

---@param what string
---@param condition string|fun(): any a Lua expression for the editor, or a function
---@return any value of the condition
function Editor:wait(what, condition)
  local deadline = vim.uv.now() + PATIENCE
  repeat
    local value = type(condition) == 'string' and self:get(condition) or type(condition) == 'function' and condition()
    if value then
      return value
    end
    vim.wait(15)
  until vim.uv.now() > deadline
  error('waited in vain for ' .. what, 2)
end

---@return string
function Editor:screen()
  self:run('redraw')
  return self:get([[(function()
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do
        cells[column] = vim.fn.screenstring(row, column)
      end
      rows[row] = table.concat(cells):gsub(' +$', '')
    end
    return table.concat(rows, '\n')
  end)()]])
end

---@param text string
function Editor:sees(text)
  self:wait(text .. ' on the screen', function()
    return self:screen():find(text, 1, true)
  end)
end

---@param text string
function Editor:sees_no(text)
  self:wait(text .. ' to leave the screen', function()
    return not self:screen():find(text, 1, true)
  end)
end

--- Waits for a notification with this text, and takes it off the list.
---@param text string
function Editor:is_told(text)
  self:wait('a notification', '#_G.notifications > 0')
  local message = self:get('table.remove(_G.notifications, 1)')
  assert(message:find(text, 1, true), ('was told %q instead of %q'):format(message, text))
end

--- Waits until the current buffer's errors have exactly these codes.
---@param codes string[]
---@return { code: string, message: string, lnum: integer, col: integer } first
function Editor:has_errors(codes)
  return self:wait('the errors ' .. vim.inspect(codes), function()
    local errors = self:get('vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })')
    return vim.deep_equal(codes, vim.tbl_map(function(found) return found.code end, errors)) and errors
  end)[1]
end

--- Fails unless a Lua expression has this value in the editor.
---@param expression string
---@param wanted any
function Editor:expect(expression, wanted, ...)
  local got = self:get(expression, ...)
  if not vim.deep_equal(got, wanted) then
    local asked = expression .. ' ' .. vim.inspect({ ... })
    error(('%s\n   is %s\n  not %s'):format(asked, vim.inspect(got), vim.inspect(wanted)), 2)
  end
end

---@param name string relative to the project
---@return string
function Editor:read(name)
  return table.concat(vim.fn.readfile(self.project .. '/' .. name), '\n')
end

---@param name string relative to the project
---@param text string
function Editor:write(name, text)
  vim.fn.writefile(vim.split(text, '\n'), self.project .. '/' .. name)
end

--- Quits, and fails if there was an error or a notification that no test took.
function Editor:quit()
  self:expect('vim.v.errmsg', '')
  self:expect('_G.notifications', {})
  local channel = assert(self.channel)
  self.channel = nil
  vim.rpcnotify(channel, 'nvim_command', 'qall!')
  local status = vim.fn.jobwait({ channel }, PATIENCE)[1]
  assert(status == 0, 'Neovim ended with ' .. status)
end

---@return string state for a failure's report
function Editor:describe()
  local _, state = pcall(function()
    local screen = self:screen():gsub('\n~%f[\n]', '')
    local messages = self:get('vim.inspect(_G.notifications) .. vim.fn.execute("messages")')
    local log = io.open(self:get('vim.lsp.log.get_filename()'))
    return table.concat({ screen, messages, log and log:read('*a') }, '\n')
  end)
  return state
end

function Editor:dispose()
  if self.channel then
    vim.fn.jobstop(self.channel)
    vim.fn.jobwait({ self.channel }, PATIENCE)
  end
  vim.fn.delete(self.home, 'rf')
end

return Editor
