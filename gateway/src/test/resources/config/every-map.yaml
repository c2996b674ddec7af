# One of each kind of map that routes.yaml has. SchemaTest asks the loader for the keys of each.
tls: {cert: cert.pem, key: key.pem}
cache: {}
limits: {}
cors: {origins: [https://app.test]}
caller:
  jwt: {jwks: "http://127.0.0.1:7009/jwks", issuer: "https://login.test", audience: shop}
services:
  shop:
    url: https://shop.test
    breaker: {}
    tls: {ca: cert.pem}
    auth: {oauth2: {token-url: "https://login.test/token", client-id: inlay, client-secret: secret}}
resources:
  customers:
    service: shop
    get: {url: "/customers/{id}"}
    next: {cursor: after, param: from}
    cache: {ttl: 1s}
    links:
      invoices: {to: orders, url: "/customers/{id}/invoices", next: {url: link.url}, total: {path: count}}
    includes:
      orders: {uri: /orders}
  orders:
    service: shop
    next: {page: page}
    find:
      customer_id: {url: "/orders?customer={keys}"}
    references:
      customer: {from: customer_id, to: customers}
routes:
  - path: /customers/*
    returns: customers
    plugins: {embed: {}, include: {}, expand: {}, select: {}, inclusion: {}}
