-- Where a debugged program prints and reads: nvim-dap's REPL, or its terminal. A program that waits for
-- input borrows the cursor, and gives it back when it stops.
local sessions = require('ellkit.debugger.sessions')

local M = {}

---@type { buffer: integer, origin: integer }|nil
local loan

local function repl_window()
  return vim.iter(vim.api.nvim_tabpage_list_wins(0)):find(function(window)
    return vim.bo[vim.api.nvim_win_get_buf(window)].filetype == 'dap-repl'
  end)
end

local function show_repl(dap)
  if not repl_window() then
    -- nvim-dap opens no second window, so one on another tab page has to go.
    dap.repl.close({ mode = 'toggle' })
    dap.repl.open(nil, ('botright %dsplit'):format(require('ellkit.terminal').height()))
    local options = vim.wo[repl_window()][0]
    options.wrap, options.linebreak = true, true
  end
  return repl_window()
end

local function show_terminal(buffer)
  local window = vim.fn.bufwinid(buffer)
  local layout = { split = 'below', win = -1, height = require('ellkit.terminal').height() }
  return window > 0 and window or vim.api.nvim_open_win(buffer, false, layout)
end

--- Moves the cursor to where the program listens, unless the user is typing something else.
local function borrow(window)
  local origin = vim.api.nvim_get_current_win()
  if origin ~= window and not vim.list_contains({ 'n', 'nt' }, vim.fn.mode(true)) then
    return
  end
  if origin ~= window then
    loan = { buffer = vim.api.nvim_win_get_buf(window), origin = origin }
    vim.api.nvim_set_current_win(window)
  end
  vim.api.nvim_win_set_cursor(window, { vim.fn.line('$'), 0 })
  vim.cmd('startinsert!')
end

local function give_back()
  if loan and vim.api.nvim_get_current_buf() == loan.buffer then
    local origin = loan.origin
    if vim.startswith(vim.fn.mode(), 'i') then
      -- Leaving Insert mode moves the cursor, which must happen here and not in the source.
      vim.api.nvim_feedkeys(vim.keycode(('<C-\\><C-n><Cmd>call win_gotoid(%d)<CR>'):format(origin)), 'in', false)
    else
      vim.cmd.stopinsert()
      vim.fn.win_gotoid(origin)
    end
  end
  loan = nil
end

-- The REPL would take an empty line, `exit` and `help` for itself. Its commands with a dot stay its own.
local function enter()
  local session, prompt = sessions.current(), vim.fn.prompt_getprompt('%')
  local line = vim.fn.getline('$'):sub(#prompt + 1)
  if not session or session.stopped_thread_id or vim.startswith(line, '.') then
    return vim.api.nvim_feedkeys(vim.keycode('<CR>'), 'in', false)
  end
  vim.api.nvim_buf_set_lines(0, -2, -1, true, { prompt })
  local follows_command = vim.startswith(vim.fn.getline(vim.fn.line('$') - 1), prompt)
  require('dap').repl.append(line .. '\n', '$', { newline = follows_command })
  vim.api.nvim_win_set_cursor(0, { vim.fn.line('$'), #prompt })
  sessions.request(session, 'evaluate', { expression = line, context = 'repl' })
end

function M.listen(dap)
  local before, after = dap.listeners.before, dap.listeners.after
  sessions.on(after, { 'launch', 'restart' }, function(session, failure)
    if not failure and session.config.console ~= 'integratedTerminal' then
      local buffer = vim.api.nvim_win_get_buf(show_repl(dap))
      if session.config.program then
        require('ellkit').add_commands(buffer, session.config.program)
      end
    end
  end)
  sessions.on(before, { 'restart' }, function(_, failure)
    if not failure then
      dap.repl.clear()
    end
  end)

  -- nvim-dap stops following the output for good once the cursor has been on an earlier line.
  sessions.on(after, { 'event_output' }, function()
    local window = repl_window()
    if window and window ~= vim.api.nvim_get_current_win() then
      vim.api.nvim_win_set_cursor(window, { vim.fn.line('$', window), 0 })
    end
  end)

  local listening
  sessions.on(after, { 'event_ellkit/waitingForInput' }, function()
    local window = show_repl(dap)
    listening = vim.api.nvim_win_get_buf(window)
    vim.keymap.set('i', '<CR>', enter, { buffer = listening, desc = 'Send the line to the program' })
    borrow(window)
  end)
  sessions.on(after, { 'event_ellkit/waitingForTerminal' }, function(session)
    if session.term_buf and vim.api.nvim_buf_is_valid(session.term_buf) then
      borrow(show_terminal(session.term_buf))
    end
  end)

  local function stop_listening()
    if listening then
      pcall(vim.keymap.del, 'i', '<CR>', { buffer = listening })
      listening = nil
    end
    give_back()
  end
  sessions.on(before, { 'event_stopped' }, stop_listening)
  sessions.on_close(dap, stop_listening)
end

return M
