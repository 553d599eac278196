local T = ...

local function position()
  return vim.lsp.util.make_position_params(0, T.client().offset_encoding)
end

-- An error in each language, in files that have no project root.
for name, case in pairs({
  ['a.rlc'] = { { 'printc | @é😀; goto | nowhere;' }, 'nowhere' },
  ['a.ldpl'] = { { 'PROCEDURE:', 'DISPLAY "é😀" missing' }, 'missing' },
  ['a.lcl'] = { { '/* é😀 */ 1 dupp' }, 'dupp' },
  ['a.l'] = { { 'write "é😀" ;' }, ';' },
  ['b.l'] = { { '<root><!-- é😀 --><var><name>n</name><value><int>x7</int></value></var></root>' }, 'x7' },
}) do
  T.open(name, case[1])
  T.equal(T.client().root_dir, nil)
  T.wait('an error in ' .. name, function()
    return #T.errors() > 0
  end)
  local found = T.errors()[1]
  local marked = vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})
  T.equal({ name, marked }, { name, { case[2] } })
end

-- A quick fix mends unsaved text.
vim.cmd.edit('a.lcl')
T.go_to('dupp')
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return action.title:find('`dup`', 1, true) ~= nil
  end,
})
T.wait('the fix', function()
  return T.lines()[1] == '/* é😀 */ 1 dup' and #T.errors() == 0
end)

vim.fn.writefile({ 'skip;', 'tag | greet;', 'printc | hello;' }, 'util.rlc')
T.open('main.rlc', { 'import | util;', 'goto | util.greet;' })

T.go_to('greet')
local completions = T.request('textDocument/completion', position())
local labels = vim.tbl_map(function(item)
  return item.label
end, completions.items or completions)
assert(vim.list_contains(labels, 'greet') and not vim.list_contains(labels, 'goto'), vim.inspect(labels))

vim.lsp.buf.definition()
T.wait('the jump across the import', function()
  return vim.fn.expand('%:t') == 'util.rlc'
end)
T.equal(vim.api.nvim_win_get_cursor(0), { 2, 6 })

T.client()
vim.lsp.buf.rename('welcome')
T.wait('the rename in both files', function()
  return T.lines()[2] == 'tag | welcome;' and vim.fn.getbufoneline('main.rlc', 2) == 'goto | util.welcome;'
end)
