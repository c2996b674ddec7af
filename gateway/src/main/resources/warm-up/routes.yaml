# What the warm-up's own gateway serves. The warm-up sets the variables, and never reads the process's environment.
listen: 127.0.0.1:0
limits: {max-body: 256KB, max-connections: 32, deadline: 1m}
cache: {max-size: 4MB}
services:
  sample: {url: "${SAMPLE_URL}", items: results, timeout: 1m}
resources:
  users:
    service: sample
    id-pattern: '^U[0-9A-HJKMNP-TV-Z]{26}$'
    find: {id: "/users?ids={keys}"}
    cache: {ttl: 1h}
  teams:
    service: sample
    find: {id: "/teams?ids={keys}"}
    references: {lead: {from: lead_id, to: users}}
    cache: {ttl: 1h}
  uncached-users:
    service: sample
    find: {id: "/users?ids={keys}"}
  orders:
    service: sample
    references:
      owner: {from: owner_id, to: users}
      team: {from: team_id, to: teams}
  uncached-orders:
    service: sample
    references: {owner: {from: owner_id, to: uncached-users}}
routes:
  - {path: /embed, service: sample, plugins: [embed]}
  - {path: /embed/uncached, returns: uncached-orders, plugins: [embed]}
  - {path: /select, returns: orders, plugins: [select]}
  - {path: /select/uncached, returns: uncached-orders, plugins: [select]}
  - {path: /expand/*, returns: orders, plugins: [expand]}
  - {path: "/include/{id}", returns: orders, plugins: [include]}
  - {path: /*, service: sample}
