-- A modeller's first session in real Neovim, on the case in case.json. Any failure ends Neovim with status 1.

local case = vim.fn.json_decode(vim.fn.readfile('case.json'))

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), 'never saw ' .. what)
end

local function go_to(text, steps)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search('\\V' .. text) > 0, text)
  local cursor = vim.api.nvim_win_get_cursor(0)
  vim.api.nvim_win_set_cursor(0, { cursor[1], cursor[2] + (steps or 0) })
  return cursor[1] - 1, cursor[2]
end

local function replace(old, new)
  old, new = vim.trim(old), vim.trim(new)
  local line, column = go_to(old)
  vim.cmd('let &undolevels = &undolevels') -- Starts a new step of undo.
  vim.api.nvim_buf_set_text(0, line, column, line, column + #old, { new })
end

local function errors()
  return vim.diagnostic.get(0, { severity = 1 })
end

local function solve(objective)
  vim.cmd('messages clear | GbomlSolve 168')
  wait_for('the objective ' .. objective, function()
    local shown = tonumber(vim.api.nvim_exec('messages', true):match('objective ([%d.]+)'))
    return shown and math.abs(shown / objective - 1) < 1e-6
  end)
end

local ok, failure = pcall(function()
  vim.cmd('edit ' .. vim.fn.fnameescape(case.path) .. ' | set noreadonly')
  wait_for('the server', function() return next(vim.lsp.buf_get_clients(0)) and vim.lsp.buf.server_ready() end)

  local node, variable = case.reference[1], case.reference[2]
  for steps, line in pairs({ [0] = '#NODE ' .. node, [#node + 1] = 'external: ' .. variable }) do
    go_to(node .. '.' .. variable .. '[t]', steps)
    vim.cmd('normal gd')
    wait_for(line, function() return vim.api.nvim_get_current_line():find(line, 1, true) end)
  end
  assert(#errors() == 0, 'the model opened with errors')

  for _, fault in ipairs(case.faults) do
    replace(fault[1], fault[2])
    wait_for('an error for ' .. fault[2], function() return #errors() == 1 end)
    local found = errors()[1]
    assert(vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})[1] == fault[4])
    vim.cmd('silent undo')
    wait_for('it clear', function() return #errors() == 0 end)
  end

  solve(case.objectives[1])
  replace(case.cost[1], case.cost[2])
  solve(case.objectives[2])

  go_to(case.storage[1]:gsub('@', ''), case.storage[1]:find('@') - 1)
  vim.cmd('normal K')
  wait_for('a hover', function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local first = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, 1, false)[1]
      if vim.startswith(first, case.storage[2]) then return true end
    end
  end)
end)
if not ok then
  io.stderr:write(failure, '\n')
end
vim.cmd(ok and 'qall!' or 'cquit 1')
