std = "luajit"
max_line_length = 160

-- nginx runs these.
files["**/peers/*.lua"] = { std = "ngx_lua" }
files["**/versions.lua"] = { std = "ngx_lua" }

-- wrk runs these, and calls the functions that they define.
files["**/post.lua"] = { globals = { "wrk", "init", "request" } }
files["**/report.lua"] = { globals = { "done" } }
