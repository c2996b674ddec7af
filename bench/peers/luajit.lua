-- The fastest glue that we know: one nginx endpoint that embeds each portfolio's owner. It parses the list only to find
-- the owners, sends the list's own bytes on, and keeps each caller's owners as encoded JSON.
local cjson = require("cjson")
local lrucache = require("resty.lrucache")

local TTL_SECONDS = 3600

-- For each Authorization header, a table from an owner's id to its member of `_embedded`.
local callers = assert(lrucache.new(1000))

---@param target string
---@return string
local function get(target)
  local response = ngx.location.capture("/backend" .. target)
  if response.status ~= ngx.HTTP_OK or response.truncated then
    ngx.exit(ngx.HTTP_BAD_GATEWAY)
  end
  return response.body
end

---@param list string
---@return string[]
local function owner_ids(list)
  local ids, seen = {}, {}
  for _, portfolio in ipairs(cjson.decode(list).results) do
    local id = portfolio.owner_id
    if not seen[id] then
      seen[id] = true
      ids[#ids + 1] = id
    end
  end
  return ids
end

---@param ids string[]
---@return table[]
local function find_users(ids)
  local escaped = {}
  for i, id in ipairs(ids) do
    escaped[i] = ngx.escape_uri(id)
  end
  return cjson.decode(get("/users?ids=" .. table.concat(escaped, ","))).results
end

---@param ids string[]
---@return string
local function fresh_owners(ids)
  local owners = {}
  for _, user in ipairs(find_users(ids)) do
    owners[user.id] = user
  end
  return cjson.encode(owners)
end

---@param ids string[]
---@return string[]
local function cached_owners(ids)
  local caller = ngx.var.http_authorization or ""
  local known = callers:get(caller)
  if not known then
    known = {}
    callers:set(caller, known, TTL_SECONDS)
  end
  local missing = {}
  for _, id in ipairs(ids) do
    if not known[id] then
      missing[#missing + 1] = id
    end
  end
  if #missing > 0 then
    for _, user in ipairs(find_users(missing)) do
      known[user.id] = cjson.encode(user.id) .. ":" .. cjson.encode(user)
    end
  end
  local members = {}
  for _, id in ipairs(ids) do
    members[#members + 1] = known[id]
  end
  return { "{", table.concat(members, ","), "}" }
end

local glue = {}

---@param cache boolean
function glue.embed(cache)
  local list = get("/portfolios")
  local ids = owner_ids(list)
  local owners = cache and cached_owners(ids) or fresh_owners(ids)
  -- The backend ends the list with its closing brace.
  ngx.print(list:sub(1, -2), ',"_embedded":', owners, "}")
end

return glue
