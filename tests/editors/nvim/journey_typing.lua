-- With suggestions opening as in `make nvim`: type a new program, run it, answer it, mend it and run it again.
local T = ...
local P, program = T.load('person.lua'), T.load('programs.lua')[vim.env.CASE]

P.starts(program.file, { ('dofile(%q)'):format(vim.api.nvim_get_runtime_file('demo.lua', false)[1]) })
P.sees(':help ellkit')
P.presses('i')
for number, line in ipairs(program.lines) do
  -- Nobody types the indent.
  P[number < #program.lines and 'enters' or 'types'](vim.trim(line))
end
P.presses('Esc')

local function runs(output)
  P.enters(':EllkitRun')
  if program.prompt then
    P.sees('\nRunning[^\n]*\n"?' .. vim.pesc(program.prompt))
    P.enters(program.answer)
  end
  P.sees(output)
  P.sees('Ended with status 0')
end

runs(program.wrong)
T.equal(vim.fn.readfile(program.file), program.lines)
T.equal(vim.system({ 'ellkit', 'fmt', '--check', program.file }):wait().code, 0)

-- A command typed at the finished run reaches neither the program nor the source, and replaces the window.
if program.prompt then
  runs(program.wrong)
end
P.presses('q')
P.sees_no('Ended with')

P.types(program.cause .. 'Gcc' .. program.mended)
P.presses('Esc')
runs(program.right)
T.equal(vim.fn.readfile(program.file), program.mended_lines)
P.quits()
