-- The terminal window of :EllkitRun. There is one, which each run replaces.
local M = {}

---@type { buffer: integer, origin: integer, ended: boolean|nil }|nil
local latest

--- The height of a window for a program's output.
function M.height()
  return math.max(math.floor(vim.o.lines / 3), 3)
end

local function close(run)
  local was_inside = vim.api.nvim_get_current_buf() == run.buffer
  if vim.api.nvim_buf_is_valid(run.buffer) then
    vim.api.nvim_buf_delete(run.buffer, { force = true })
  end
  if was_inside then
    vim.fn.win_gotoid(run.origin)
  end
end

function M.close_if_ended()
  if latest and latest.ended then
    close(latest)
  end
end

-- In Terminal mode, any key would now close the window, and the rest of what is being typed would act on the
-- source. So the cursor stays here, in Normal mode, where keys can change nothing.
local function rest(run, status)
  run.ended = true
  if not vim.api.nvim_buf_is_valid(run.buffer) then
    return
  end
  if vim.api.nvim_get_current_buf() == run.buffer then
    vim.cmd.stopinsert()
  end
  vim.api.nvim_create_autocmd('TermEnter', { buffer = run.buffer, command = 'stopinsert' })
  vim.keymap.set('n', 'q', function()
    close(run)
  end, { buffer = run.buffer, nowait = true, desc = 'Close the output' })
  for _, window in ipairs(vim.fn.win_findbuf(run.buffer)) do
    vim.wo[window][0].winbar = ('Ended with status %d. q closes this window.'):format(status)
  end
end

-- On a busy machine, Neovim can miss what a process prints just before it exits.
local function lingering(command)
  if vim.fn.has('win32') == 1 or vim.fn.executable('sh') == 0 then
    return command
  end
  return vim.list_extend({ 'sh', '-c', 'trap : INT; "$@"; s=$?; sleep 0.1 2> /dev/null; exit $s', 'sh' }, command)
end

---@param command string[]
---@param path string the program
function M.run(command, path)
  if latest then
    close(latest)
  end
  local run = { origin = vim.api.nvim_get_current_win() }
  vim.cmd(('botright %dnew'):format(M.height()))
  run.buffer, latest = vim.api.nvim_get_current_buf(), run
  vim.wo[0][0].winbar = [[Running. Ctrl+C stops it, and Ctrl+\ Ctrl+N frees the cursor.]]
  vim.fn.jobstart(lingering(command), {
    term = true,
    cwd = vim.fs.dirname(path),
    on_exit = function(_, status)
      rest(run, status)
    end,
  })
  require('ellkit').add_commands(run.buffer, path)
  vim.cmd.startinsert()
end

return M
