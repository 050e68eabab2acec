--- Tells the user something.
---@param message string
---@param level? integer one of vim.log.levels; an error by default
return function(message, level)
  -- Inside a command or an autocommand, an error message would be raised with a Lua traceback.
  vim.schedule(function()
    vim.notify('NeoJoin: ' .. message, level or vim.log.levels.ERROR)
  end)
end
