--- Runs test files against the `neojoin` on the PATH:
---
---     nvim --clean -l test/run.lua test/*_test.lua
---
--- A file returns a function that declares its tests. Each test gets a Neovim of its own.
package.path = vim.fs.dirname(arg[0]) .. '/?.lua;' .. package.path
local Editor = require('editor')

---@alias neojoin.test.Declare fun(name: string, body: fun(editor: neojoin.test.Editor))

local passed, failed = 0, 0

---@param name string
---@param body fun(editor: neojoin.test.Editor)
local function test(name, body)
  local editor = Editor.new()
  local ok, problem = xpcall(function()
    body(editor)
    editor:quit()
  end, debug.traceback)
  if ok then
    passed = passed + 1
    io.write('ok    ', name, '\n')
  else
    failed = failed + 1
    io.write('FAIL  ', name, '\n', tostring(problem), '\n', editor:describe(), '\n')
  end
  io.flush()
  editor:dispose()
end

for _, file in ipairs(arg) do
  dofile(file)(test)
end
io.write(('nvim: %d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = failed == 0 and passed > 0 and 0 or 1 })
