package dev.inlay.gateway.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The real {@code @supabase/postgrest-js}, unchanged, through the gateway, against a real json-server and Django REST Framework. */
@NeedsPrograms
class PostgrestClientTest {
    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void itsQueriesGetTheAnswersThatItExpects() {
        rig.write("db.json", """
                {"films": [{"id": 1, "title": "Salt, Again", "year": 1998, "director_id": 1}, {"id": 2, "title": "Thaw", "year": 2011, "director_id": 2},
                           {"id": 3, "title": "Kites", "year": 2019, "director_id": 1}, {"id": 4, "title": "Ferry", "year": 2023, "director_id": null}],
                 "directors": [{"id": 1, "name": "Ines"}, {"id": 2, "name": "Olaf"}],
                 "actors": [{"id": 1, "name": "Mira"}, {"id": 2, "name": "Teo"}],
                 "roles": [{"film_id": 1, "actor_id": 1, "character": "Pilot"}, {"film_id": 1, "actor_id": 2, "character": "Keeper"},
                           {"film_id": 3, "actor_id": 1, "character": "Aunt"}]}
                """);
        rig.set("DB", rig.jsonServer());
        Client gateway = rig.serve("""
                services:
                  db: {url: "${DB}", timeout: 1m}
                resources:
                  films:
                    service: db
                    find: {id: "/films{?id*}", director_id: "/films{?director_id*}"}
                    references: {director: {from: director_id, to: directors}}
                  directors: {service: db, find: {id: "/directors{?id*}"}}
                  actors: {service: db, find: {id: "/actors{?id*}"}}
                  roles:
                    service: db
                    id: [film_id, actor_id]
                    find: {film_id: "/roles{?film_id*}"}
                    references: {film: {from: film_id, to: films}, actor: {from: actor_id, to: actors}}
                routes:
                  - {path: /films, returns: films, plugins: [select]}
                  - {path: /directors, returns: directors, plugins: [select]}
                """);
        String script =
                Program.NODE.resolve("postgrest-client.js").toAbsolutePath().toString();
        assertThat(rig.closing(Program.start(rig.folder(), "node", script, gateway.url()))
                        .succeed())
                .contains("16 answers were right");
    }

    @Test
    void itReadsCountsAndWritesAgainstDjangoRestFramework() throws IOException {
        int port = Program.freePort();
        Path service = Program.ROOT
                .resolve("gateway/src/test/resources/recipes/library.py")
                .toAbsolutePath();
        // Debian's packages install for the system's Python, which need not be the first on the PATH.
        String python = Files.exists(Path.of("/usr/lib/python3/dist-packages/rest_framework"))
                ? "/usr/bin/python3"
                : Program.find("python3");
        rig.closing(new Program(rig.folder(), Map.of(), List.of(python, service.toString(), "" + port)))
                .awaitPort(port);
        rig.set("LIBRARY_URL", "http://127.0.0.1:" + port);
        Client gateway = rig.serve(exampleInTheDocs());

        String script =
                Program.NODE.resolve("postgrest-django.js").toAbsolutePath().toString();
        assertThat(rig.closing(Program.start(rig.folder(), "node", script, gateway.url()))
                        .succeed())
                .contains("21 responses were right");
    }

    private static String exampleInTheDocs() throws IOException {
        String page = Files.readString(Program.ROOT.resolve("docs/select.md")).replace("\r\n", "\n");
        int from = page.indexOf("```yaml\n", page.indexOf("## Supabase clients")) + "```yaml\n".length();
        return page.substring(from, page.indexOf("```", from));
    }
}
