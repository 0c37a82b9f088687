-- Drives the set-up in editors/neovim on the model of test_editors.py. Any failure ends Neovim with status 1.

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), 'never saw ' .. what)
end

local function shown(pattern)
  return function()
    return vim.api.nvim_exec('messages', true):find(pattern) ~= nil
  end
end

local ok, failure = pcall(function()
  vim.cmd('edit notes.txt')
  assert(vim.bo.filetype == 'text', 'notes were taken for a model')
  vim.cmd('edit plant.txt')
  local buffer = vim.api.nvim_get_current_buf()

  wait_for('a diagnostic', function() return #vim.diagnostic.get(buffer, { severity = 1 }) == 1 end)
  assert(vim.diagnostic.get(buffer, { severity = 1 })[1].message:find('capacty'))
  vim.cmd('%s/capacty/capacity/')
  wait_for('it clear', function() return #vim.diagnostic.get(buffer, { severity = 1 }) == 0 end)

  assert(vim.treesitter.highlighter.active[buffer], 'no tree-sitter colours')
  local captured = {}
  local query = (vim.treesitter.query.get or vim.treesitter.query.get_query)('gboml', 'highlights')
  for id, node in query:iter_captures(vim.treesitter.get_parser(buffer):parse()[1]:root(), buffer, 2, 3) do
    captured[query.captures[id]] = vim.api.nvim_buf_get_text(buffer, 2, select(2, node:start()), 2, select(2, node:end_()), {})[1]
  end
  assert(captured.keyword == '#NODE' and captured.type == 'PLANT', vim.inspect(captured))

  vim.fn.search('PLANT.power', 'e')
  vim.cmd('normal gd')
  wait_for('the definition', function() return vim.api.nvim_get_current_line():find('external: power') end)

  vim.fn.search('<=')
  vim.cmd('normal K')
  wait_for('a hover', function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local text = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false))
      if text:find('3 constraints') then return true end
    end
  end)

  vim.cmd('GbomlSolve')
  wait_for('the objective', shown('210'))
  vim.cmd('GbomlSolve 2')
  wait_for('the objective of a trial', shown('170'))
end)
if not ok then
  io.stderr:write(failure, '\n')
end
vim.cmd(ok and 'qall!' or 'cquit 1')
