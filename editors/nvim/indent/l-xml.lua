local indent = require('ellkit.indent')

local function changes(line)
  return vim.tbl_map(function(tag)
    return tag:find('^</') and -1 or tag:find('/>$') and 0 or 1
  end, indent.tokens(line, '</?[%a_][^<>]*>?'))
end

local function starts_closing(line)
  return vim.fn.getline(line):find('^%s*</') ~= nil
end

indent.set_up({
  keys = { '0=</', '<>>' },
  place = function(line, above)
    -- The blanks before these two end tags are part of a text.
    if vim.fn.match(vim.fn.getline(line), [[\v^\s*\</(string|char)\>]]) >= 0 then
      return -1
    end
    return indent.shifted(above, indent.levels_by_brackets(line, above, changes, starts_closing))
  end,
})
