-- Typing and `=` indent as the formatter does.
local T = ...
vim.lsp.enable('ellkit', false)

local function typed(name, lines)
  vim.cmd('bwipeout!')
  T.open(name, {})
  vim.bo.filetype = vim.startswith(lines[1], '<') and 'l-xml' or vim.bo.filetype
  vim.api.nvim_feedkeys('i' .. table.concat(vim.tbl_map(vim.trim, lines), '\r') .. '\27', 'ntx', false)
  return T.lines()
end

local function reindented(name, lines)
  vim.cmd('bwipeout!')
  T.open(name, lines)
  vim.cmd('silent normal gg=G')
  return T.lines()
end

local function is_formatted(name, lines)
  vim.cmd('bwipeout!')
  vim.fn.writefile(lines, name)
  return vim.system({ 'ellkit', 'fmt', '--check', name }):wait().code == 0
end

for name, text in pairs({
  ['standard.ldpl'] = [[
-- DATA --
    elsewhere IS NUMBER
-- PROCEDURE --
    SUB-PROCEDURE first
        IF elsewhere IS EQUAL TO 0 THEN # why
            RETURN
        ELSE IF elsewhere IS EQUAL TO 1 THEN
            DISPLAY "do # then"
        END-IF
    RETURN
    SUB second
        LOCAL DATA:
            repeat-count IS NUMBER
        PROCEDURE:
            # not yet
            RETURN
    END SUB
    CALL first]],
  ['quote.ldpl'] = 'DATA:\n    t IS TEXT\nPROCEDURE:\n    STORE QUOTE IN t\nelse\nif so then\n    END QUOTE\n    EXIT',
  ['blocks.lcl'] = [[
fn double-it a
do
    a a + // if
end
1 while
    dup 0 >
do 1 if
    /* end */ 1
    double-it drop
end end
1 if 2
    .
else 3 . end
drop]],
  ['braces.l'] = 'f x <- { if x then {\n        "}"\n    } else { "{" }\n}\nif\n    True\nthen {\n    write "a\nb"\n} else { skip }',
  ['tags.l'] = [[
<root>
  <!-- <loop> -->
  <loop><if>
      <eq><name>a</name><name>a</name></eq>
      <body/>
    </if></loop>
  <var><name>a</name><value><string>one
two</string></value></var>
</root>]],
  ['tags.rlc'] = 'let | n |\n    1;\nTAG | one; ;; why\n    ;; a note\n    skip;\n\ntag | two;\n    exit;',
}) do
  local lines = vim.split(text, '\n')
  assert(is_formatted(name, lines), name)
  T.equal(typed(name, lines), lines)
  T.equal(reindented(name, lines), lines)
end

-- `=` leaves every example as it is, with RLC's nested tags. The other languages need no hint from the author.
local examples = vim.fn.glob(vim.env.EXAMPLES .. '/**/*.{rlc,ldpl,lsc,lcl,l}', true, true)
assert(#examples > 15)
for _, path in ipairs(examples) do
  local name, lines = vim.fs.basename(path), vim.fn.readfile(path)
  T.equal(reindented(name, lines), lines)
  if not vim.endswith(name, '.rlc') then
    T.equal(reindented(name, vim.tbl_map(vim.trim, lines)), lines)
  end
end

-- The project's indent comes first, then the user's.
local loop = { 'while 0 do', '1', 'end' }
vim.go.shiftwidth, vim.go.expandtab = 3, true
T.equal(typed('own.lcl', loop)[2], '   1')
for index, case in ipairs({ { 'indent = 2', '  1' }, { 'indent = "tab" # wide', '\t1' }, { '', '    1' } }) do
  vim.fn.writefile({ case[1] }, 'ellkit.toml')
  T.equal(typed(index .. '.lcl', loop)[2], case[2])
end
