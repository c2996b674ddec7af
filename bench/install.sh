# Installs what the Python harness needs, where it is missing. Sourced, with $root set to the checkout.
# shellcheck shell=bash

# shellcheck source=scripts/install.sh
. "${root:?}/scripts/install.sh"

debian python3 python3
debian wrk wrk
debian nginx nginx-light
[ -e /usr/lib/nginx/modules/ngx_http_lua_module.so ] || debian "nginx's Lua module" libnginx-mod-http-lua
compgen -G '/usr/lib/*/lua/5.1/cjson.so' >/dev/null || debian "Lua's cjson" lua-cjson
debian zstd zstd
