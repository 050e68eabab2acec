---@param test neojoin.test.Declare
return function(test)
  test('the command completes its words, classes and files', function(editor)
    editor:open('debug.nj')
    editor:write('my view.xmi', '')
    for line, wanted in pairs({
      ['NeoJoin '] = { 'preview', 'table', 'rules', 'overlaps', 'viewtype', 'browse', 'export', 'restart' },
      ['vertical NeoJoin r'] = { 'rules', 'restart' },
      ['NeoJoin preview '] = { 'Block', 'DebugInfo', 'Input' },
      ['NeoJoin preview Block '] = {},
      ['NeoJoin rules b'] = { 'backward', 'Block' },
      ['NeoJoin rules forward '] = { 'Block', 'DebugInfo', 'Input' },
      ['NeoJoin! export v'] = { 'view', 'viewtype' },
      ['NeoJoin export view m'] = { 'models/', 'my\\ view.xmi' },
      ['NeoJoin restart '] = {},
    }) do
      editor:expect('vim.fn.getcompletion(..., "cmdline")', wanted, line)
    end
  end)

  test('export writes the view and the view type, and overwrites only if told to', function(editor)
    editor:open('join.nj')
    editor:run('NeoJoin export')
    editor:is_told('join.view.xmi')
    assert(editor:read('join.view.xmi'):find('name="lidar-mast"', 1, true))
    editor:run('NeoJoin export viewtype')
    editor:is_told('join.view.ecore')
    assert(editor:read('join.view.ecore'):find('nsURI="http://example.org/rover/pairs"', 1, true))

    editor:run('NeoJoin export %:r.xmi')
    editor:is_told(editor.project .. '/join.xmi')
    editor:run('NeoJoin export csv Sensor %:p:r.csv')
    editor:is_told(editor.project .. '/join.csv')
    assert(vim.startswith(editor:read('join.csv'), 'name,resolution'))

    editor:write('models/my notes', 'precious')
    editor:run([[cd models | NeoJoin export my\ notes]])
    editor:is_told('my notes exists')
    assert(editor:read('models/my notes') == 'precious')
    editor:run([[NeoJoin! export my\ notes]])
    editor:is_told('my notes')
    assert(editor:read('models/my notes') == editor:read('join.view.xmi'))
  end)

  test('mistakes get a message, and leave the panel as it was', function(editor)
    editor:open('join.nj')
    for command, message in pairs({
      ['NeoJoin view'] = '"view" is none of preview, table, rules',
      ['NeoJoin rules Block forward'] = 'write :NeoJoin rules [tgg|forward|backward] [CLASS]',
      ['NeoJoin preview Blok'] = 'the view type has no class "Blok"',
      ['NeoJoin! export join.nj'] = 'join.nj',
    }) do
      editor:run(command)
      editor:is_told(message)
      editor:expect('#vim.api.nvim_list_wins()', 1)
    end
    editor:run('NeoJoin preview Sensor')
    editor:sees('View of Sensor in join.nj · 4 objects')
    editor:run('NeoJoin preview Blok')
    editor:is_told('no class "Blok"')
    editor:replace('> 16', '> 20')
    editor:run('write')
    editor:sees('View of Sensor in join.nj · 2 objects')

    editor:run('tabnew | NeoJoin rules')
    editor:is_told('this is not a query')
  end)

  test('a restart brings back lenses, hints and the panel, also after a crash', function(editor)
    local init = [[vim.lsp.config('neojoin', { cmd = { 'sh', '-c', 'echo $$ > pid; exec neojoin lsp' } })]]
    editor:open('join.nj', init)
    editor:run('NeoJoin preview')
    editor:sees('9 objects')
    local first = editor:read('pid')
    editor:run('NeoJoin restart')
    editor:replace('> 16', '> 20')
    editor:sees('from Block block 2 objects')
    editor:run('write')
    editor:sees('5 objects')
    editor:wait('the first server to end', function()
      return not vim.uv.kill(vim.fn.str2nr(first), 0)
    end)

    assert(vim.uv.kill(vim.fn.str2nr(editor:read('pid')), 'sigkill'))
    editor:is_told('quit with exit code')
    editor:run('NeoJoin rules')
    editor:is_told('the server is not running')
    editor:replace('> 20', '> 16')
    editor:run('NeoJoin restart')
    editor:sees('9 objects')
    editor:sees('from Block block 4 objects')
    editor:sees('name: EString := sensor.id')
  end)
end
