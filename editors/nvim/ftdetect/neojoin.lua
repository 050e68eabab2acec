vim.filetype.add({ extension = { nj = 'neojoin' } })
