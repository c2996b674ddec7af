# The file of both replicas in the scenario callers-jwt.
listen: 127.0.0.1:0
admin: 127.0.0.1:0
cache: {max-size: 8MB, redis: "${REDIS}"}
caller:
  jwt: {jwks: "${JWKS}", issuer: "https://login.test", audience: shop}
services:
  main: {url: "${SERVICES}", items: results, timeout: 10s}
resources:
  users:
    service: main
    id-pattern: 'U\d+'
    get: /users/{id}
    find: {id: "/users?ids={keys}"}
    cache: {ttl: 1h, on-write: entity}
routes:
  - {path: /rows, service: main, plugins: [embed]}
  - {path: /users/*, returns: users}
