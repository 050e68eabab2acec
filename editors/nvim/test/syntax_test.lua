local repository = require('editor').repository

local NO_SERVER = { init = 'vim.g.neojoin = { autostart = false }' }

--- Checks the syntax group at each "‸" of the cases, which are found in the current buffer.
---@param editor neojoin.test.Editor
---@param cases table<string, string>
local function expect_groups(editor, cases)
  for case, group in pairs(cases) do
    editor:go_to((case:gsub('\\', '\\\\'):gsub('‸', '\\zs')))
    editor:expect('vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")', group, case)
  end
end

---@param test neojoin.test.Declare
return function(test)
  test('every keyword of the grammar is highlighted, but not as a name', function(editor)
    local grammar = table.concat(vim.fn.readfile(repository .. '/grammar/NeoJoin.g4'), '\n')
    local lines = {}
    for keyword in grammar:gmatch("%u: '(%a+)';") do
      table.insert(lines, ('%s ^%s a.%s a%s'):format(keyword, keyword, keyword, keyword))
    end
    assert(#lines > 50, 'the grammar has moved its keywords')
    editor:write('keywords.nj', table.concat(lines, '\n'))
    editor:start('keywords.nj', NO_SERVER)
    for number, line in ipairs(lines) do
      local coloured = 'vim.fn.synIDattr(vim.fn.synIDtrans(vim.fn.synID(...)), "name"):find("^%u") ~= nil'
      for last in line:gmatch('%S()%f[ %z]') do
        local is_keyword = last == line:find(' ')
        if is_keyword or line:find('^%l') then
          editor:expect(coloured, is_keyword, number, last - 1, 1)
        end
      end
    end
  end)

  test('literals, comments and modifiers are told apart', function(editor)
    editor:start(repository .. '/grammar/testdata/everything.nj', NO_SERVER)
    expect_groups(editor, {
      ['‸Every construct'] = 'neojoinComment',
      ['"http:‸//example.org/all'] = 'neojoinString',
      ["'http://example.org/‸target"] = 'neojoinString',
      ['b" // ‸trailing'] = 'neojoinComment',
      ['0xFF#‸L'] = 'neojoinNumber',
      ['1e-‸3'] = 'neojoinNumber',
      ['2.5b‸d'] = 'neojoinNumber',
      ['(1‸..<limit'] = 'neojoinOperator',
      ['\\u00e‸9'] = 'neojoinEscape',
      ['*, ‸owned'] = 'neojoinModifier',
      ['!‸unique'] = 'neojoinModifier',
      ['a.‸Item i'] = 'neojoinType',
      ['‸$0'] = 'neojoinImplicit',
      ['größe‸$'] = '',
    })
  end)

  test('contextual keywords are highlighted only where they are keywords', function(editor)
    local lines = {
      'derive Block.name := limit',
      'from Block b where derive > order order by b.name desc limit 3',
      'create Row if referenced { desc := referenced }',
    }
    editor:write('contextual.nj', table.concat(lines, '\n'))
    editor:start('contextual.nj', NO_SERVER)
    expect_groups(editor, {
      ['‸derive Block'] = 'neojoinKeyword',
      [':= ‸limit'] = '',
      ['‸derive >'] = '',
      ['‸order order'] = '',
      ['‸order by'] = 'neojoinKeyword',
      ['‸desc limit'] = 'neojoinKeyword',
      ['‸limit 3'] = 'neojoinKeyword',
      ['if ‸referenced'] = 'neojoinKeyword',
      ['‸desc :='] = '',
      [':= ‸referenced'] = '',
    })
  end)

  test('indenting leaves the examples as the formatter has them', function(editor)
    editor:start({}, NO_SERVER)
    local queries = vim.fn.globpath(repository .. '/examples', '**/*.nj', false, true)
    assert(#queries > 0)
    for _, query in ipairs(queries) do
      editor:get('vim.cmd.view(vim.fn.fnameescape(...))', query)
      editor:run('set noreadonly | silent %left | silent normal gg=G')
      editor:expect('vim.fn.getline(1, "$")', vim.fn.readfile(query))
      editor:run('bwipeout!')
    end
    editor:run('edit new.nj')
    editor:type('icreate A { // }<CR>a := "{"<CR>.size<CR>b := 1<CR>}<Esc>gcc')
    editor:expect('vim.fn.getline(2, "$")', { '    a := "{"', '        .size', '    b := 1', '// }' })
  end)

  test("the panel's colours fit what the server writes", function(editor)
    editor:open('overlap.nj')
    editor:run('NeoJoin preview | wincmd w')
    editor:sees('21 objects')
    expect_groups(editor, {
      ['‸Root'] = 'neojoinViewClass',
      ['─ ‸SensorBlock'] = 'neojoinViewChild',
      ['‸out: OutPort'] = 'neojoinViewHolder',
      ['out: ‸OutPort'] = 'neojoinViewChild',
      ['"‸course"'] = 'neojoinViewString',
      ['‸type → Heading'] = 'neojoinViewFeature',
    })
    editor:run('NeoJoin rules')
    editor:sees('rule InternalBlock')
    expect_groups(editor, {
      ['‸σ('] = 'neojoinRulesOperator',
      ['rule ‸InternalBlock'] = 'neojoinRulesName',
      ['‸source '] = 'neojoinRulesPart',
      ['‸sk block'] = 'neojoinRulesSkip',
      ['‸++'] = 'neojoinRulesCreate',
    })
    editor:run('NeoJoin overlaps')
    editor:sees('Skip elements')
    expect_groups(editor, { ['‸Skip elements'] = 'neojoinOverlapsHead', ['‸InternalBlock'] = 'neojoinOverlapsRule' })
    editor:run('NeoJoin viewtype')
    editor:sees('class InternalBlock')
    expect_groups(editor, { ['class ‸Inter'] = 'neojoinViewTypeName', ['name: ‸EString'] = 'neojoinViewTypeName' })
  end)
end
