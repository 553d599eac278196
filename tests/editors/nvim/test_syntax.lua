local T = ...
vim.lsp.enable('ellkit', false)

local function check_colours(name, lines, expected)
  T.open(name, lines)
  for text, group in pairs(expected) do
    T.go_to(text)
    local own = vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name')
    T.equal({ text, own ~= '' and vim.api.nvim_get_hl(0, { name = own }).link or '' }, { text, group })
  end
end

check_colours('a.rlc', { 'LET | skip | 42; goto | done; ;; note', '  printc | @hi\\_there;' }, {
  LET = 'Define',
  skip = '',
  ['42'] = 'Number',
  ['goto'] = 'Conditional',
  done = 'Function',
  note = 'Comment',
  printc = 'Keyword',
  ['@hi'] = 'String',
  ['\\_'] = 'SpecialChar',
})
check_colours('a.ldpl', {
  'DATA:',
  'my-text is number # note',
  'procedure:',
  'store quote in my-text',
  '  while # raw',
  'end quote',
  'display "a # b" 4.5 crlf',
}, {
  DATA = 'Define',
  ['text is'] = '',
  number = 'Type',
  note = 'Comment',
  ['while'] = 'String',
  raw = 'String',
  display = 'Keyword',
  ['# b'] = 'String',
  ['4.5'] = 'Number',
  crlf = 'Constant',
})
check_colours('a.lcl', { '/*/ fn my-if do -5 @r1 end // note', '1// glued' }, {
  fn = 'Define',
  ['if do'] = '',
  ['-5'] = 'Number',
  ['@r1'] = 'Identifier',
  ['end'] = 'Conditional',
  note = 'Comment',
  glued = '',
})
check_colours('a.l', { 'twice n <- { n * 2 }', 'ready := "one', 'while"', 'if True then { skip } else { skip }' }, {
  twice = 'Function',
  ['2'] = 'Number',
  ready = '',
  ['while'] = 'String',
  ['if'] = 'Conditional',
  True = 'Constant',
})
check_colours('b.l', { '<root><!-- note --><loop><name>add</name>', '<string>a &amp; if</string><int>7</int>' }, {
  note = 'Comment',
  loop = 'Conditional',
  add = 'Identifier',
  ['&amp;'] = 'SpecialChar',
  ['if'] = 'String',
  ['7'] = 'Number',
})

local function check_indent(name, lines)
  T.open(name, vim.tbl_map(vim.trim, lines))
  vim.bo.expandtab, vim.bo.shiftwidth = true, 2
  vim.cmd('silent normal gg=G')
  T.equal(T.lines(), lines)
end

check_indent('b.ldpl', { 'while n < 1 do', '  if n = 0 then', '    exit', '  else', '    break', '  end if', 'repeat' })
check_indent('c.ldpl', { 'procedure:', '  sub a', '    local data:', '      n is text', '    procedure:', '      exit', '  end sub' })
check_indent('d.ldpl', { 'procedure:', '  store quote in t', 'else', '  end quote', '  exit' })
check_indent('b.lcl', { 'while dup do', '  1 if 2 end', '  dup if // why', '    3', '  end', 'end' })
check_indent('c.l', { 'if a then {', '  write "one', 'two"', '} else {', '  skip', '}' })
check_indent('d.l', { '<root>', '  <loop>', '    <exec>break</exec>', '  </loop>', '</root>' })
