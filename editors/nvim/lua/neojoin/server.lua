--- Finds, starts and restarts the language server.
local notify = require('neojoin.notify')

local M = {}

--- How long a server may take to start or to stop, in milliseconds.
local PATIENCE = 5000

M.install_advice = 'Run "go install ./cmd/neojoin" in the repository, and put Go\'s bin folder on your PATH.'

---@return string program the one in the plugin's bin folder, else the name to look up on the PATH
function M.program()
  local plugin = vim.fn.fnamemodify(assert(debug.getinfo(1, 'S')).source:sub(2), ':p:h:h:h')
  local own = vim.fn.exepath(vim.fs.joinpath(plugin, 'bin', 'neojoin'))
  return own ~= '' and own or 'neojoin'
end

---@return string[]|function cmd as configured
function M.command()
  return vim.tbl_get(vim.lsp.config --[[@as table]], 'neojoin', 'cmd')
end

---@return string? problem why the configured server cannot be started
function M.missing()
  local cmd = M.command()
  if type(cmd) == 'table' and vim.fn.executable(cmd[1] or '') == 0 then
    return ('cannot find the program "%s"'):format(cmd[1])
  end
end

---@param buf integer
---@return boolean
local function is_file(buf)
  local name = vim.api.nvim_buf_get_name(buf)
  return vim.bo[buf].buftype == '' and name ~= '' and not name:find('^%a[%w+.-]+://')
end

--- What the root of a repository holds, as the command line knows it.
local MARKERS = { '.git', '.hg', '.svn', '.jj', '.bzr', '.sl', '.pijul', '_darcs', '.fslckout', '_FOSSIL_' }

---@param file string
---@return string? root the nearest folder with any of the markers
local function repository_of(file)
  for folder in vim.fs.parents(file) do
    for _, marker in ipairs(MARKERS) do
      if vim.uv.fs_stat(vim.fs.joinpath(folder, marker)) then
        return folder
      end
    end
  end
end

--- Chooses the root that the command line would, so that both find the same models.
---@param buf integer
---@param start fun(root: string)
function M.root_dir(buf, start)
  if not is_file(buf) then
    return
  end
  local file, cwd = vim.api.nvim_buf_get_name(buf), vim.fn.getcwd()
  start(repository_of(file) or vim.fs.relpath(cwd, file) and cwd or vim.fs.dirname(file))
end

--- Has Neovim attach the server, as it does when the file type is set.
---@param buf integer
local function attach(buf)
  vim.api.nvim_buf_call(buf, function()
    vim.cmd.doautocmd({ '<nomodeline>', 'FileType', vim.bo.filetype })
  end)
end

local warned = false

--- Covers the cases in which Neovim would start no server and say nothing.
---@param buf integer a query
function M.on_filetype(buf)
  local problem = M.missing()
  if problem and not warned then
    warned = true
    notify(problem .. '; see :checkhealth neojoin', vim.log.levels.WARN)
  end
  if vim.api.nvim_buf_get_name(buf) == '' then
    -- Not local to the buffer, which loses such autocommands when it gets a name.
    vim.api.nvim_create_autocmd('BufWritePost', {
      callback = function(event)
        if event.buf == buf and is_file(buf) then
          attach(buf)
          return true
        end
      end,
    })
  end
end

---@param buf integer
---@return vim.lsp.Client?
function M.client(buf)
  return vim.lsp.get_clients({ name = 'neojoin', bufnr = buf })[1]
end

--- Waits for a server that is still starting, as in `nvim query.nj +NeoJoin`.
---@param buf integer a query
---@return vim.lsp.Client? client
---@return string? problem if there is no client
function M.await(buf)
  if M.client(buf) then
    return M.client(buf)
  elseif not is_file(buf) then
    return nil, 'the query needs a file; save it first'
  elseif M.missing() then
    return nil, M.missing() .. '; see :checkhealth neojoin'
  end
  local scheduled = true
  vim.schedule(function()
    scheduled = false
  end)
  vim.wait(PATIENCE, function()
    local starting = vim.lsp.get_clients({ name = 'neojoin', _uninitialized = true })
    return M.client(buf) ~= nil or not scheduled and vim.iter(starting):all(function(client)
      return client.initialized
    end)
  end, 10)
  return M.client(buf), 'the server is not running; start it with :NeoJoin restart'
end

--- Stops the running servers, and starts those that the open queries need.
function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'neojoin' })) do
    for buf in pairs(client.attached_buffers) do
      vim.lsp.buf_detach_client(buf, client.id)
    end
    client:stop()
    vim.defer_fn(function()
      if vim.lsp.get_client_by_id(client.id) then
        client.rpc.terminate()
      end
    end, PATIENCE)
  end
  vim.lsp.enable('neojoin') -- also reads the configuration again, and so looks for the program
  if M.missing() then
    return notify(M.missing() .. '; see :checkhealth neojoin')
  end
  for _, buf in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buf) and vim.bo[buf].filetype == 'neojoin' then
      attach(buf)
    end
  end
end

return M
