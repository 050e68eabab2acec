---@param editor neojoin.test.Editor
---@return string
local function health(editor)
  editor:run('checkhealth neojoin')
  local report = editor:get('table.concat(vim.fn.getline(1, "$"), "\\n")')
  editor:run('bwipeout')
  return report
end

---@param text string
---@param part string
local function assert_has(text, part)
  assert(text:find(part, 1, true), ('found no %q in:\n%s'):format(part, text))
end

---@param test neojoin.test.Declare
return function(test)
  test('the health check passes, and the help has a tag for each link', function(editor)
    editor:open('join.nj')
    local report = health(editor)
    assert_has(report, 'join.nj has a server, which looks for models up to ' .. editor.project)
    assert(not report:find('WARNING') and not report:find('ERROR'), report)

    local tags = vim.fn.readfile(editor.plugin .. '/doc/tags')
    editor:get('vim.cmd.helptags(...)', editor.plugin .. '/doc')
    assert(
      vim.deep_equal(tags, vim.fn.readfile(editor.plugin .. '/doc/tags')),
      'doc/tags is out of date; run :helptags doc'
    )
    local help = table.concat(vim.fn.readfile(editor.plugin .. '/doc/neojoin.txt'), '\n')
    for link in ('|:NeoJoin| |neojoin-panel| |neojoin-options| |neojoin-install| ' .. help):gmatch('%f[%S]|(%S-)|') do
      editor:expect('vim.list_contains(vim.fn.getcompletion(..., "help"), (...))', true, link)
    end
  end)

  for _, language in ipairs({ 'lua', 'sh' }) do
    test(('the recipe in %s installs the server and the help'):format(language), function(editor)
      local manual = table.concat(vim.fn.readfile(editor.repository .. '/docs/neovim.md'), '\n')
      local recipe, source, init = manual:match('```' .. language .. '\n(.-)```'), editor.home .. '/src/neojoin', nil
      vim.fn.mkdir(source .. '/editors', 'p')
      assert(vim.uv.fs_rename(editor.plugin, source .. '/editors/nvim'))
      local files =
        'git -c safe.directory="*" ls-files -co --exclude-standard -z -- ":!editors" | xargs -0 cp --parents -t "$0"'
      assert(vim.system({ 'sh', '-c', files, source }, { cwd = editor.repository }):wait().code == 0)
      if language == 'lua' then -- what lazy.nvim does with a local plugin, which is not to make its help tags
        local spec = assert(loadstring('return ' .. recipe))()
        recipe = ('cd %s && %s'):format(spec.dir, spec.build)
        init = ('vim.opt.runtimepath:prepend(%q)'):format((spec.dir:gsub('^~', editor.home)))
      end
      recipe = recipe:gsub('~/%.local/share', editor.home .. '/data'):gsub('~', editor.home)
      local built = vim.system({ 'sh', '-ec', recipe }, { env = { GOFLAGS = '-trimpath' } }):wait()
      assert(built.code == 0, built.stderr)
      editor:start('join.nj', { init = init, path = editor.home })
      editor:sees('from Block block 4 objects')
      editor:run('help neojoin')
      editor:sees('INSTALL')
    end)
  end

  test('a missing server gets advice, and is found once it is built into the plugin', function(editor)
    editor:start('join.nj', { path = editor.home })
    editor:is_told('cannot find the program "neojoin"; see :checkhealth neojoin')
    assert_has(health(editor), 'go install ./cmd/neojoin')
    editor:run('NeoJoin preview')
    editor:is_told('cannot find the program')

    vim.fn.mkdir(editor.plugin .. '/bin')
    assert(vim.uv.fs_symlink(vim.fn.exepath('neojoin'), editor.plugin .. '/bin/neojoin'))
    editor:run('NeoJoin restart')
    editor:sees('from Block block 4 objects')
  end)

  test('options turn things off, and the health check names bad ones', function(editor)
    editor:open('join.nj', 'vim.g.neojoin = { code_lenses = false, inlay_hints = false, split = "up", hints = 1 }')
    editor:run('NeoJoin preview')
    editor:sees('9 objects')
    editor:expect('{ vim.lsp.codelens.get(0), vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }) }', { {}, false })
    local report = health(editor)
    assert_has(report, 'vim.g.neojoin has no option "hints"')
    assert_has(report, 'vim.g.neojoin.split is "up", but takes one of "auto", "right"')
  end)

  test('without autostart the server waits for a restart', function(editor)
    editor:start('join.nj', { init = 'vim.g.neojoin = { autostart = false }' })
    editor:run('NeoJoin preview')
    editor:is_told('the server is not running')
    editor:run('NeoJoin restart | NeoJoin preview')
    editor:sees('9 objects')
  end)

  test('settings reach the server', function(editor)
    editor:open('debug.nj', 'vim.lsp.config("neojoin", { settings = { neojoin = { portable = true } } })')
    editor:has_errors({ 'not-portable' })
  end)

  test('a new query gets a server when it is saved, with the repository as its root', function(editor)
    vim.fn.mkdir(editor.project .. '/.git')
    vim.fn.mkdir(editor.project .. '/views')
    editor:start({})
    editor:run('cd views | read ../join.nj | set filetype=neojoin')
    editor:run('NeoJoin preview')
    editor:is_told('save it first')
    editor:run('write new.nj')
    editor:sees('from Block block 4 objects')
    editor:run('saveas newer.nj')
    editor:replace('> 16', '> 20')
    editor:sees('from Block block 2 objects')
  end)
end
