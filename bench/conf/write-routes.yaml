# The gateway's file for the compound write, and for the same write as four plain requests.
listen: 127.0.0.1:@PORT@
admin: 127.0.0.1:@ADMIN@
journal: @JOURNAL@
services:
  crm: {url: "http://127.0.0.1:@BACKEND@", timeout: 30s}
resources:
  accounts:
    service: crm
    get: /accounts/{id}
    includes:
      notes: {uri: /accounts/this/notes, send: /notes, set: account_id}
  notes: {service: crm, type: Note, get: "/notes/{id}"}
routes:
  - {path: /compound/accounts, strip-prefix: /compound, returns: accounts, plugins: [inclusion]}
  - {path: /*, service: crm}
