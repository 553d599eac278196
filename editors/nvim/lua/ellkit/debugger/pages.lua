-- The adapter's lists as rows. Of a long one, the start and the end are fetched, and a row between them fetches more.
local asking = require('ellkit.debugger.asking')
local message = require('ellkit.message')
local quickfix = require('ellkit.debugger.quickfix')

local M = {}

local PAGE = 200

---@class ellkit.Question
---@field session table
---@field name string the request, without `ellkit/`
---@field arguments table
---@field row fun(item: table): ellkit.Row
---@field depth? integer

local function fetch(question, start, count, use)
  local arguments = vim.tbl_extend('error', question.arguments, { start = start, count = count })
  asking.ask(question.session, question.name, arguments, function(answer)
    local rows = vim.tbl_map(function(item)
      return vim.tbl_extend('keep', question.row(item), { at = item, depth = question.depth })
    end, answer.items)
    use(rows, answer)
  end)
end

--- Ends the rows with one that stands for the items from `start` to before `stop`, if there are any.
local function add_gap(question, rows, start, stop)
  local function fill(list, gap)
    fetch(question, start, math.min(PAGE, stop - start), function(more)
      if #more > 0 then
        quickfix.replace(list, gap, add_gap(question, more, start + #more, stop))
        quickfix.choose(list, more[1])
      end
    end)
  end
  if start < stop then
    local at = vim.tbl_extend('force', rows[#rows].at, { moment = false })
    local text = ('… %d more; choose this for the next %d'):format(stop - start, math.min(PAGE, stop - start))
    table.insert(rows, { text = text, at = at, depth = question.depth, choose = fill })
  end
  return rows
end

--- Calls `use(rows, answer)`.
---@param question ellkit.Question
function M.rows(question, use)
  fetch(question, 0, PAGE, function(head, answer)
    if #head == answer.total then
      return use(head, answer)
    end
    local start = math.max(#head, answer.total - PAGE)
    fetch(question, start, answer.total - start, function(tail)
      add_gap(question, tail, start + #tail, answer.total)
      use(vim.list_extend(add_gap(question, head, #head, start), tail), answer)
    end)
  end)
end

--- Shows the answer as a quickfix list, or says `nothing`.
---@param question ellkit.Question
---@param shown? fun(rows: ellkit.Row[], total: integer)
function M.open(question, title, nothing, shown)
  M.rows(question, function(rows, answer)
    local dropped = asking.dropped(answer)
    if #rows == 0 then
      return message.info(dropped and ('%s Since then, %s'):format(dropped, nothing) or nothing)
    end
    local remarks = dropped and { { text = dropped } } or {}
    quickfix.open(question.session, ('%s (%d)'):format(title, answer.total), vim.list_extend(remarks, rows))
    if shown then
      shown(rows, answer.total)
    end
  end)
end

return M
