-- A step back undoes a step over, whether that passed a call, a word of LCL or one statement of several.
local T = ...
local P, programs = T.load('person.lua'), T.load('programs.lua')

for _, program in pairs(programs) do
  vim.fn.writefile(program.lines, program.file)
end
P.starts('total.ldpl', { P.plugin('nvim-dap'), P.manual('Install'), P.manual('Debug') })

--- Waits for the arrow, and for the ruler to show the cursor on a word of that line.
local function sees_stop(program, line, word)
  P.sees_arrow_at(program.lines[line])
  P.sees((' %d,%d '):format(line, program.lines[line]:find(word, 1, true)))
end

local function stops_at(program, line)
  P.enters(':edit ' .. program.file)
  P.types(line .. 'G')
  P.presses('F9')
  P.sees('\n[BR] ')
  P.enters(':EllkitDebug')
  if program.prompt then
    P.sees('\n"?' .. vim.pesc(program.prompt) .. '.*%-%- INSERT')
    P.enters(program.answer)
  end
  P.sees_arrow_at(program.lines[line])
  P.sees_no('INSERT')
end

local function steps(program, moves)
  for _, move in ipairs(moves) do
    P.presses(move[1])
    sees_stop(program, move[2], move[3])
  end
end

stops_at(programs.ldpl, 21)
steps(programs.ldpl, { { 'F10', 22, 'CALL' }, { 'F10', 20, 'FOR' }, { 'F8', 22, 'CALL' }, { 'F11', 12, 'IF' } })

stops_at(programs.lcl, 15)
steps(programs.lcl, { { 'F10', 15, 'doubled' }, { 'F10', 15, '@r4' }, { 'F8', 15, 'doubled' }, { 'F8', 15, '5' } })

stops_at(programs.l, 15)
steps(programs.l, { { 'F10', 15, 'count' }, { 'F10', 16, 'while' }, { 'F8', 15, 'count' }, { 'F8', 15, 'total' } })

-- The session before this one rejected the breakpoint, which was in a file that it did not know.
P.presses('F8')
P.sees('\nB total := 0')

P.enters(':EllkitWatch count + 1')
P.sees('ellkit: [^\n]*not')
P.enters(':EllkitWatch kind')
P.sees('watching kind%.')
P.enters(':EllkitWatch outputFile')
P.sees('watching kind, outputFile%.')
P.enters(':EllkitUnwatch kind')
P.sees('watching outputFile%.')
P.presses('F7')
sees_stop(programs.l, 13, 'outputFile')
P.sees('stopped for a write to outputFile%.')
P.enters(':EllkitWatches')
P.sees('watching outputFile%.')
P.enters(':EllkitUnwatch')
P.sees('no longer watching outputFile%.')
P.quits()
