--- Questions to the user. A callback runs only if there is an answer.
local M = {}

---@param question string
---@param choices { label: string }[]
---@param done fun(choice: table)
function M.select(question, choices, done)
  vim.ui.select(choices, {
    prompt = question,
    format_item = function(choice)
      return choice.label
    end,
  }, function(choice)
    if choice then
      done(choice)
    end
  end)
end

---@param question string
---@param default string?
---@param done fun(text: string)
---@param completion? string
function M.input(question, default, done, completion)
  vim.ui.input({ prompt = question .. ': ', default = default, completion = completion }, function(text)
    if text then
      done(text)
    end
  end)
end

return M
