-- Counts through the versions of each of the backend's lists.
local versions = {}

---@type table<string, integer>
local last = {}

---@param count integer
---@return integer
function versions.next(count)
  local path = ngx.var.uri
  last[path] = ((last[path] or 0) + 1) % count
  return last[path]
end

return versions
