-- Someone at a terminal: starts a second Neovim in a terminal of 80 by 30, presses keys and reads its screen.
-- Nothing else reaches into that Neovim, and every step waits for what it expects to see.
local T = ...
local P = {}

local KEY_PAUSE, LINE_PAUSE = 40, 200
local KEYS = {
  CR = '\r', Esc = '\27', BS = '\127', ['C-c'] = '\3', ['C-w'] = '\23',
  F5 = '\27[15~', F7 = '\27[18~', F8 = '\27[19~', F9 = '\27[20~', F10 = '\27[21~', F11 = '\27[23~',
}

local job, buffer

function P.screen()
  local rows = vim.api.nvim_buf_get_lines(buffer, 0, -1, false)
  return '\n' .. (table.concat(rows, '\n') .. '\n'):gsub(' +\n', '\n')
end

local function wait(what, condition)
  local function stuck()
    return P.screen():find('Press ENTER') ~= nil
  end
  local seen = pcall(T.wait, what, function()
    return stuck() or condition(P.screen())
  end)
  if not seen or stuck() then
    local screen = P.screen()
    -- A Neovim that is left at a prompt would outlive its terminal.
    vim.fn.chansend(job, 'q\28\14:qall!\r')
    vim.fn.jobwait({ job }, 5000)
    error(('expected %s on this screen:%s'):format(what, screen), 3)
  end
end

--- Waits for the screen to match a Lua pattern.
function P.sees(pattern)
  wait(vim.inspect(pattern), function(screen)
    return screen:find(pattern) ~= nil
  end)
end

function P.sees_no(pattern)
  wait('no ' .. vim.inspect(pattern), function(screen)
    return not screen:find(pattern)
  end)
end

--- Waits for nvim-dap's arrow to point at a line with this text.
function P.sees_arrow_at(text)
  P.sees('\n→[ %d]*' .. vim.pesc(vim.trim(text)))
end

function P.presses(...)
  for _, name in ipairs({ ... }) do
    vim.fn.chansend(job, KEYS[name] or name)
    vim.wait(name == 'Esc' and LINE_PAUSE or KEY_PAUSE)
  end
end

function P.types(text)
  P.presses(unpack(vim.fn.split(text, [[\zs]])))
end

--- Types a line, and stops long enough for a list of suggestions to open before Enter.
function P.enters(text)
  P.types(text)
  vim.wait(LINE_PAUSE)
  P.presses('CR')
end

--- The configuration that the manual gives under a heading.
function P.manual(heading)
  local manual = table.concat(vim.fn.readfile(vim.env.MANUAL), '\n')
  return (assert(manual:match('\n#+ ' .. vim.pesc(heading) .. '\n.-```lua\n(.-)```'), heading))
end

--- Lua that makes one of the plugins in $NVIM_PLUGINS available.
function P.plugin(name)
  return ('vim.opt.runtimepath:append(%q)'):format(vim.env.NVIM_PLUGINS .. '/' .. name)
end

---@param configuration string[] the pieces of an init.lua
function P.starts(file, configuration)
  vim.fn.writefile(vim.split(table.concat(configuration, '\n'), '\n'), '../init.lua')
  vim.o.columns, vim.o.lines, vim.o.laststatus = 80, 31, 0
  vim.cmd.enew()
  buffer = vim.api.nvim_get_current_buf()
  job = vim.fn.jobstart({ vim.v.progpath, '-n', '-i', 'NONE', '-u', '../init.lua', file }, { term = true })
  P.sees(vim.pesc(file))
end

--- Quits with :qa, which must have nothing to complain of.
function P.quits()
  P.enters(':qa')
  P.sees('^%s*%[Process exited 0%]')
end

return P
