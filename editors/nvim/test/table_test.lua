local QUERY = [[
export q to "urn:q"
import "http://example.org/rover/simulation"
import "http://example.org/rover/hardware"
from Model m unique join Component c using name create Rover { m.name  blocks := m.blocks.size }
from Sensor s where s.resolution > 0 create Device { label := s.id  s.resolution }
from InPort create
from DataType create]]

---@param editor neojoin.test.Editor
---@param command string
---@param text string to put the cursor on
local function open(editor, command, text)
  editor:open('q.nj')
  editor:run('NeoJoin ' .. command .. ' | wincmd w')
  editor:wait(text, ('vim.fn.search(%q, "cnw") > 0'):format('\\V' .. text))
  editor:go_to(text)
end

---@param editor neojoin.test.Editor
---@param name string
---@param part string
local function has(editor, name, part)
  editor:wait(part .. ' in ' .. name, function()
    return editor:read(name):find(part, 1, true)
  end)
end

---@param test neojoin.test.Declare
return function(test)
  test('filter, sort and scrolling cover the whole view', function(editor)
    local sensors = {}
    for number = 1, 3000 do
      sensors[number] = ('<sensors id="s%d" resolution="%d"/>\n'):format(number, 100 + number)
    end
    editor:write(
      'models/hardware.xmi',
      (editor:read('models/hardware.xmi'):gsub('</hw', table.concat(sensors) .. '%0'))
    )
    editor:write('q.nj', QUERY)
    open(editor, 'table Device', 'lidar-front')
    editor:type('G')
    editor:run('doautocmd CursorMoved')
    editor:wait('more rows', 'vim.fn.line("$") > 1000')
    editor:type('gg<Tab>s')
    editor:sees('resolution ↑')
    editor:type('s')
    editor:sees('s3000 │ 3100')
    editor:answer({ 'S2999' })
    editor:type('F')
    editor:sees('filter "S2999" · 1 object')
    editor:go_to('s2999')
    editor:type('gy')
    editor:expect('vim.fn.getreg()', 's2999')
    editor:type('gY')
    editor:expect('vim.fn.getreg()', 's2999\t3099\n')
  end)

  test('an edit changes both models of a join, and undo takes it back', function(editor)
    editor:write('q.nj', QUERY)
    local before = editor:read('models/simulation.xmi') .. editor:read('models/hardware.xmi')
    open(editor, 'preview', 'Rover "Scout"')
    editor:type('t')
    editor:sees('blocks (read-only)')
    editor:answer({ 'Größe <1>' })
    editor:type('i')
    editor:is_told('Changed hardware.xmi and simulation.xmi')
    has(editor, 'models/simulation.xmi', 'name="Größe &lt;1')
    has(editor, 'models/hardware.xmi', 'name="Größe &lt;1')
    editor:sees('Größe <1> │ 6')
    editor:type('<Tab>i')
    editor:is_told('blocks cannot be written: it is the aggregate count')
    editor:type('u')
    editor:sees('Scout │ 6')
    assert(before == editor:read('models/simulation.xmi') .. editor:read('models/hardware.xmi'))
  end)

  test('side effects need consent, and rows come and go', function(editor)
    editor:write('q.nj', QUERY)
    open(editor, 'table Device', '28')
    editor:answer({ '0', 'Cancel', '0', 'Apply' })
    editor:type('i')
    assert(editor:wait('the question', '_G.asked[2]'):find('"lidar-mast" disappears', 1, true))
    has(editor, 'models/hardware.xmi', 'resolution="28"')
    editor:type('i')
    editor:is_told('Changed hardware.xmi')
    editor:sees_no('lidar-mast')

    editor:answer({ 'label', 'sonar', 'resolution', '7', 'Create' })
    editor:type('o')
    editor:is_told('Changed hardware.xmi')
    has(editor, 'models/hardware.xmi', '  <sensors id="sonar" resolution="7"/>')
    editor:sees('+ sonar')
    editor:type('C')
    editor:sees('changed only · 1 object')
    editor:go_to('sonar')
    editor:type('dd')
    editor:is_told('Changed hardware.xmi')
    assert(not editor:read('models/hardware.xmi'):find('sonar'))
  end)

  test('a reference leads to its row, and can be set', function(editor)
    editor:write('q.nj', QUERY)
    open(editor, 'table InPort', 'Pulse')
    editor:answer({ 'Packet' })
    editor:type('i')
    editor:is_told('Changed simulation.xmi')
    editor:sees('alive   │ Packet')
    editor:type('<CR>')
    editor:sees('Table of DataType')
    editor:wait('the row', 'vim.fn.getline("."):find("Packet")')
  end)

  test('the panel asks for parameters and models, and explains an empty class', function(editor)
    editor:write('q.nj', (QUERY:gsub('> 0', '> least'):gsub('from Model', 'param least: EInt\n%0')))
    editor:write('models/other.xmi', editor:read('models/hardware.xmi'))
    open(editor, 'preview', 'Press M')
    editor:answer({ '99', 'models/other.xmi' })
    editor:type('P')
    editor:is_told('neojoin.toml')
    editor:sees_no('Press P')
    editor:type('M')
    editor:is_told('neojoin.toml')
    editor:sees('where s.resolution > least  —  had 5, left 0')
    has(editor, 'neojoin.toml', 'models/other.xmi')
  end)

  test('the panel follows an unsaved model, and lists what an overlap shares', function(editor)
    editor:write('q.nj', QUERY .. '\nfrom Sensor s where s.resolution > 20 create Fine { s.resolution }')
    open(editor, 'overlaps', 'Sensor "lidar-mast"')
    editor:type('<CR>')
    editor:expect('{ vim.fn.expand("%:t"), vim.fn.line(".") }', { 'hardware.xmi', 5 })
    editor:replace('lidar-mast', 'unsaved')
    editor:sees('Sensor "unsaved"')
  end)

  test('an overlap is acknowledged, and no join on an unrelated ID is offered', function(editor)
    local more = '\nfrom Sensor s create Twice { s.resolution }'
      .. '\nfrom Block b unique join Sensor s using sensorGroup create Pair { n := 1 }'
    editor:write('q.nj', QUERY .. more)
    editor:open('q.nj')
    editor:has_errors({ 'join-not-one-on-one' })
    editor:go_to('unique join Sensor')
    assert(not table.concat(editor:choose('gra', 'Drop')):find('Join on the ID'))
    editor:has_errors({})
    editor:go_to('Twice')
    editor:choose('gra', 'Acknowledge')
    editor:sees('// expect: overlap')
  end)

  test('the panel follows typing if asked to, and a metamodel reaches closed queries', function(editor)
    editor:open('join.nj', 'vim.lsp.config("neojoin", { settings = { neojoin = { previewOnType = true } } })')
    editor:run('NeoJoin preview')
    editor:sees('9 objects')
    editor:replace('> 16', '> 20')
    editor:sees('View of join.nj · 5 objects')
    editor:write('models/hardware.ecore', (editor:read('models/hardware.ecore'):gsub('"resolution"', '"sharpness"')))
    editor:wait('errors', 'vim.fn.bufnr("stats.nj") > 0 and #vim.diagnostic.get(vim.fn.bufnr("stats.nj")) > 0')
  end)

  test('a class of the browser becomes a query', function(editor)
    editor:write('q.nj', 'export q to "urn:q"')
    editor:open('q.nj')
    editor:answer({ 'http://example.org/rover/hardware', 'Sensor  5' })
    editor:run('NeoJoin browse')
    editor:sees('from Sensor sensor 5 objects')
    editor:expect('vim.fn.getline(".")', 'from Sensor sensor')
  end)
end
