std = 'luajit'
max_line_length = 120

local writable = { read_only = false, other_fields = true }
read_globals = {
  vim = { other_fields = true, fields = { b = writable, bo = writable, g = writable, o = writable, wo = writable } },
}
