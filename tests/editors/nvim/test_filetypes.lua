local T = ...
vim.lsp.enable('ellkit', false)

for _, case in ipairs({
  { 'a.rlc', { 'exit;' }, 'rlc', ';; %s' },
  { 'B.RLC', { 'exit;' }, 'rlc', ';; %s' },
  { 'a.ldpl', { 'PROCEDURE:' }, 'ldpl', '# %s' },
  { 'a.lsc', { 'PROCEDURE:' }, 'ldpl', '# %s' },
  { 'a.lcl', { '1 .' }, 'lcl', '// %s' },
  { 'plain.l', { 'write 1 < 2' }, 'l', '' },
  { 'tags.l', { '', '  <root/>' }, 'l-xml', '<!-- %s -->' },
  { 'marked.l', { '\239\187\191<root/>' }, 'l-xml', '<!-- %s -->' },
  { 'percent.l', { '<root><string>', '%%', '</string></root>' }, 'l-xml', '<!-- %s -->' },
}) do
  T.open(case[1], case[2])
  T.equal({ case[1], vim.bo.filetype, vim.bo.commentstring }, { case[1], case[3], case[4] })
end

for name, lines in pairs({ ['rules.l'] = { '/* scanner */', 'D [0-9]', '%%' }, ['code.l'] = { '%{', '%}' } }) do
  T.open(name, lines)
  T.equal(vim.bo.filetype, 'lex')
  T.equal(vim.fn.exists(':EllkitRun'), 0)
end

T.equal(vim.filetype.match({ filename = 'unopened.l' }), 'l')

vim.cmd.edit('new.l')
T.equal(vim.bo.filetype, 'l')
vim.cmd.normal(vim.keycode('i<lt>root/><Esc>'))
T.equal({ vim.bo.filetype, vim.b.current_syntax }, { 'l-xml', 'l-xml' })
vim.cmd.normal(vim.keycode('ccskip<Esc>'))
T.equal({ vim.bo.filetype, vim.bo.commentstring }, { 'l', '' })
