package dev.inlay.gateway.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.SelfSigned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds routes.schema.json to the loader. */
class SchemaTest {
    private static final String STRANGE = "zzzzzzzzzzzzzzzz";
    private static final JsonNode FILE = Schema.tree(Loaded.resource("every-map.yaml"));

    @TempDir
    static Path folder;

    private final Loaded loaded = new Loaded(folder);

    @BeforeAll
    static void writeCertificate() {
        SelfSigned.write(folder, "localhost");
    }

    @Test
    void eachMapHasTheSameKeysInTheSchemaAndInTheLoader() {
        Map<JsonNode, Set<String>> taken = new IdentityHashMap<>();
        for (Schema.Place place : Schema.places(FILE)) {
            List<String> faults = loaded.faults(changed(place, map -> map.put(STRANGE, 1)));
            assertThat(faults).as(place.pointer()).singleElement().asString().contains("expected one of ");
            taken.computeIfAbsent(place.schema(), schema -> new TreeSet<>())
                    .addAll(List.of(faults.get(0).split("expected one of ")[1].split(", ")));
        }
        // The loader passes over this one, as it does over x- keys.
        taken.get(Schema.ROOT).add("$schema");

        for (JsonNode map : Schema.maps()) {
            assertThat(taken.get(map)).as("the loader's keys").hasSameElementsAs(Schema.keys(map));
        }
    }

    @Test
    void writingADefaultOutChangesNothing() {
        int defaults = 0;
        for (Schema.Place place : Schema.places(FILE)) {
            for (String key : Schema.keys(place.schema())) {
                JsonNode fallback = place.schema().get("properties").get(key).get("default");
                boolean fits = !key.equals("first")
                        || !place.pointer().endsWith("/next")
                        || FILE.at(place.pointer()).has("page");
                if (fallback != null && fits) {
                    defaults++;
                    Loaded.assertSame(
                            place.pointer() + "/" + key,
                            loaded.read(changed(place, map -> map.set(key, fallback))),
                            loaded.read(changed(place, map -> map.remove(key))));
                }
            }
        }
        assertThat(defaults)
                .isGreaterThanOrEqualTo(Schema.ROOT.findValues("default").size());
    }

    @Test
    void whatTheSchemaRequiresTheLoaderRequiresToo() {
        for (Schema.Place place : Schema.places(FILE)) {
            for (JsonNode key : place.schema().path("required")) {
                assertThat(loaded.faults(changed(place, map -> map.remove(key.asText()))))
                        .as(place.pointer())
                        .anyMatch(fault -> fault.contains("'" + key.asText() + "'"));
            }
        }
    }

    @Test
    void everyKeyIsDescribed() {
        assertThat(Schema.maps())
                .allSatisfy(map -> assertThat(map.get("properties"))
                        .allSatisfy(key ->
                                assertThat(key.path("description").asText()).isNotBlank()));
    }

    @Test
    void bothAcceptFilesAsPeopleWriteThem() throws IOException {
        for (String yaml : List.of(
                Loaded.resource("as-written.yaml"),
                Loaded.resource("every-map.yaml"),
                Files.readString(Program.ROOT.resolve("routes.yaml")),
                "{\"$schema\": \"routes.schema.json\", \"routes\": []}")) {
            assertThat(loaded.faults(yaml)).isEmpty();
            assertThat(Schema.complaints(yaml)).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lisen: ':80'",
                "listen: 8080",
                "limits: {max-calls: 0}",
                "limits: {max-calls: many}",
                "limits: {deadline: 15}",
                "cache: {max-size: plenty}",
                "trust-forwarded: yes",
                "services: {s: {}}",
                "services: {s: {url: s.test}}",
                "services: {s: {url: []}}",
                "services: {s: {url: 'http://s', created: 404}}",
                "services: {s: {url: 'http://s', next: {cursor: c}}}",
                "services: {s: {url: 'http://s', next: {after: id}}}",
                "services: {s: {url: 'http://s', next: {page: p, when: {rel: next}}}}",
                "services: {s: {url: 'http://s', next: {page: p, in: header}}}",
                "services: {s: {url: 'http://s', total: {path: n, header: N}}}",
                "services: {s: {url: 'http://s', error: {}}}",
                "services: {s: {url: 'http://s', next: {page: p, offset: o}}}",
                "services: {s: {url: 'http://s'}}\nresources: {r: {service: s, get: 'r/{id}'}}",
                "services: {s: {url: 'http://s'}}\nresources: {r: {service: s, cache: {ttl: 1s, scope: all}}}"
            })
    void bothRefuseAValueOfTheWrongForm(String yaml) {
        assertThat(loaded.faults(yaml + "\nroutes: []")).isNotEmpty();
        assertThat(Schema.complaints(yaml + "\nroutes: []")).isNotEmpty();
    }

    private static String changed(Schema.Place place, Consumer<ObjectNode> change) {
        JsonNode copy = FILE.deepCopy();
        change.accept((ObjectNode) copy.at(place.pointer()));
        return copy.toPrettyString();
    }
}
