-- A script gets this table as its argument, and fails by raising an error.
local T = {}

local PATIENCE = 60000

function T.load(script)
  return assert(loadfile(vim.env.SCRIPTS .. '/' .. script))(T)
end

function T.run(script)
  local passed, failure = xpcall(T.load, debug.traceback, script)
  if passed and vim.v.errmsg == '' then
    io.stdout:write('all checks passed\n')
    vim.cmd('qall!')
  end
  io.stderr:write('\n', tostring(failure or vim.v.errmsg), '\n')
  vim.cmd('cquit!')
end

function T.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s, got %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function T.wait(what, condition)
  if not vim.wait(PATIENCE, condition, 20) then
    error('waited in vain for ' .. what, 2)
  end
end

function T.open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd.edit({ vim.fn.fnameescape(name), bang = true })
end

function T.client()
  local function find()
    return vim.lsp.get_clients({ name = 'ellkit', bufnr = 0 })[1]
  end
  T.wait('the server to attach', function()
    return find() ~= nil
  end)
  return find()
end

function T.request(method, params)
  local response = assert(T.client():request_sync(method, params, PATIENCE, 0))
  assert(not response.err, vim.inspect(response.err))
  return response.result
end

function T.errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

function T.lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, false)
end

--- Puts the cursor on the first occurrence of a text.
function T.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search([[\C\V]] .. vim.fn.escape(text, [[\]]), 'cW') > 0, text .. ' is not in the buffer')
end

return T
