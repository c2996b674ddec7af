package dev.inlay.gateway.console;

import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;

/** Books, with authors that are cached and batched, and prices that need a key and are fetched one by one. */
final class Library {
    static final String HEADER_SECRET = "header-s3cret";
    static final String QUERY_SECRET = "query-s3cret";
    static final String FILE = """
            services:
              shelf: {url: "${SHELF}"}
              people: {url: "${PEOPLE}", forward-query: [session]}
              till:
                url: ${TILL}
                retries: 0
                breaker: {failures: 1, reset: 1h}
                headers: {X-Key: header-s3cret}
                query: {key: query-s3cret}
            resources:
              books:
                service: shelf
                find: {author_id: "/books?author_id={keys}"}
                references:
                  author: {from: author_id, to: authors}
                  price: {from: price_id, to: prices}
              authors: {service: people, find: {id: "/authors?ids={keys}"}, cache: {ttl: 1h}}
              prices: {service: till, get: "/prices/{id}"}
            routes:
              - {path: /books/*, returns: books, plugins: [expand], allow: [author, price], on-error: omit}
            """;

    /** Books whose reviews are written with them. Each URL that a write or its undo uses has a secret. */
    static final String WRITES = """
            services: {shelf: {url: "${SHELF}"}, people: {url: "${PEOPLE}"}}
            resources:
              books:
                service: shelf
                get: /books/{id}
                delete: /books/{id}?pass=delete-s3cret
                includes: {reviews: {uri: /books/this/reviews, send: "/reviews?code=send-s3cret", set: book_id}}
              reviews: {service: people, get: "/reviews/{id}"}
            routes:
              - {path: /books/*, returns: books, plugins: [inclusion]}
            """;

    static final String BOOK_WITH_REVIEW = """
            {"data": {"attributes": {"title": "Tides"}},
             "included": {"reviews": [{"attributes": {}, "method": "post", "uri": "/books/this/reviews"}]}}""";

    final Mock shelf;
    final Mock people;
    final Mock till;

    Library(Rig rig) {
        shelf = rig.mock("SHELF")
                .table(
                        "/books",
                        "[{'id': 1, 'author_id': 1, 'price_id': 7}, {'id': 2, 'author_id': 2, 'price_id': 7}]");
        people = rig.mock("PEOPLE").table("/authors", "[{'id': 1, 'name': 'Ada'}, {'id': 2, 'name': 'Bo'}]");
        till = rig.mock("TILL").table("/prices", "[{'id': 7, 'cents': 950}]");
    }

    /** Makes the review of a compound write fail, and the undo of its book get this status. */
    void failWrites(int undoStatus) {
        shelf.on("POST", "/books", seen -> seen.reply(201, "{\"id\": 5}"));
        shelf.on("DELETE", "/books/*", seen -> seen.reply(undoStatus, "{}"));
        people.on("POST", "/reviews", seen -> seen.reply(422, "{}"));
    }
}
