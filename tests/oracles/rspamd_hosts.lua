-- For `rspamadm lua`: prints the link hosts that Rspamd finds in each file that $MESSAGES lists.
local rspamd_task = require 'rspamd_task'
local rspamd_url = require 'rspamd_url'

rspamd_url.init(os.getenv('SUFFIXES'))

for path in io.lines(os.getenv('MESSAGES')) do
  local loaded, task = rspamd_task.load_from_file(path, rspamd_config)
  assert(loaded and task:process_message(), path .. ' could not be read')
  local hosts = {}
  for _, url in ipairs(task:get_urls(true, true) or {}) do
    hosts[#hosts + 1] = url:get_host()
  end
  io.write(path, '\t', table.concat(hosts, ' '), '\n')
  task:destroy()
end
