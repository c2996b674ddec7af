# The file of the connections scenario. Its limits are the defaults.
listen: 127.0.0.1:0
admin: 127.0.0.1:0
services:
  main: {url: "${SERVICES}", items: results, timeout: 60s}
  flood: {url: "${FLOOD}", timeout: 60s}
resources:
  users: {service: main, id-pattern: 'U\d+', find: {id: "/users?ids={keys}"}}
routes:
  - {path: /rows, service: main, plugins: [embed]}
  - {path: /flood, service: flood}
