-- Has wrk send POST requests in rotation. Its arguments are the path and the JSON body of each.
dofile("report.lua")

---@type string[]
local requests = {}
---@type integer
local sent = 0

---@param arguments string[]
function init(arguments)
  wrk.headers["Content-Type"] = "application/json"
  for i = 1, #arguments, 2 do
    table.insert(requests, wrk.format("POST", arguments[i], nil, arguments[i + 1]))
  end
end

---@return string
function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end
