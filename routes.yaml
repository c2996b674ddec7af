# yaml-language-server: $schema=routes.schema.json
# The demo's file, and one to copy from. docs/configuration.md has every key.
# ${NAME:default} reads the environment. While `inlay demo` runs, edits apply at once.

listen: ${INLAY_LISTEN:127.0.0.1:8080}
admin: ${INLAY_ADMIN:127.0.0.1:9080}
journal: ${INLAY_JOURNAL:inlay-journal.db}    # where inclusion notes its steps; postgresql://... for a fleet
admin-token: ${INLAY_ADMIN_TOKEN:}        # empty: none, which is for loopback only
cache: {redis: "${INLAY_REDIS:}"}         # empty: none; a fleet shares one

# Where the services are, and what their answers look like.
services:
  crm:                                    # takes many ids in one call
    url: ${CRM_URL:http://127.0.0.1:7001}
    items: results                        # a list's rows are under "results"
  bank:                                   # pages, with a URL under "next"
    url: ${BANK_URL:http://127.0.0.1:7002}
    items: results
    total: count
  market:                                 # slow, and takes one id a call
    url: ${MARKET_URL:http://127.0.0.1:7003}
    timeout: 2s
    max-in-flight: 8
  catalog:                                # answers with bare arrays
    url: ${CATALOG_URL:http://127.0.0.1:7004}
    openapi: demo/catalog.openapi.yaml    # its own document, which only `inlay openapi` reads
  people:
    url: ${PEOPLE_URL:http://127.0.0.1:7005}
    openapi: demo/people.openapi.yaml
  policy:
    url: ${POLICY_URL:http://127.0.0.1:7006}
    items: data
    total: count
  desk:                                   # cannot batch
    url: ${DESK_URL:http://127.0.0.1:7007}

# What can be embedded, and how to fetch it.
resources:
  users:
    service: crm
    id-pattern: '^U[0-9A-HJKMNP-TV-Z]{26}$'   # such a string is a user, in whatever field
    get: /users/{id}
    find:
      id: /users?ids={keys}                   # {keys} makes it a batch
    cache: {ttl: 30s}                         # for each caller apart
    hide: [email]                             # cut wherever a user is embedded
  groups:
    service: crm
    id-pattern: '^G[0-9A-HJKMNP-TV-Z]{26}$'
    find:
      id: /groups?ids={keys}
  quotes:
    service: market
    get: /quotes/{id}
    cache: {ttl: 10s, scope: shared, stale-if-error: 5m}
  portfolios:
    service: bank
    references:                               # for IDs that no pattern tells apart
      quote: {from: benchmark, to: quotes}

  films:
    service: catalog
    find:
      id: /films?ids={keys}
      director_id: /films?director_id={keys}  # so a director has films, too
    references:
      director: {from: director_id, to: directors}
  directors:
    service: people
    find:
      id: /directors?ids={keys}
    cache: {ttl: 30s}
  actors:
    service: people
    find:
      id: /actors?ids={keys}
  roles:                                      # its id is two references, so films have actors
    service: catalog
    id: [film_id, actor_id]
    find:
      film_id: /roles?film_id={keys}
      actor_id: /roles?actor_id={keys}
    references:
      film: {from: film_id, to: films}
      actor: {from: actor_id, to: actors}

  accounts:
    service: policy
    type: Account
    get: /accounts/{id}
    references:
      holder: {from: holder_id, to: contacts}
    includes:                                 # what may be written with an account, as a unit
      contacts: {uri: /accounts/this/contacts, send: /contacts, set: account_id}
      notes: {uri: /accounts/this/notes, send: /notes, set: account_id}
  contacts:
    service: policy
    type: Contact
    get: /contacts/{id}
    find:
      id: /contacts?ids={keys}
      account_id: /contacts?account_id={keys}
    references:
      account: {from: account_id, to: accounts}
  notes:
    service: desk
    type: Note
    get: /notes/{id}
    find:
      account_id: /notes?account_id={key}     # {key} makes it one call a key
    references:
      account: {from: account_id, to: accounts}

# Which requests go where, and what they may ask for. The first route that matches serves.
routes:
  - path: /portfolios/*
    returns: portfolios
    plugins: [embed]
  - path: /users/*
    returns: users                            # so a write here drops users from the cache
    plugins: [embed]
  - path: /films/*
    returns: films
    plugins: [select, expand]
  - path: /directors/*
    returns: directors
    plugins: [select, expand]
  - path: /accounts/*
    returns: accounts
    plugins: [include, inclusion]
    allow: [holder, contacts, notes]          # nothing else can be asked for
    on-error: omit                            # a failed lookup is left out, and reported in Inlay-Partial
