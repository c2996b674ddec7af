package dev.inlay.gateway.lists;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Reads lists of random services through a lookup and through {@code select}. {@code -Dseed=N} tries other ones. */
class RandomListsTest {
    private static final long SEED = Long.getLong("seed", 12);
    private static final int SERVICES = 500;

    private enum Outcome {
        COMPLETE,
        ERROR,
        PARTIAL,
        QUIETLY_INCOMPLETE
    }

    @RegisterExtension
    final Rig rig = new Rig();

    private final Map<Outcome, Integer> outcomes = new EnumMap<>(Outcome.class);

    @Test
    void whereverAServiceGivesASignTheResponseIsCompleteOrSaysThatItIsNot() {
        Random random = new Random(SEED);
        List<RandomList> lists =
                Stream.generate(() -> new RandomList(random)).limit(SERVICES).toList();
        Mock mock = rig.mock("MOCK").json("/parents", "[{'id':1}]").on("GET", "/lists/*", seen -> {
            RandomList list = lists.get(Integer.parseInt(seen.path().substring("/lists/".length())));
            synchronized (list) {
                list.answer(seen);
            }
        });
        Client client = rig.serve(file(lists));
        for (int i = 0; i < lists.size(); i++) {
            judge(lists.get(i), client.get((i % 2 == 0 ? "" : "/omit") + "/parents?expand=list" + i), "/0/list" + i);
            judge(lists.get(i), client.get("/lists/" + i + "?select=id&order=id"), "/rows");
            mock.forget();
        }
        // Each outcome occurs, so the services do lose rows, and the signs are what reveal it.
        assertThat(outcomes).containsOnlyKeys(Outcome.values());
    }

    private void judge(RandomList list, Response response, String rowsAt) {
        synchronized (list) {
            List<String> ids = response.json().at(rowsAt).findValuesAsText("id");
            Outcome outcome = outcome(response, list.isComplete(ids));
            outcomes.merge(outcome, 1, Integer::sum);
            String what = "seed " + SEED + ": " + list + " gave " + response.text();
            assertThat(list.requests).as(what).doesNotHaveDuplicates();
            assertThat(ids).as(what).doesNotHaveDuplicates();
            if (list.count != RandomList.Count.NONE || list.sentError) {
                assertThat(outcome).as(what).isNotEqualTo(Outcome.QUIETLY_INCOMPLETE);
            }
            if (list.mustBeComplete()) {
                assertThat(outcome).as(what).isEqualTo(Outcome.COMPLETE);
            }
            list.reset();
        }
    }

    private static Outcome outcome(Response response, boolean hasAllRows) {
        // A route's own error goes back as the service sent it.
        if (response.status() >= 500 || !response.json().path("ok").asBoolean(true)) {
            return Outcome.ERROR;
        }
        if (response.expect(200).header("Inlay-Partial") != null) {
            return Outcome.PARTIAL;
        }
        return hasAllRows ? Outcome.COMPLETE : Outcome.QUIETLY_INCOMPLETE;
    }

    private static String file(List<RandomList> lists) {
        StringBuilder resources = new StringBuilder();
        StringBuilder routes = new StringBuilder();
        for (int i = 0; i < lists.size(); i++) {
            resources.append("""
                      list%d: {service: mock, %s, find: {parent: "/lists/%1$d?of={key}"},
                        references: {up: {from: parent, to: parents}}}
                    """.formatted(i, lists.get(i).envelope()));
            routes.append("  - {path: /lists/%d, returns: list%1$d, plugins: [select]}\n".formatted(i));
        }
        return """
                services:
                  mock: {url: "${MOCK}", retries: 0, breaker: {failures: 100000}}
                resources:
                  parents: {service: mock, get: "/parents/{id}"}
                %sroutes:
                  - {path: /parents, returns: parents, plugins: [expand]}
                  - {path: /omit/parents, strip-prefix: /omit, returns: parents, plugins: [expand], on-error: omit}
                %s""".formatted(resources, routes);
    }
}
