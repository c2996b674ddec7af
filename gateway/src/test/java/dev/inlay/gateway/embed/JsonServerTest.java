package dev.inlay.gateway.embed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The gateway in front of a real json-server, from nothing but a routes file. */
@NeedsPrograms
class JsonServerTest {
    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void usersAndGroupsAreEmbeddedFromOneBatchEach() {
        rig.write("db.json", """
                {"users": [{"id": "U1", "name": "Ada"}, {"id": "U2", "name": "Bo"}, {"id": "U3", "name": "Cy"}],
                 "groups": [{"id": "G1", "name": "Advisers"}],
                 "portfolios": [{"id": 1, "owned_by_user_id": "U1", "readable_by": ["U2", "G1"]},
                                {"id": 2, "owned_by_user_id": "U2", "readable_by": []},
                                {"id": 3, "owned_by_user_id": "U3", "readable_by": []}]}
                """);
        rig.set("DB", rig.jsonServer());
        Client client = rig.serve("""
                services:
                  db: {url: "${DB}"}
                resources:
                  users: {service: db, id-pattern: 'U\\d+', find: {id: "/users{?id*}"}}
                  groups: {service: db, id-pattern: 'G\\d+', find: {id: "/groups{?id*}"}}
                routes:
                  - {path: /portfolios/*, service: db, plugins: [embed]}
                """);

        Response page = client.get("/portfolios/?embed=owned_by_user_id,readable_by&_page=1&_limit=2")
                .expect(200, """
                {'results': [{'id': 1, 'owned_by_user_id': 'U1', 'readable_by': ['U2', 'G1']},
                             {'id': 2, 'owned_by_user_id': 'U2', 'readable_by': []}],
                 '_embedded': {'U1': {'id': 'U1', 'name': 'Ada'}, 'U2': {'id': 'U2', 'name': 'Bo'},
                               'G1': {'id': 'G1', 'name': 'Advisers'}}}""");

        assertThat(page.header("Server-Timing")).contains("calls=2 ");
        Matcher next = Pattern.compile("<([^>]*)>; rel=\"next\"").matcher(page.header("Link"));
        assertThat(next.find()).isTrue();
        assertThat(new Client(next.group(1))
                        .get("")
                        .expect(200)
                        .json()
                        .at("/_embedded/U3/name")
                        .asText())
                .isEqualTo("Cy");
        client.send("POST", "/portfolios?embed=owned_by_user_id", "{'owned_by_user_id': 'U3'}")
                .expect(201, "{'id': 4, 'owned_by_user_id': 'U3', '_embedded': {'U3': {'id': 'U3', 'name': 'Cy'}}}");
    }
}
