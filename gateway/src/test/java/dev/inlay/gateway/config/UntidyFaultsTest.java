package dev.inlay.gateway.config;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The keys for untidy services are refused where they would do nothing, or the wrong thing. */
class UntidyFaultsTest {
    @TempDir
    Path folder;

    @Test
    void aMisusedEnvelopeKeyIsNamedAtItsLine() {
        new Loaded(folder).hasMarkedFaults("""
                services:
                  a: {url: "http://s", error: {}}  # ! 'error' is an empty map
                  b: {url: "http://s", error: .}  # ! 'error' is the whole body
                  c: {url: "http://s", total: {exact: false}}  # ! 'total' needs just one of
                  d: {url: "http://s", total: {header: "X Count"}}  # ! expected a header's name
                  e: {url: "http://s", next: {header: X-Next}}  # ! 'next' needs 'param'
                  f: {url: "http://s", next: {while: more}}  # ! 'next' needs just one of
                  g: {url: "http://s", next: {url: link, in: body}}  # ! a 'next' with 'url' has none
                  h: {url: "http://s", next: {page: p, when: {rel: next}}}  # ! unknown key 'when'
                  s: {url: "http://s", next: {page: p, in: body}}
                resources:
                  gets:
                    service: s
                    next: {offset: o, in: body}  # ! 'in: body' goes with a lookup that has 'method: POST'
                  posts:
                    service: s
                    find:
                      a: {url: /x, method: POST, body: "{keys}"}  # ! the 'body' of 'a' must be a map
                      b: "/x?b={keys}"
                routes:
                  - {path: /x, service: s, next: {page: p, in: body}}  # ! 'in: body' goes with a lookup
                """);
    }

    @Test
    void aMisusedKeyOfALookupOrAReferenceIsNamedAtItsLine() {
        new Loaded(folder).hasMarkedFaults("""
                services:
                  s: {url: "http://s", compose: never}  # ! expected auto or always
                resources:
                  tags:
                    service: s
                    get: {url: "/x/{id}", on-404: empty}  # ! 'on-404' goes with a batch
                    find:
                      a: {url: "/x{?a*}", join: "|"}  # ! 'join' stands between the keys of {keys}
                      b: {url: "/x?b={keys}", join: ""}  # ! the keys would run together
                      c: {url: "/x?c={key}", each: "({key})"}  # ! 'each' wraps the keys of {keys}
                      d: {url: "/x?d={keys}", each: "({keys})"}  # ! 'each' needs {key}
                      e: {url: "/x?e={key}", slashes: true}  # ! 'slashes' goes with a key in the path
                  posts:
                    service: s
                    ignore-case: true  # ! it has neither
                    references:
                      a: {from: a, to: tags, split: ","}  # ! goes with 'many: true'
                      b: {from: b, to: tags, many: true, split: ""}  # ! the text between two keys
                      c: {from: c, to: tags, none: []}  # ! 'none' is an empty list
                routes: []
                """);
    }
}
