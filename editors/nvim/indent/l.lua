local indent = require('ellkit.indent')

local function changes(line)
  return vim.tbl_map(function(brace)
    return brace == '{' and 1 or -1
  end, indent.tokens(line, '[{}]'))
end

local function starts_closing(line)
  return vim.fn.getline(line):find('^%s*}') ~= nil
end

--- A condition on the line after its `if` or `while` hangs by a level.
local function hang(line)
  local before = vim.fn.getline(vim.fn.prevnonblank(line - 1)):match('([%w\128-\255]+)%s*$')
  return (before == 'if' or before == 'while') and 1 or 0
end

indent.set_up({
  keys = { '0}' },
  place = function(line, above)
    local levels = indent.levels_by_brackets(line, above, changes, starts_closing)
    return indent.shifted(above, levels + hang(line) - hang(above))
  end,
})
