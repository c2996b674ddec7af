package dev.inlay.gateway.importer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.importer.Importer;
import dev.inlay.gateway.support.Rig;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Catalog;
import dev.inlay.model.Query;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whatever a document holds, its draft loads, and its text comes through as it was. */
class OddDocumentsTest {
    private static final List<String> PIECES = List.of(
            "${HOME}",
            "${UNSET}",
            "${A:b}",
            "$${X}",
            "$",
            "${",
            "{",
            "}",
            "{x}",
            "#",
            " # ",
            ": ",
            ":",
            "'",
            "\"",
            "\\",
            "\n",
            "\r",
            "\t",
            "\nlisten: 0.0.0.0:1\n",
            "\u0000",
            "\u0085",
            "\u2028",
            "\uFEFF",
            "\u007F",
            "\uD83D\uDE00",
            "é",
            "名",
            "İ",
            "<<",
            "&a",
            "*a",
            "!",
            "%",
            "%zz",
            "-",
            "- ",
            "?",
            "[",
            "]",
            ",",
            ".",
            "..",
            "/",
            "~",
            "null",
            "no",
            "true",
            "1e3",
            " ",
            "|",
            "@",
            "x-",
            "route.",
            "$.",
            "[]",
            "\u00A0",
            "\u201Cq\u201D",
            "id",
            "_id",
            "Ids",
            "user",
            "users",
            "x".repeat(600));
    private static final ObjectMapper JSON = new ObjectMapper();

    @RegisterExtension
    final Rig rig = new Rig();

    private final Random random = new Random(7);

    private String odd() {
        return IntStream.range(0, 1 + random.nextInt(3))
                .mapToObj(i -> PIECES.get(random.nextInt(PIECES.size())))
                .collect(Collectors.joining());
    }

    private String oftenOdd(String usual) {
        return switch (random.nextInt(6)) {
            case 0 -> odd();
            case 1 -> odd() + usual;
            default -> usual;
        };
    }

    private static Map<String, Object> map(Object... pairs) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            map.put((String) pairs[i], pairs[i + 1]);
        }
        return map;
    }

    private static Object get(Object schema, Object links, Object... parameters) {
        return map(
                "get",
                map(
                        "operationId",
                        "read",
                        "parameters",
                        List.of(parameters),
                        "responses",
                        map("200", map("links", links, "content", map("application/json", map("schema", schema))))));
    }

    private Object parameter(String name) {
        return map(
                "name",
                name,
                "in",
                "query",
                "explode",
                random.nextBoolean(),
                "required",
                random.nextInt(4) == 0,
                "schema",
                map(
                        "type",
                        random.nextBoolean() ? "array" : "string",
                        "default",
                        oftenOdd(""),
                        "maxItems",
                        oftenOdd("5")));
    }

    private Object document() {
        Map<String, Object> paths = map();
        Map<String, Object> schemas = map();
        for (String usual : List.of("user", "team", "post")) {
            String noun = oftenOdd(usual);
            String id = oftenOdd("id");
            String reference = oftenOdd("user_id");
            Object row = map("$ref", "#/components/schemas/" + usual);
            schemas.put(
                    usual,
                    map(
                            "properties",
                            map(
                                    id,
                                    map("type", "string", "pattern", "^" + usual + "_" + oftenOdd("[a-z]+") + "$"),
                                    reference,
                                    map(),
                                    odd() + "_by_user_id",
                                    map(),
                                    oftenOdd("teamIds"),
                                    map("type", "array"),
                                    odd(),
                                    map("$ref", "#/components/schemas/team"),
                                    odd(),
                                    map("properties", map("id", map())))));
            Object list = map(
                    "properties",
                    map(
                            oftenOdd("data"),
                            map("type", "array", "items", row),
                            oftenOdd("next"),
                            map("type", "string"),
                            oftenOdd("total"),
                            map("type", "integer")));
            String base = (random.nextInt(4) == 0 ? "/t/{" + oftenOdd("tenant") + "}/" : "/") + noun + "s";
            Object links = map(
                    odd(),
                    map("operationId", "read", "parameters", map(oftenOdd("id"), "$response.body#/" + reference)));
            paths.put(
                    base,
                    get(
                            list,
                            map(),
                            parameter(oftenOdd("ids")),
                            parameter(reference),
                            parameter(oftenOdd("page")),
                            parameter(oftenOdd("cursor"))));
            paths.put(base + "/{" + id + "}", get(row, links, parameter(odd())));
            paths.put(base + "/{" + id + "}/" + oftenOdd("children"), get(list, map()));
        }
        return map(
                "openapi",
                "3.0.0",
                "info",
                map("title", odd()),
                "servers",
                List.of(map("url", oftenOdd("http://") + oftenOdd("example.test") + "/" + odd())),
                "paths",
                paths,
                "components",
                map(
                        "schemas",
                        schemas,
                        "securitySchemes",
                        map(
                                "a",
                                map("type", "apiKey", "in", "header", "name", oftenOdd("X-Key")),
                                "b",
                                map("type", "apiKey", "in", "query", "name", odd()))));
    }

    private String write(String name, Object document) throws IOException {
        return Files.write(rig.folder().resolve(name), JSON.writeValueAsBytes(document))
                .toString();
    }

    @Test
    void everyDraftPassesCheckEvenWithItsDoubtfulLinesTakenIn() throws IOException {
        int relationships = 0;
        int doubts = 0;
        for (int round = 0; round < 100; round++) {
            List<String> sources = new ArrayList<>(List.of(write("a.json", document())));
            if (round % 3 == 0) {
                sources.add(write("b.json", document()));
            }
            Draft draft = Importer.draft(sources, Path.of(""));
            String bold = draft.text().replaceAll("(?m)^( +)# (.*  # doubtful: )", "$1$2");
            for (String text : List.of(draft.text(), bold)) {
                Configuration read = Configuration.read(
                        rig.write("routes.yaml", text),
                        Map.of("HOME", "from the environment"),
                        new PluginRegistry(List.of()));
                assertThat(read.settings().listen().port()).isEqualTo(8080);
                assertThat(read.catalog().resources().values())
                        .allSatisfy(resource -> assertThat(List.of(
                                                resource.id(),
                                                resource.finds(),
                                                resource.envelope(),
                                                read.catalog().relationsOf(resource))
                                        .toString())
                                .doesNotContain("from the environment"));
            }
            relationships += draft.catalog().relations().values().stream()
                    .mapToInt(List::size)
                    .sum();
            doubts += draft.doubts();
        }
        assertThat(relationships)
                .as("the documents are not too odd to draft from")
                .isGreaterThan(100);
        assertThat(doubts).isGreaterThan(30);
    }

    @Test
    void aNameComesThroughAsItWasAsAKeyAndAsAValue() throws IOException {
        for (int round = 0; round < 80; round++) {
            String parameter = "k" + odd() + "y";
            String field = ("a" + odd()).replaceAll("[,\\]]|x{600}", "") + "_by_user_id";
            Object post = map("properties", map("id", map(), field, map()));
            Catalog catalog = Importer.draft(
                            List.of(write(
                                    "a.json",
                                    map(
                                            "openapi",
                                            "3.0.0",
                                            "components",
                                            map(
                                                    "securitySchemes",
                                                    map("a", map("type", "apiKey", "in", "query", "name", parameter))),
                                            "paths",
                                            map(
                                                    "/users/{id}", get(map("properties", map("id", map())), map()),
                                                    "/posts",
                                                            get(
                                                                    map("type", "array", "items", post),
                                                                    map(),
                                                                    map("name", field, "in", "query")))))),
                            Path.of(""))
                    .catalog();
            Resource posts = catalog.resource("posts");
            assertThat(posts.service().forwardQuery()).containsExactly(parameter);
            assertThat(((Relation.Forward) catalog.relationsOf(posts).get(0))
                            .reference()
                            .from())
                    .containsExactly(JsonPath.of(field));
            assertThat(Query.of(posts.find(List.of(JsonPath.of(field))).url().expand(variable -> List.of("7")))
                            .get(field))
                    .isEqualTo("7");
        }
    }
}
