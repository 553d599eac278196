-- What can be checked of debugging without nvim-dap, against a module with the same tables.
local T = ...
vim.lsp.enable('ellkit', false)

assert(not pcall(require, 'dap'))
vim.fn.mkdir('stand-in/lua', 'p')
vim.fn.writefile({
  'local function tables() return vim.defaulttable(function() return {} end) end',
  'return { adapters = {}, configurations = {}, defaults = tables(),',
  '  listeners = { before = tables(), after = tables(), on_config = {} } }',
}, 'stand-in/lua/dap.lua')
vim.opt.runtimepath:append(vim.fn.fnamemodify('stand-in', ':p'))

T.open('script.txt', { '1 .' })
vim.bo.filetype = 'lcl'
T.equal(package.loaded.dap, nil)

local dap = require('dap')
T.equal(vim.tbl_keys(dap.defaults), { 'ellkit' })
T.equal(dap.defaults.ellkit.stepping_granularity, vim.NIL)
T.equal(#dap.configurations.lcl, 2)
for _, configuration in ipairs(dap.configurations.lcl) do
  T.equal({ configuration.stopAtEnd, configuration.language() }, { true, 'lcl' })
end

-- Any configuration of ours saves the file and asks for the editor's events. Others are left alone.
vim.api.nvim_set_current_line('2 .')
T.equal(dap.listeners.on_config.ellkit({ type = 'other' }), { type = 'other' })
T.equal(vim.fn.readfile('script.txt'), { '1 .' })
T.equal(dap.listeners.on_config.ellkit({ type = 'ellkit' }), { type = 'ellkit', editorEvents = true })
T.equal(vim.fn.readfile('script.txt'), { '2 .' })

-- nvim-lspconfig gets the same server as Neovim does.
local legacy = require('lspconfig.configs.ellkit').default_config
T.equal({ legacy.cmd, legacy.filetypes }, { vim.lsp.config.ellkit.cmd, vim.lsp.config.ellkit.filetypes })
T.equal(vim.tbl_count(legacy.commands), 2)
vim.fn.writefile({}, 'ellkit.toml')
T.equal(legacy.root_dir(vim.fn.getcwd() .. '/stand-in/a.lcl'), vim.fn.getcwd())

-- What :EllkitWatch takes from under the cursor.
for _, case in ipairs({
  { 'a.ldpl', 'DISPLAY "é" prices:i LF', 'ices', 'prices:i' },
  { 'b.ldpl', 'STORE 1 IN my-map:"a b":2 # why', 'b"', 'my-map:"a b":2' },
  { 'a.rlc', 'add | row.i | 1;', 'i |', 'row.i' },
  { 'b.rlc', 'add | my var | 1;', 'var', 'my var' },
  { 'a.lcl', '1 @r2 dup', '@', 'r2' },
  { 'a.l', 'a := total-count', 'tal', 'total' },
  { 'b.l', '<add><name>sum</name><name>n</name></add>', 'n</', 'n' },
}) do
  T.open(case[1], { case[2] })
  T.go_to(case[3])
  T.equal(require('ellkit.debugger.expression').of({ args = '', range = 0 }), case[4])
end

local fit = require('ellkit.message').fit
T.equal(fit('one\n  two'), 'one two')
local cut = fit(('é語'):rep(100), 10)
assert(vim.fn.strdisplaywidth(cut) <= vim.v.echospace - 10 and vim.startswith(cut, ('é語'):rep(10)), cut)
