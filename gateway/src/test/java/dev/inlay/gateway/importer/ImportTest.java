package dev.inlay.gateway.importer;

import static dev.inlay.gateway.cli.Run.inlay;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportTest {
    private static final String PEOPLE = """
            openapi: 3.1.0
            info: {title: People API}
            servers: [{url: "PEOPLE"}]
            paths:
              /users:
                get:
                  parameters:
                    - {name: ids, in: query, explode: false, schema: {type: array, maxItems: 50, items: {type: integer}}}
                  responses:
                    200:
                      content:
                        application/json:
                          schema:
                            properties:
                              count: {type: integer}
                              next: {type: [string, "null"], format: uri}
                              results: {type: array, items: {$ref: "#/components/schemas/User"}}
              /users/{userId}:
                get:
                  operationId: getUser
                  responses: {200: {content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}}}
            components:
              securitySchemes: {key: {type: apiKey, in: header, name: X-Key}}
              schemas:
                UserId: {type: integer}
                User: {properties: {id: {$ref: "#/components/schemas/UserId"}, name: {type: string}}}
            """;
    private static final String BLOG = """
            swagger: "2.0"
            info: {title: Blog}
            host: BLOG
            schemes: [http]
            paths:
              /posts:
                get:
                  parameters:
                    - {name: user_id, in: query, type: array, collectionFormat: multi, items: {type: integer}}
                  responses: {200: {schema: {type: array, items: {$ref: "#/definitions/Post"}}}}
              /posts/{id}:
                get:
                  responses: {200: {schema: {$ref: "#/definitions/Post"}}}
              /posts/{id}/comments:
                get:
                  responses: {200: {schema: {type: array, items: {properties: {id: {type: integer}}}}}}
            definitions:
              Post:
                properties:
                  id: {type: integer}
                  user_id: {type: integer}
                  editor: {$ref: "people.yaml#/components/schemas/UserId"}
                  userIds: {type: array, items: {type: integer}}
                  external_user_id: {type: integer}
                  owner_id: {type: integer}
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    private String draft(String document) {
        return inlay("import", rig.write("api.yaml", document)).exits(0).out();
    }

    private static String answers(String path, String parameters, String schema) {
        return "  \"%s\": {get: {parameters: [%s], responses: {200: {content: {application/json: {schema: %s}}}}}}\n"
                .formatted(path, parameters, schema);
    }

    private static String document(String paths) {
        return "openapi: 3.0.3\ninfo: {title: Shop}\npaths:\n" + paths;
    }

    @Test
    void aDraftOfTwoDocumentsServesAndPassesTheDoctorAsItIs() {
        Mock people = rig.mock("PEOPLE").on("GET", "/users/*", seen -> {
            List<Json> users = Json.parse("[{\"id\":1,\"name\":\"Ada\"},{\"id\":2,\"name\":\"Bo\"}]")
                    .children();
            seen.reply(
                    200,
                    seen.path().equals("/users")
                            ? "{\"results\":"
                                    + users.stream().filter(seen::selects).toList() + "}"
                            : users.get(seen.path().endsWith("1") ? 0 : 1).toString());
        });
        Mock blog = rig.mock("BLOG")
                .table("/posts", "[{'id':7,'user_id':1,'editor':2,'userIds':[2,1]}]")
                .json("/posts/7/comments", "[{'id':70}]");
        Path file = rig.folder().resolve("draft.yaml");
        inlay(
                        "import",
                        "-o",
                        file,
                        rig.write("blog.yaml", BLOG.replace("BLOG", blog.url().substring(7))),
                        rig.write("people.yaml", PEOPLE.replace("PEOPLE", people.url())))
                .exits(0);
        assertThat(people.calls()).isEmpty();
        String draft = contentOf(file.toFile(), UTF_8);
        assertThat(draft)
                .contains(
                        "max-keys: 50",
                        "forward-headers: [Authorization, Accept-Language, X-Key]",
                        "editor: {from: editor, to: users}  # editor is a $ref to UserId",
                        "# external_user: {from: external_user_id, to: users}  # doubtful:",
                        "# owner: {from: owner_id, to: users}  # doubtful:");

        Client client = rig.serve(draft);
        JsonNode post =
                client.get("/posts/7?expand=user,users,comments").expect(200).json();
        assertThat(post.at("/user/name").asText()).isEqualTo("Ada");
        assertThat(post.get("users").findValuesAsText("name")).containsExactly("Bo", "Ada");
        assertThat(post.at("/comments/0/id").asInt()).isEqualTo(70);
        assertThat(client.get("/users?expand=posts")
                        .expect(200)
                        .json()
                        .at("/results/0/posts/0/id")
                        .asInt())
                .isEqualTo(7);
        assertThat(blog.lines()).contains("GET /posts?user_id=1&user_id=2");
        assertThat(inlay("doctor", "-c", file).exits(0).out()).contains("0 faults");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''          | _links: {properties: {next: {properties: {href: {type: string}}}}} | next: _links.next.href
            ''          | "@odata.nextLink": {type: string}                                  | next: "@odata.nextLink"
            pageToken   | nextPageToken: {type: string}                                      | next: {cursor: nextPageToken, param: pageToken}
            cursor      | next: {type: string}                                               | next: {cursor: next, param: cursor}
            page        | totalElements: {type: integer}                                     | next: {page: page}
            $skip       | count: {type: integer}                                             | next: {offset: "$skip"}
            """)
    void pagingIsReadFromTheAnswerAndTheParameters(String parameter, String field, String expected) {
        assertThat(draft(document(answers(
                        "/items",
                        "{name: '" + parameter + "', in: query}",
                        "{properties: {data: {type: array, items: {properties: {id: {}}}}, " + field + "}}"))))
                .contains("items: data", expected + "  # GET /items");
    }

    @Test
    void aListThatPagesInAnUnknownWayIsNotEmbeddedInPart() {
        assertThat(draft(document(answers("/users/{id}", "", "{properties: {id: {}}}")
                        + answers(
                                "/users/{id}/cards",
                                "{name: marker, in: query}",
                                "{properties: {data: {type: array, items: {properties: {id: {}}}}}}"))))
                .containsPattern("# cards: .* doubtful: .* it pages by marker");
    }

    @Test
    void patternsLinksAndShortFormsGiveReferences() {
        String draft = draft(document(answers("/agents/{sid}", "", "{$ref: '#/x/Agent'}")
                        + answers("/sites/{id}", "", "{$ref: '#/x/Site'}"))
                + """
                  /calls/{id}:
                    get:
                      responses:
                        200:
                          content: {application/json: {schema: {$ref: '#/x/Call'}}}
                          links:
                            Origin: {operationRef: '#/paths/~1sites~1{id}/get', parameters: {id: '$response.body#/origin'}}
                x:
                  Agent: {properties: {sid: {type: string, pattern: '^AG[0-9a-f]{32}$'}}}
                  Site: {properties: {id: {type: integer}, name: {}}}
                  BriefSite: {properties: {id: {type: integer}}}
                  Call:
                    properties:
                      id: {type: string, pattern: '^[0-9a-f]{32}$'}
                      taken_by: {type: string, pattern: '^AG[0-9a-f]{32}$'}
                      origin: {type: integer}
                      place: {allOf: [{$ref: '#/x/BriefSite'}]}
                """);
        assertThat(draft)
                .containsOnlyOnce("id-pattern")
                .contains(
                        "  taken_by: {from: taken_by, to: agents}  # taken_by has the pattern",
                        "  origin: {from: origin, to: sites}  # the OpenAPI link Origin",
                        "  place: {from: place.id, to: sites}  # place is a $ref to BriefSite");
    }

    @ParameterizedTest
    @CsvSource({
        "search, '(?m)^ +id: .*POST'",
        "batch, '# id: .*POST.*doubtful'",
        "archive, '(?s)\\A(?!.*POST)'",
        "read, '(?s)\\A(?!.*POST)'"
    })
    void aPostIsALookupOnlyIfItsNameSaysThatItReads(String name, String expected) {
        assertThat(draft(document(answers("/users/{id}", "", "{$ref: '#/User'}")) + """
                  /users/%s:
                    post:
                      requestBody: {content: {application/json: {schema: {properties: {ids: {type: array, items: {type: integer}}}}}}}
                      responses: {200: {content: {application/json: {schema: {type: array, items: {$ref: '#/User'}}}}}}
                User: {properties: {id: {type: integer}}}
                """.formatted(name)))
                .containsPattern(expected);
    }

    @Test
    void aTenantInThePathComesFromTheRoute() {
        assertThat(draft(document(answers("/t/{tenant}/users/{id}", "", "{properties: {id: {}}}")
                        + answers("/t/{tenant}/posts/{id}", "", "{properties: {id: {}, user_id: {}}}")
                        + answers("/news/{id}", "", "{properties: {id: {}, user_id: {}}}"))))
                .contains(
                        "get: \"/t/{route.tenant}/users/{id}\"",
                        "      user: {from: user_id, to: users}",
                        "its lookup works only on routes with {tenant}");
    }

    @Test
    void servicesWithTheSamePathsEachGetAPrefix() {
        String one = document(answers("/items/{id}", "", "{properties: {id: {}}}"));
        Path draft = rig.write(
                "draft.yaml",
                inlay("import", rig.write("a.yaml", one), rig.write("b.yaml", one))
                        .exits(0)
                        .out());
        assertThat(inlay("explain", "-c", draft, "/shop/items/1").exits(0).out())
                .contains("GET shop /items/1");
        assertThat(inlay("explain", "-c", draft, "/shop_2/items/1").exits(0).out())
                .contains("GET shop_2 /items/1");
    }

    @Test
    void aPluginLeavesTheServiceItsOwnParameter() {
        Path draft = rig.write(
                "draft.yaml",
                draft(document(answers("/items/{id}", "{name: expand, in: query}", "{properties: {id: {}}}"))));
        assertThat(inlay("explain", "-c", draft, "/items/1?expand=x").exits(0).out())
                .contains("GET shop /items/1?expand=x");
    }

    @Test
    void onlyTheUrlsThatWereNamedAreFetchedAndTheirCredentialsStayOut() {
        Mock other = rig.mock("OTHER");
        Mock host = rig.mock("HOST");
        Path local = rig.write("local.yaml", "properties: {id: {}}");
        String text = document(answers("/a/{id}", "", "{$ref: '" + other.url() + "/a.yaml'}")
                + answers("/b/{id}", "", "{$ref: b.yaml}")
                + answers("/c/{id}", "", "{$ref: '" + local.toUri() + "'}")
                + answers("/d/{id}", "", "{properties: {id: {}}}"));
        host.on("GET", "/openapi.yaml", seen -> seen.reply(200, text));
        Run run = inlay("import", host.url() + "/openapi.yaml?token=s3cret").exits(0);
        assertThat(host.calls()).hasSize(1);
        assertThat(run.out())
                .contains("${SHOP_URL:" + host.url() + "}", "/d/{id}")
                .doesNotContain("s3cret", "/c/{id}");
        assertThat(run.err())
                .contains("/a.yaml was not followed", "b.yaml was not followed")
                .doesNotContain("s3cret");

        rig.write("b.yaml", "properties: {id: {}}");
        assertThat(draft(text)).contains("/b/{id}").doesNotContain("/a/{id}");
        assertThat(other.calls()).isEmpty();
    }

    @Test
    void outputNeverOverwritesAFileOrFollowsALink() throws IOException {
        Path source = rig.write("api.yaml", PEOPLE);
        Path existing = rig.write("mine.yaml", "mine");
        Path link = Files.createSymbolicLink(
                rig.folder().resolve("link.yaml"), rig.folder().resolve("target.yaml"));
        inlay("import", "-o", existing, source).refuses(2, "never overwrites");
        inlay("import", "-o", link, source).refuses(2, "never overwrites");
        inlay("import", "-o", rig.folder().resolve("no/such.yaml"), source).refuses(1, "no such folder");
        assertThat(existing).hasContent("mine");
        assertThat(rig.folder().resolve("target.yaml")).doesNotExist();
    }

    @Test
    void aBadSourceIsOneLineAndLeavesNoFile() {
        Path output = rig.folder().resolve("draft.yaml");
        Map.of(
                        "",
                        "no OpenAPI document",
                        "a: [",
                        "broken YAML",
                        "{\"openapi\": ",
                        "broken JSON",
                        "<html>",
                        "HTML",
                        "openapi: 4.0",
                        "version 4.0",
                        "a: " + "[".repeat(20_000),
                        "api.yaml")
                .forEach((text, why) -> inlay("import", "-o", output, rig.write("api.yaml", text))
                        .refuses(2, why));
        inlay("import", "-o", output, rig.folder().resolve("none.yaml")).refuses(2, "no such file");
        Mock host = rig.mock("HOST").on("GET", "/api", seen -> seen.reply(404, "{}"));
        inlay("import", "-o", output, host.url() + "/api").refuses(2, "answered 404");
        assertThat(output).doesNotExist();
    }

    @Test
    void aDocumentAsPeopleSaveItReadsLikeACleanOne() {
        String clean = draft(PEOPLE);
        String merged =
                "x-user: &user {properties: {id: {$ref: \"#/components/schemas/UserId\"}, name: {type: string}}}\nx-text: |\n        \n  text\n"
                        + PEOPLE.replaceFirst("User: \\{prop.*", "User: {<<: *user}");
        assertThat(draft("\uFEFF" + merged.replace("\n", "\r\n")))
                .isEqualTo(clean)
                .contains("/users?ids={keys}");
    }

    @Test
    void schemasThatHoldThemselvesEnd() {
        assertThat(
                        draft(
                                document(answers("/a/{id}", "", "{$ref: '#/A'}")
                                                + answers("/b/{id}", "", "{$ref: '#/B'}"))
                                        + "A: &a {allOf: [{$ref: '#/A'}, *a], properties: {id: {}, self: *a, list: {items: {$ref: '#/A'}}}}\nB: {$ref: '#/B'}\n"))
                .contains("get: \"/a/{id}\"")
                .doesNotContain("/b/{id}");
    }
}
