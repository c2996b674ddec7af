# The gateway's file for the hit rate. The backend's portfolio n belongs to user n.
listen: 127.0.0.1:@PORT@
admin: 127.0.0.1:@ADMIN@
services:
  backend: {url: "http://127.0.0.1:@BACKEND@", items: results}
resources:
  users:
    service: backend
    id-pattern: '^U[0-9A-HJKMNP-TV-Z]{26}$'
    get: /users/{id}
    find: {id: "/scale/2000/users?ids={keys}"}
    cache: {ttl: 1h, on-write: @ON_WRITE@}
routes:
  - {path: /scale/2000/portfolios, service: backend, plugins: [embed]}
  - {path: /users/*, returns: users}
