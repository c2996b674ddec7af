# The gateway's file under load. Its limits are the defaults.
listen: 127.0.0.1:0
admin: 127.0.0.1:0
cache: {max-size: 8MB}
x-service: &service {url: "${SERVICES}", items: results, timeout: 10s}
services:
  main: *service
  slow: *service
  flaky: {<<: *service, timeout: 500ms, breaker: {failures: 5, reset: 1s}}
resources:
  users: {service: main, id-pattern: 'U\d+', find: {id: "/users?ids={keys}"}, cache: {ttl: 1h}}
  slow: {service: slow, id-pattern: 'S\d+', find: {id: "/slow?ids={keys}"}}
  quotes: {service: flaky, id-pattern: 'Q\d+', find: {id: "/quotes?ids={keys}"}}
  rows: {service: main, references: {owner: {from: owner_id, to: users}}}
  notes: {service: main, get: "/notes/{id}"}
  accounts:
    service: main
    get: /accounts/{id}
    includes: {notes: {uri: /accounts/this/notes, send: /notes, set: account_id}}
routes:
  - {path: /rows, returns: rows, plugins: [embed, include, expand, select]}
  - {path: /any/*, strip-prefix: /any, service: main, plugins: [embed]}
  - {path: /users/*, returns: users}
  - {path: /accounts, returns: accounts, plugins: [inclusion]}
