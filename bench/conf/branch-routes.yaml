# The gateway's file for two branches. An order's buyer takes 200 ms and then its town 20; its product takes 20 and then its maker 200.
listen: 127.0.0.1:@PORT@
admin: 127.0.0.1:@ADMIN@
services:
  backend: {url: "http://127.0.0.1:@BACKEND@", items: results}
  slow: {url: "http://127.0.0.1:@SLOW@", items: results}
  slower: {url: "http://127.0.0.1:@SLOWER@", items: results}
resources:
  orders:
    service: backend
    references:
      buyer: {from: buyer_id, to: buyers}
      product: {from: product_id, to: products}
  buyers:
    service: slower
    find: {id: "/buyers?ids={keys}"}
    references: {town: {from: town_id, to: towns}}
  towns:
    service: slow
    find: {id: "/towns?ids={keys}"}
  products:
    service: slow
    find: {id: "/products?ids={keys}"}
    references: {maker: {from: maker_id, to: makers}}
  makers:
    service: slower
    find: {id: "/makers?ids={keys}"}
routes:
  - {path: /orders, returns: orders, plugins: [select]}
