-- GBOML in Neovim 0.7 or later. Save as ~/.config/nvim/plugin/gboml.lua.

local headings = { TIMEHORIZON = true, GLOBAL = true, NODE = true, HYPEREDGE = true, LINK = true }

local function starts_as_model(buffer)
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, 500, false)) do
    if line:match('%S') and not line:match('^%s*//') then
      return headings[line:match('^%s*#(%w+)')]
    end
  end
end

vim.api.nvim_create_autocmd('BufWinEnter', {
  pattern = { '*.gboml', '*.txt' },
  callback = function(event)
    if vim.bo[event.buf].filetype ~= 'gboml' and (event.file:match('%.gboml$') or starts_as_model(event.buf)) then
      vim.bo[event.buf].filetype = 'gboml'
    end
  end,
})

local client_id

vim.api.nvim_create_autocmd('FileType', {
  pattern = 'gboml',
  callback = function(event)
    local buffer = event.buf
    local config = { name = 'gbomlc', cmd = { 'gbomlc', 'lsp' }, root_dir = vim.fn.getcwd() }
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client_id = client_id and vim.lsp.get_client_by_id(client_id) and client_id or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(buffer, client_id)
    end

    vim.bo[buffer].commentstring = '// %s'
    vim.keymap.set('n', 'K', vim.lsp.buf.hover, { buffer = buffer })
    vim.keymap.set('n', 'gd', vim.lsp.buf.definition, { buffer = buffer })
    vim.keymap.set({ 'n', 'x' }, 'gra', function()
      -- Before 0.8, a selection has a function of its own.
      local selecting = vim.fn.has('nvim-0.8') == 0 and vim.fn.mode():match('[vV]')
      if selecting then
        vim.cmd('normal! \27')
        return vim.lsp.buf.range_code_action()
      end
      vim.lsp.buf.code_action()
    end, { buffer = buffer })
    vim.keymap.set('i', '<C-s>', vim.lsp.buf.signature_help, { buffer = buffer })
    vim.bo[buffer].omnifunc = 'v:lua.vim.lsp.omnifunc'
    for name, command in pairs({ GbomlSolve = 'gboml.solve', GbomlExplain = 'gboml.explain' }) do
      vim.api.nvim_buf_create_user_command(buffer, name, function(call)
        local arguments = { { uri = vim.uri_from_bufnr(buffer), horizon = tonumber(call.args) } }
        vim.lsp.buf_request(buffer, 'workspace/executeCommand', { command = command, arguments = arguments })
      end, { nargs = '?' })
    end

    -- Colours, where the parser and its queries are installed.
    pcall(function()
      vim.treesitter.highlighter.new(vim.treesitter.get_parser(buffer, 'gboml'))
    end)
  end,
})
