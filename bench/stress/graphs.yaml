# The file of the queries scenario: resources that refer to each other in cycles. Its limits are the defaults.
listen: 127.0.0.1:0
admin: 127.0.0.1:0
services:
  main: {url: "${SERVICES}", items: results}
  graphs: {url: "${GRAPHS}", timeout: 15s}
resources:
  users: {service: main, id-pattern: 'U\d+', find: {id: "/users?ids={keys}"}}
  people:
    service: graphs
    id-pattern: 'p\d+-\d+'
    find: {id: "/people?id={keys}", team_id: "/people?team_id={keys}"}
    hide: [secret]
    references:
      team: {from: team_id, to: teams}
      friends: {from: friend_ids, to: people, many: true}
  teams:
    service: graphs
    id-pattern: 't\d+-\d+'
    find: {id: "/teams?id={keys}"}
    cache: {ttl: 5s}
    references:
      parent: {from: parent_id, to: teams}
  clubs:
    service: graphs
    id-pattern: 'c\d+-\d+'
    find: {id: "/clubs?id={keys}", member_ids: "/clubs?member_ids={keys}"}
    cache: {ttl: 5s}
    references:
      members: {from: member_ids, to: people, many: true}
routes:
  - {path: /rows, service: main, plugins: [embed]}
  - {path: /people, returns: people, plugins: &all [embed, include, expand, select]}
  - {path: /teams, returns: teams, plugins: *all}
  - {path: /clubs, returns: clubs, plugins: *all}
