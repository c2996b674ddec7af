# A service with three replicas, and each of its settings at its default.
listen: 127.0.0.1:0
admin: 127.0.0.1:0
limits: {max-body: 8MB}
services:
  bank: {url: "${SERVICES}", items: results}
  crm: {url: ["${REPLICA_0}", "${REPLICA_1}", "${REPLICA_2}"]}
resources:
  users: {service: crm, id-pattern: 'U\d+', find: {id: "/users?ids={keys}"}}
  notes: {service: crm, id-pattern: 'N\d+', get: "/notes/{id}"}
routes:
  - {path: /rows, service: bank, plugins: [embed]}
  - {path: /notes/*, returns: notes}
