package dev.inlay.gateway.select;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Two customers and twenty orders, which alternate between them. The orders come five at a time, by offset. */
abstract class Shop {
    @RegisterExtension
    final Rig rig = new Rig();

    final Mock service = rig.mock("URL")
            .table("/customers", "[{'id':1,'city':'Ghent'},{'id':2,'city':null}]")
            .on("GET", "/orders", seen -> seen.reply(200, page(seen)));

    final Client client = rig.serve("""
            services:
              s: {url: "${URL}", items: data, total: count, retries: 0, timeout: 1m}
              own: {url: "${URL}", timeout: 1m, headers: {X-Key: secret}}
            resources:
              customers: {service: s, find: {id: "/customers?ids={keys}"}}
              orders:
                service: s
                next: {offset: skip}
                find: {customer_id: "/orders?customer_id={keys}"}
                references: {customer: {from: customer_id, to: customers}}
              kept:
                service: s
                next: {offset: skip}
                cache: {ttl: 1h}
                find: {customer_id: {url: "/orders?customer_id={keys}", count: "/orders?customer_id={key}&size=1"}}
                references: {buyer: {from: customer_id, to: customers}}
              notes:
                service: own
                get: "/notes/{id}/?key=secret"
                includes: {tags: {at: tags, send: /tags, set: note_id}}
              tags: {service: s, get: "/tags/{id}"}
            routes:
              - {path: /customers/*, returns: customers, plugins: [select]}
              - {path: /lenient/*, strip-prefix: /lenient, returns: customers, plugins: [select], on-error: omit}
              - {path: /orders/*, returns: orders, plugins: [select]}
              - {path: /kept/*, strip-prefix: /kept, returns: kept, plugins: [select]}
              - {path: /bare/*, strip-prefix: /bare, returns: orders, plugins: {select: {unwrap: true}}}
              - {path: /notes/*, returns: notes, plugins: {select: {unwrap: true, row-writes: true}}}
              - {path: /forms/*, strip-prefix: /forms, returns: notes, plugins: {inclusion: ~, select: {row-writes: true}}}
              - {path: /trusting/*, strip-prefix: /trusting, returns: notes, plugins: {select: {write-filters: true}}}
            """);

    static String page(Seen seen) {
        List<String> rows = IntStream.rangeClosed(1, 20)
                .filter(id -> seen.param("customer_id") == null
                        || seen.keys("customer_id").contains("" + (2 - id % 2)))
                .mapToObj(id -> "{\"id\":" + id + ",\"customer_id\":" + (2 - id % 2) + "}")
                .toList();
        return "{\"count\":" + rows.size() + ",\"data\":"
                + rows.stream()
                        .skip(Integer.parseInt(requireNonNullElse(seen.param("skip"), "0")))
                        .limit(Integer.parseInt(requireNonNullElse(seen.param("size"), "5")))
                        .toList()
                + "}";
    }

    /** Returns the calls since the last time. */
    List<String> takeCalls() {
        List<String> lines = service.lines();
        service.forget();
        return lines;
    }
}
