--- :checkhealth neojoin
local M = {}

local health = vim.health

local function check_options()
  local _, problems = require('neojoin.options').get()
  for _, problem in ipairs(problems) do
    health.warn(problem)
  end
  if #problems == 0 then
    health.ok('The options are valid')
  end
end

local function check_filetype()
  local filetype = vim.filetype.match({ filename = 'query.nj' })
  if filetype == 'neojoin' then
    health.ok('.nj files have the file type neojoin')
  else
    health.error(
      ('.nj files have the file type %s'):format(filetype or 'none'),
      'Put the plugin on the runtime path at startup; see :help neojoin-install'
    )
  end
end

local function check_program()
  local server = require('neojoin.server')
  local cmd = server.command()
  if server.missing() then
    return health.error('Neovim ' .. server.missing(), { server.install_advice, 'Then run :NeoJoin restart' })
  elseif type(cmd) ~= 'table' or cmd[2] ~= 'lsp' then
    return health.info('The server is started by a command of your own')
  end
  local path = vim.fn.exepath(assert(cmd[1]))
  local started, process = pcall(vim.system, { path, '--version' }, { text = true })
  local outcome = started and process:wait(5000) or { stderr = tostring(process) }
  if outcome.code == 0 and vim.startswith(outcome.stdout or '', 'neojoin ') then
    health.ok(('%s is %s'):format(path, vim.trim(outcome.stdout or '')))
  else
    local output = vim.trim((outcome.stdout or '') .. (outcome.stderr or ''))
    health.error(('%s does not answer --version as neojoin does: %s'):format(path, output), server.install_advice)
  end
end

local function check_queries()
  for _, buf in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buf) and vim.bo[buf].filetype == 'neojoin' then
      local name = vim.fn.bufname(buf) ~= '' and vim.fn.bufname(buf) or 'A query without a file'
      local client = require('neojoin.server').client(buf)
      if client then
        health.ok(('%s has a server, which looks for models up to %s'):format(name, client.root_dir))
      else
        health.warn(name .. ' has no server', 'Run :NeoJoin restart')
      end
    end
  end
  health.info('The log is ' .. vim.lsp.log.get_filename())
end

function M.check()
  health.start('Plugin')
  if vim.fn.has('nvim-0.11') == 0 then
    return health.error('The plugin needs Neovim 0.11 or newer')
  end
  check_options()
  check_filetype()
  health.start('Server')
  check_program()
  check_queries()
end

return M
