--- The one test that `go test` runs.
---@param test neojoin.test.Declare
return function(test)
  test('a lens gives the view, and a bad edit a diagnostic', function(editor)
    editor:open('join.nj')
    editor:sees('Preview view')
    editor:go_to('export pairs')
    editor:choose('grx', 'Preview view')
    editor:sees('View of join.nj · 9 objects')
    editor:sees('Sensor "lidar-mast"  resolution = 28')

    editor:replace('block.name', 'block.nmae')
    local found = editor:has_errors({ 'unknown-member' })
    assert(found.message:find('nmae') and found.lnum == 10 and found.col == 10, vim.inspect(found))
  end)
end
