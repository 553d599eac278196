-- A session that rests at its end rejects breakpoints in other programs and on lines added since, and nvim-dap
-- would go on showing them as rejected. This restores the sign of each that a later session accepts.
local sessions = require('ellkit.debugger.sessions')

local M = {}

local GROUP = 'dap_breakpoints'

local function restore(buffer, asked)
  local name = asked.condition and 'DapBreakpointCondition' or asked.logMessage and 'DapLogPoint' or 'DapBreakpoint'
  for _, sign in ipairs(vim.fn.sign_getplaced(buffer, { group = GROUP, lnum = asked.line })[1].signs) do
    if sign.name == 'DapBreakpointRejected' then
      vim.fn.sign_place(sign.id, GROUP, name, buffer, { lnum = sign.lnum, priority = sign.priority })
    end
  end
end

function M.listen(dap)
  sessions.on(dap.listeners.after, { 'setBreakpoints' }, function(_, _, answer, request)
    for index, breakpoint in ipairs(answer and answer.breakpoints or {}) do
      if breakpoint.verified then
        restore(vim.fn.bufadd(request.source.path), request.breakpoints[index])
      end
    end
  end)
end

return M
