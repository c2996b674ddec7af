package dev.inlay.internal.resolve;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.http.Freshness;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;

/**
 * Resources that refer to one another at random, with their rows and random plans over them. The fields {@code a_id},
 * {@code b_id} and {@code in.c_id} are declared references, and {@code any} holds the ID of any resource.
 */
final class RandomGraph {
    private static final int RESOURCES = 6;
    private static final int ROWS = 5;

    final Catalog catalog;
    final Access access;
    private final Random random;
    private final Map<String, List<Json>> tables = new HashMap<>();

    RandomGraph(Random random, Path folder) throws IOException {
        this.random = random;
        StringBuilder yaml = new StringBuilder("""
                services: {api: {url: "http://127.0.0.1:1"}}
                routes: [{path: /r0, returns: r0}]
                resources:
                  pairs:
                    service: api
                    id: [a_id, b_id]
                    find: {a_id: "/pairs?a={keys}", b_id: "/pairs?b={keys}"}
                    references: {a: {from: a_id, to: r0}, b: {from: b_id, to: r1}}
                """);
        fill("pairs", 0, 1, 0);
        for (int i = 0; i < RESOURCES; i++) {
            int[] to = random.ints(3, 0, RESOURCES).toArray();
            yaml.append("""
                      NAME:
                        service: api
                        find: {id: "/NAME?ids={keys}", a_id: "/NAME?a={keys}"}
                        references: {a: {from: a_id, to: r%d}, b: {from: b_id, to: r%d}, c: {from: in.c_id, to: r%d}}
                    """.formatted(to[0], to[1], to[2])
                    .concat(random.nextBoolean() ? "    get: /NAME/{id}\n" : "")
                    .concat(i < 2 ? "    id-pattern: NAME-.+\n" : "")
                    .replace("NAME", "r" + i));
            fill("r" + i, to[0], to[1], to[2]);
        }
        Configuration configuration = Configuration.read(
                Files.writeString(folder.resolve("routes.yaml"), yaml), Map.of(), new PluginRegistry(List.of()));
        catalog = configuration.catalog();
        access = configuration.routes().get(0).access();
    }

    private void fill(String name, int a, int b, int c) {
        List<Json> rows = new ArrayList<>();
        for (int i = 0; i < ROWS; i++) {
            String nested = "{'c_id':%s,'any':%s}".formatted(id(c), id(random.nextInt(2)));
            rows.add(Json.parse("{'id':'%s-%d','a_id':%s,'b_id':%s,'in':%s,'any':%s}"
                    .formatted(name, i, id(a), id(b), nested, random.nextInt(4) == 0 ? nested : id(random.nextInt(2)))
                    .replace('\'', '"')));
        }
        tables.put(name, rows);
    }

    /** An ID that is sometimes null, and sometimes names no row. */
    private String id(int resource) {
        int kind = random.nextInt(25);
        return kind < 2 ? "null" : "'r" + resource + "-" + (kind == 2 ? ROWS : random.nextInt(ROWS)) + "'";
    }

    List<Json> topRows() {
        return tables.get("r0").subList(0, 3);
    }

    /** What the service has for a key. The same few keys always fail, and batches leave out the last row. */
    LookupResult result(Lookup lookup, Key key) {
        if (Math.floorMod((lookup.url() + key.text()).hashCode(), 61) == 0) {
            return LookupResult.failed(new Problem(502, "The service is down"));
        }
        boolean hidesLast =
                lookup.batch() && catalog.resource(lookup.resource()).get() != null;
        List<Json> rows = tables.get(lookup.resource()).stream()
                .limit(hidesLast ? ROWS - 1 : ROWS)
                .filter(row -> key.equals(Key.of(row, lookup.fields())))
                .toList();
        MultiMap headers = MultiMap.caseInsensitiveMultiMap()
                .add(
                        "Cache-Control",
                        "max-age=" + (100 + Math.floorMod(key.text().hashCode(), 50)))
                .add("Vary", "x-" + lookup.resource());
        return LookupResult.of(rows, Freshness.of(headers, 0));
    }

    /** A plan of dotted names, as {@code embed} and {@code expand} make. */
    Plan fields(Plan.Naming naming) {
        List<String> parts = List.of("a_id", "a_id", "b_id", "b_id", "in.c_id", "in.any", "any");
        List<String> names = new ArrayList<>();
        for (int count = 2 + random.nextInt(3); count > 0; count--) {
            names.add(String.join(
                    ".",
                    random.ints(1 + random.nextInt(4), 0, parts.size())
                            .mapToObj(parts::get)
                            .toList()));
        }
        return Plan.ofFields(names, naming, catalog.limits());
    }

    /** A plan of relationships, as {@code select} makes. */
    Plan follows(Access from, int depth, Predicate<Relation> usable) {
        List<Relation> relations =
                new ArrayList<>(from.relations().stream().filter(usable).toList());
        Collections.shuffle(relations, random);
        List<Plan.Step> steps = new ArrayList<>();
        int count = depth == 0 ? 0 : random.nextInt(3) + (from == access ? 1 : 0);
        for (Relation relation : relations.subList(0, Math.min(count, relations.size()))) {
            steps.add(new Plan.Follow(
                    relation,
                    follows(from.through(relation), depth - 1, usable),
                    random.nextInt(4) == 0 ? Plan.Extent.first(1) : Plan.Extent.ALL));
        }
        return new Plan(steps);
    }
}
