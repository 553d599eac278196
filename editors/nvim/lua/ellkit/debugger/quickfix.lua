-- Answers as quickfix lists. Choosing an entry, in any of Neovim's ways, takes the session to its moment.
local message = require('ellkit.message')
local moments = require('ellkit.debugger.moments')
local places = require('ellkit.debugger.places')
local sessions = require('ellkit.debugger.sessions')

local M = {}

---@class ellkit.Row
---@field text string
---@field at? { source: table, line: integer, column: integer, moment: integer|nil } none for a remark
---@field depth? integer in a tree
---@field choose? fun(list: ellkit.List, row: ellkit.Row) in place of going to the moment

---@class ellkit.List
---@field id integer Neovim's
---@field session table
---@field rows ellkit.Row[]
---@field index integer the entry that was chosen last

--- The lists whose moments still hold, by id.
---@type table<integer, ellkit.List>
local lists = {}

local CONTEXT = 'ellkit'
local DEEPEST_INDENT = 12
-- These can choose the entry that is already the current one, which changes nothing that could be noticed.
local CHOOSING_COMMANDS = { 'cc', 'cfirst', 'crewind', 'clast' }

local function entry(row)
  local at = row.at or {}
  local text = ('  '):rep(math.min(row.depth or 0, DEEPEST_INDENT)) .. message.plain(row.text)
  return {
    bufnr = at.source and places.unloaded_buffer(at.source),
    module = at.source and message.plain(at.source.name),
    lnum = at.line,
    col = at.column,
    text = text,
    user_data = at.moment and ('@%d'):format(at.moment) or '',
  }
end

--- Neovim's own layout would drop a tree's indents, and aligns nothing.
local function lay_out(range)
  local entries = vim.fn.getqflist({ id = range.id, items = 0 }).items
  local function place(each)
    return each.valid == 1 and ('%s|%d| %s'):format(each.module, each.lnum, each.user_data) or '||'
  end
  local width = vim.iter(entries):map(place):map(vim.fn.strdisplaywidth):fold(0, math.max)
  return vim.tbl_map(function(each)
    return place(each) .. (' '):rep(width + 2 - vim.fn.strdisplaywidth(place(each))) .. each.text
  end, vim.list_slice(entries, range.start_idx, range.end_idx))
end

local function height(list)
  return math.max(math.min(#list.rows, math.floor(vim.o.lines / 4)), 3)
end

function M.index(list, row)
  return (vim.iter(ipairs(list.rows)):find(function(_, each)
    return each == row
  end))
end

--- Shows the rows as they now are, with `current` as the current entry.
function M.draw(list, current)
  list.index = M.index(list, current) or 1
  vim.fn.setqflist({}, 'r', { id = list.id, items = vim.tbl_map(entry, list.rows), idx = list.index })
  local showing = vim.fn.getqflist({ id = 0, winid = 0 })
  if showing.id == list.id and showing.winid ~= 0 then
    vim.api.nvim_win_set_height(showing.winid, math.max(height(list), vim.api.nvim_win_get_height(showing.winid)))
    vim.api.nvim_win_set_cursor(showing.winid, { list.index, 0 })
    -- A list that has grown with its window would otherwise stay scrolled.
    if #list.rows <= vim.api.nvim_win_get_height(showing.winid) then
      vim.fn.win_execute(showing.winid, 'call winrestview({"topline": 1})')
    end
  end
end

--- Puts rows in place of a row and of all that is below it in the tree. The first becomes the current entry.
function M.replace(list, row, rows)
  local first = lists[list.id] and M.index(list, row)
  if first then
    local after = first + 1
    while list.rows[after] and (list.rows[after].depth or 0) > (row.depth or 0) do
      after = after + 1
    end
    list.rows = vim.list_extend(vim.list_extend(vim.list_slice(list.rows, 1, first - 1), rows), list.rows, after)
    M.draw(list, rows[1])
  end
end

function M.choose(list, row)
  if row.choose then
    row.choose(list, row)
  elseif row.at and row.at.moment then
    moments.go(list.session, row.at.moment)
  end
end

--- Neovim has no event for a jump to an entry, so this looks whenever it has finished a command.
local function follow_choices()
  local group, asked = vim.api.nvim_create_augroup('ellkit.quickfix', {}), false
  vim.on_key(function(key)
    if vim.fn.getcmdtype() == ':' and key == '\r' then
      asked = vim.list_contains(CHOOSING_COMMANDS, vim.fn.fullcommand(vim.fn.getcmdline():match('%a+') or ''))
    elseif vim.fn.win_gettype() == 'quickfix' and vim.fn.mode() == 'n' then
      asked = key == '\r' or key == vim.keycode('<2-LeftMouse>')
    end
  end, vim.api.nvim_create_namespace('ellkit.quickfix'))
  local function look()
    local now, again = vim.fn.getqflist({ id = 0, idx = 0, size = 0, context = 0 }), asked
    local list = lists[now.id]
    asked = false
    if list and now.size == #list.rows and (again or now.idx ~= list.index) then
      list.index = now.idx
      M.choose(list, list.rows[now.idx])
    elseif again and not list and now.context == CONTEXT then
      message.info('this list is of an earlier run, so its moments are gone; ask again.')
    end
  end
  vim.api.nvim_create_autocmd('SafeState', { group = group, callback = look })
end

--- Closing the list would leave the cursor in the REPL above it, which the next jump would replace.
local function return_on_close(origin)
  local window = vim.api.nvim_get_current_win()
  vim.api.nvim_create_autocmd('WinClosed', {
    group = vim.api.nvim_create_augroup('ellkit.quickfix.window', {}),
    pattern = tostring(window),
    callback = function()
      if vim.api.nvim_get_current_win() == window then
        vim.schedule(function()
          vim.fn.win_gotoid(origin)
        end)
      end
    end,
  })
end

--- Makes a new list, and takes the cursor to its window.
---@param rows ellkit.Row[]
---@return ellkit.List
function M.open(session, title, rows)
  vim.fn.setqflist({}, ' ', { title = message.plain(title), context = CONTEXT, quickfixtextfunc = lay_out })
  local list = { id = vim.fn.getqflist({ id = 0 }).id, session = session, rows = rows }
  lists[list.id] = list
  for id in pairs(lists) do
    lists[id] = vim.fn.getqflist({ id = id }).id == id and lists[id] or nil
  end
  local origin = vim.api.nvim_get_current_win()
  vim.cmd(('botright copen %d'):format(height(list)))
  if origin ~= vim.api.nvim_get_current_win() then
    return_on_close(origin)
  end
  vim.bo.modeline, vim.wo[0][0].wrap = false, false
  M.draw(list)
  follow_choices()
  return list
end

function M.listen(dap)
  sessions.on_new_history(dap, function()
    lists = {}
  end)
end

return M
