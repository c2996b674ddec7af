# The gateway's file for the workloads that only read.
listen: 127.0.0.1:@PORT@
admin: 127.0.0.1:@ADMIN@
services:
  backend: {url: "http://127.0.0.1:@BACKEND@", items: results}
resources:
  users:
    service: backend
    id-pattern: '^U[0-9A-HJKMNP-TV-Z]{26}$'
    find: {id: "/users?ids={keys}"}
    cache: @CACHE@
  films:
    service: backend
    references: {director: {from: director_id, to: directors}}
  directors:
    service: backend
    find: {id: "/directors?ids={keys}"}
    references: {studio: {from: studio_id, to: studios}}
    cache: @CACHE@
  studios:
    service: backend
    find: {id: "/studios?ids={keys}"}
    references: {country: {from: country_id, to: countries}}
    cache: @CACHE@
  countries:
    service: backend
    find: {id: "/countries?ids={keys}"}
    cache: @CACHE@
routes:
  - {path: /portfolios, service: backend, plugins: [embed]}
  - {path: /films, returns: films, plugins: [select]}
  - {path: /*, service: backend}
