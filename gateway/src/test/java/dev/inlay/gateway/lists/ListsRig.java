package dev.inlay.gateway.lists;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Parents come from one service, and their kids from an untidy one, which also serves them on a route of their own. */
abstract class ListsRig {
    @RegisterExtension
    final Rig rig = new Rig();

    final Mock front = rig.mock("FRONT").json("/parents", "[{'id':1}]");
    final Mock old = rig.mock("OLD");
    Client client;

    /** Takes further keys for the service, for the resource {@code kids}, and for the parents' reference to a kid. */
    void serve(String service, String kids, String reference) {
        client = rig.serve(file(service, kids, reference));
    }

    void serve(String kids) {
        serve("", kids, "");
    }

    static String file(String service, String kids, String reference) {
        return """
                limits: {max-calls: 20}
                services:
                  front: {url: "${FRONT}"}
                  old: {<<: {url: "${OLD}", retries: 0, breaker: {failures: 1000}}, %s}
                resources:
                  parents:
                    service: front
                    get: /parents/{id}
                    references: {ref: {<<: {from: ref_id, to: kids, inverse: holders}, %s}}
                    find: {ref_id: "/parents?ref={keys}"}
                  kids:
                    <<:
                      - {%s}
                      - service: old
                        items: rows
                        find: {id: "/kids?ids={keys}", parent: "/kids?of={key}"}
                        references: {up: {from: parent, to: parents}}
                routes:
                  - {path: /parents, returns: parents, plugins: [expand, embed], allow: ["*"]}
                  - {path: /omit/parents, strip-prefix: /omit, returns: parents, plugins: [expand], on-error: omit}
                  - {path: /kids/*, returns: kids, plugins: [expand, select]}
                """.formatted(service, reference, kids);
    }

    /** The kids {@code from} to {@code to} of the parent 1, as a JSON array. */
    static String kids(int from, int to) {
        return IntStream.rangeClosed(from, to)
                .mapToObj(id -> "{'id':" + id + ",'parent':1}")
                .toList()
                .toString();
    }

    /** A page of at most two of five kids, after {@code skipped} of them, with further members. */
    static String page(int skipped, String more) {
        return "{'rows':" + kids(skipped + 1, Math.min(skipped + 2, 5)) + (more.isEmpty() ? "" : "," + more) + "}";
    }

    static int number(Seen seen, String parameter, int fallback) {
        return seen.param(parameter) == null ? fallback : Integer.parseInt(seen.param(parameter));
    }

    void answer(Function<Seen, String> body, String... headers) {
        old.on("*", "/kids/*", seen -> seen.reply(200, body.apply(seen).replace('\'', '"'), headers));
    }

    void assertKids(int count, int calls) {
        old.forget();
        client.get("/parents?expand=kids").expect(200, "[{'id':1,'kids':" + kids(1, count) + "}]");
        assertThat(old.calls()).hasSize(calls);
    }

    /** The lookup fails on a strict route with these words, and is marked on a lenient one. */
    void assertFails(String... words) {
        assertThat(client.get("/omit/parents?expand=kids").expect(200).header("Inlay-Partial"))
                .isEqualTo("kids=502");
        old.forget();
        assertThat(client.get("/parents?expand=kids").expect(502).text()).contains(words);
    }

    /** Asks for one parent for each of these JSON values, which it holds as its {@code ref_id}. */
    Response holding(String query, String... keys) {
        old.forget();
        front.json(
                "/parents",
                List.of(keys).stream()
                        .map(key -> "{'ref_id':" + key + "}")
                        .toList()
                        .toString());
        return client.get("/parents?" + query);
    }
}
