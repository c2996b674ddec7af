package dev.inlay.gateway.select;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.json.Json;
import dev.inlay.model.Query;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** For random tables and requests, the gateway's answer is SQLite's for the same joins, whatever the batches and pages. */
class SelectAgainstSqlTest {
    private static final int REQUESTS = 100;

    @RegisterExtension
    final Rig rig = new Rig();

    @ParameterizedTest
    @CsvSource({
        "1, 1, 100, false",
        "2, 100, 1, false",
        "3, 2, 3, true",
        "4, 100, 100, true",
        "5, 3, 2, false",
        "6, 5, 4, true"
    })
    void answersAreThoseOfTheSameJoinsInSql(long seed, int batch, int page, boolean cached) throws SQLException {
        Random random = new Random(seed);
        Statement database = rig.<Connection>closing(DriverManager.getConnection("jdbc:sqlite::memory:"))
                .createStatement();
        Mock service = rig.mock("URL");
        for (String table : List.of("a", "b", "c", "j")) {
            serve(service, table, fill(database, table, random), page);
        }
        Client client = rig.serve("""
                limits: {deadline: 5m}
                services: {s: {url: "${URL}", items: rows, timeout: 1m}}
                x-all: &all {service: s, cache: CACHE}
                resources:
                  a: {<<: *all, find: {id: FIND(a,ids), a_id: FIND(a,a_id)}, references: {parent: {from: a_id, to: a}}}
                  b: {<<: *all, find: {id: FIND(b,ids), a_id: FIND(b,a_id)}, references: {owner: {from: a_id, to: a}}}
                  c: {<<: *all, find: {id: FIND(c,ids)}}
                  j:
                    <<: *all
                    id: [id, a_id, c_id]
                    find: {a_id: FIND(j,a_id), c_id: FIND(j,c_id)}
                    references: {left: {from: a_id, to: a}, right: {from: c_id, to: c}}
                routes:
                  - {path: /a, returns: a, plugins: [select]}
                  - {path: /b, returns: b, plugins: [select]}
                  - {path: /c, returns: c, plugins: [select]}
                """.replace("CACHE", cached ? "{ttl: 1h}" : "null")
                .replaceAll("FIND\\((\\w),(\\w+)\\)", "{url: '/$1?$2={keys}', max-keys: " + batch + "}"));
        int withRows = 0;
        for (int i = 0; i < REQUESTS; i++) {
            RandomSelect select = new RandomSelect(random);
            JsonNode expected = Response.tree(one(database, select.sql));
            assertThat((Object) allPages(client, select.target))
                    .as("%s%n%s", select.target, select.sql)
                    .isEqualTo(expected);
            withRows += expected.isEmpty() ? 0 : 1;
        }
        assertThat(withRows).as("most answers have rows").isGreaterThan(REQUESTS / 2);
    }

    @ParameterizedTest
    @CsvSource({"7, 1, 1, false", "8, 100, 2, true", "9, 3, 3, false", "10, 2, 2, true"})
    void aggregatesAndPushDownsGiveWhatSqlGives(long seed, int batch, int page, boolean cached) throws SQLException {
        Random random = new Random(seed);
        Statement database = rig.<Connection>closing(DriverManager.getConnection("jdbc:sqlite::memory:"))
                .createStatement();
        Mock service = rig.mock("URL");
        for (String table : List.of("a", "b")) {
            serveByOffset(service, table, fill(database, table, random), page);
        }
        Client client =
                rig.serve("""
                limits: {deadline: 5m}
                services: {s: {url: "${URL}", items: rows, total: total, next: {offset: skip}, timeout: 1m}}
                x-plugins: &plugins {select: {push: {n.gte: least}}}
                resources:
                  a: {service: s, cache: CACHE, find: {id: "/a?ids={keys}", a_id: "/a?a_id={keys}"}}
                  b:
                    service: s
                    cache: CACHE
                    find: {a_id: {url: "/b?a_id={keys}", max-keys: BATCH, count: "/b?a_id={key}&size=1"}}
                    references: {owner: {from: a_id, to: a}}
                routes:
                  - {path: /a, returns: a, plugins: *plugins}
                  - {path: /b, returns: b, plugins: *plugins}
                """.replace("CACHE", cached ? "{ttl: 1h}" : "null").replace("BATCH", "" + batch));

        Set<String> pushed = new TreeSet<>();
        for (int i = 0; i < 2 * REQUESTS; i++) {
            RandomReport report = new RandomReport(random);
            String described = report.target + " " + report.headers + "\n" + report.sql;
            service.forget();
            Response response = client.get(report.target, report.headers.toArray(String[]::new));
            notePushDowns(service.calls(), report, pushed);
            if (report.countSql != null) {
                String count = one(database, report.countSql);
                assertThat(response.header("Content-Range")).as(described).endsWith("/" + count);
                if (report.first > Integer.parseInt(count)) {
                    response.expect(416);
                    continue;
                }
            }
            assertThat(response.status()).as(described + "\n" + response.text()).isIn(200, 206);
            JsonNode expected = Response.tree(one(database, report.sql));
            JsonNode rows = response.json().get("rows");
            // A request that leaves the paging to the service gets its first page.
            boolean onePage = report.leavesPaging && expected.size() > page;
            assertThat(list(rows)).as(described).isEqualTo(list(expected).subList(0, onePage ? page : expected.size()));
        }
        assertThat(pushed).containsExactly("count", "declared", "find", "offset", "total");
    }

    private static List<JsonNode> list(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false).toList();
    }

    private static void notePushDowns(List<Seen> calls, RandomReport report, Set<String> pushed) {
        Seen first = calls.get(0);
        Map.of("skip", "offset", "least", "declared", "a_id", "find").forEach((parameter, kind) -> {
            if (first.param(parameter) != null) {
                pushed.add(kind);
            }
        });
        if (calls.stream().anyMatch(call -> call.param("size") != null)) {
            pushed.add("count");
        }
        // Each table has more than one page.
        if (report.countSql != null
                && first.request().query() == null
                && calls.stream()
                                .filter(call -> call.path().equals(first.path()))
                                .count()
                        == 1) {
            pushed.add("total");
        }
    }

    private static void serveByOffset(Mock service, String table, List<Json> rows, int size) {
        service.on("GET", "/" + table, seen -> {
            String least = seen.param("least");
            List<Json> found = rows.stream()
                    .filter(seen::selects)
                    .filter(row -> least == null
                            || (row.get("n").isNumber() && row.get("n").text().compareTo(least) >= 0))
                    .toList();
            List<Json> page = found.stream()
                    .skip(Integer.parseInt(requireNonNullElse(seen.param("skip"), "0")))
                    .limit(seen.param("size") == null ? size : 1)
                    .toList();
            seen.reply(200, "{\"total\":" + found.size() + ",\"rows\":" + page + "}");
        });
    }

    /** Keys may be null, or lead nowhere. */
    private static List<Json> fill(Statement database, String table, Random random) throws SQLException {
        database.execute("create table " + table + " (id int, n int, s text, a_id int, c_id int)");
        Function<Object, Object> orNull = value -> random.nextInt(6) == 0 ? null : value;
        for (int id = 1, rows = 6 + random.nextInt(table.equals("a") ? 3 : 10); id <= rows; id++) {
            database.execute("insert into %s values (%s, %s, %s, %s, %s)"
                    .formatted(
                            table,
                            id,
                            orNull.apply(random.nextInt(6)),
                            orNull.apply("'" + RandomSelect.WORDS.get(random.nextInt(RandomSelect.WORDS.size())) + "'"),
                            orNull.apply(1 + random.nextInt(9)),
                            orNull.apply(1 + random.nextInt(9))));
        }
        return Json.parse(one(
                        database,
                        "select json_group_array(json_object('id', id, 'n', n, 's', s, 'a_id', a_id, 'c_id', c_id)) from "
                                + table))
                .children();
    }

    private static String one(Statement database, String sql) throws SQLException {
        try (ResultSet result = database.executeQuery(sql)) {
            return result.getString(1);
        }
    }

    private static void serve(Mock service, String table, List<Json> rows, int size) {
        service.on("GET", "/" + table, seen -> {
            List<Json> found = rows.stream().filter(seen::selects).toList();
            int from = Integer.parseInt(requireNonNullElse(seen.param("from"), "0"));
            String next = from + size < found.size()
                    ? "\""
                            + Query.of(seen.request().uri())
                                    .with("from", "" + (from + size))
                                    .on(seen.path()) + "\""
                    : "null";
            seen.reply(
                    200,
                    "{\"next\":" + next + ",\"rows\":" + found.subList(from, Math.min(from + size, found.size()))
                            + "}");
        });
    }

    private static ArrayNode allPages(Client client, String target) {
        JsonNode page = client.get(target).expect(200).json();
        ArrayNode rows = (ArrayNode) page.get("rows");
        while (Query.of(target).get("limit") == null && !page.get("next").isNull()) {
            page = client.get(page.get("next").asText()).expect(200).json();
            rows.addAll((ArrayNode) page.get("rows"));
        }
        return rows;
    }
}
