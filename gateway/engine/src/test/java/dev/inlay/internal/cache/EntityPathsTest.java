package dev.inlay.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.json.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EntityPathsTest {
    @TempDir
    Path folder;

    private EntityPaths paths(String resource) throws IOException {
        Path file = Files.writeString(folder.resolve("routes.yaml"), """
                services: {crm: {url: "http://crm.test"}}
                resources:
                  users: {service: crm, cache: {ttl: 1m, on-write: entity}, %s}
                routes: [{path: "/{tenant}/*", returns: users}]
                """.formatted(resource));
        return new EntityPaths(Configuration.read(file, Map.of(), new PluginRegistry(List.of()))
                .catalog()
                .resource("users"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            get: "/users/{id}"                           | PUT /users/7?notify=1    | [7]
            get: "/users/{id}"                           | POST /users/7            | [7]
            get: "/users/{id}"                           | PUT /users/a%2Fb%20%C3%A9 | [a/b é]
            get: "/users/{id}"                           | PUT /users/7.json        | [7.json, 7]
            get: "/users/{id}"                           | POST /users/7:archive    | [7:archive, 7]
            get: "/users/{id}"                           | POST /users              | []
            get: "/users/{id}"                           | POST /users?_method=PUT  | all
            get: "/users/{id}"                           | DELETE /users            | all
            get: "/users/{id}"                           | POST /users/7/merge      | all
            get: "/users/{id}"                           | DELETE /users/7,8        | all
            get: "/users/{id}"                           | PUT /users/7;v=1         | all
            get: "/users/{id}"                           | PUT /people/7            | all
            get: "/users/{id}/?fields=all"               | PUT /users/7/            | [7]
            get: "/users/{id}/"                          | POST /users/             | []
            get: "/users{/id}"                           | PUT /users/7             | [7]
            get: "/{id}"                                 | POST /                   | []
            get: "/users/{id}.json"                      | PUT /users/7.json        | [7]
            get: "/{route.tenant}/users/{id}"            | PUT /acme/users/7        | [7]
            get: "/{route.tenant}/users/{id}"            | POST /acme/users         | []
            get: {url: "/Users({id})", quote: "'"}       | PUT /Users('O''Neil')    | [O'Neil]
            get: {url: "/Users({id})", quote: "'"}       | PUT /Users(Name='x')     | all
            get: {url: "/Users({id})", quote: "'"}       | POST /Users              | []
            get: "/users/{id}", id-pattern: 'U[0-9]+'    | PUT /users/U7            | [U7]
            get: "/users/{id}", id-pattern: 'U[0-9]+'    | PUT /users/me            | all
            get: "/u/{id}", id-pattern: '/u/(?<key>([0-9])+)' | PUT /u/7            | [7]
            get: "/u/{id}", id-pattern: '/u/(?<key>([0-9])+)' | PUT /u/me           | all
            """)
    void aPathNamesAnEntityOnlyIfItMatchesGet(String resource, String write, String changed) throws IOException {
        List<Key> ids = paths(resource).changedBy(write.split(" ")[0], write.split(" ")[1], name -> null);
        assertThat(ids == null ? "all" : ids.toString()).isEqualTo(changed);
    }

    @Test
    void anIdMatchesAsKeysDo() throws IOException {
        String uuid = "6F9619FF-8B86-D011-B42D-00C04FC964FF";
        EntityPaths paths = paths("get: '/users/{id}'");
        assertThat(paths.changedBy("PUT", "/users/" + uuid, name -> null))
                .hasSize(1)
                .isEqualTo(paths.changedBy("PUT", "/users/" + uuid.toLowerCase(Locale.ROOT), name -> null));
    }

    @Test
    void aPostThatMayChangeExistingRowsInvalidatesAll() throws IOException {
        EntityPaths paths = paths("get: '/users/{id}'");
        assertThat(paths.changedBy("POST", "/users", Map.of("X-HTTP-Method-Override", "DELETE")::get))
                .isNull();
        assertThat(paths.changedBy("POST", "/users", Map.of("Prefer", "resolution=merge-duplicates")::get))
                .isNull();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "find: {id: '/users?ids={keys}'}",
                "get: '/users?id={id}'",
                "id: [a, b], get: '/users/{key1}-{key2}'"
            })
    void onWriteEntityNeedsAGetWithTheIdInItsPath(String resource) {
        assertThatThrownBy(() -> paths(resource))
                .isInstanceOf(InvalidRoutesFile.class)
                .hasMessageContaining("'on-write: entity' needs a 'get' with the id in its path");
    }
}
