package dev.inlay.gateway.importer;

import static dev.inlay.gateway.importer.Documents.operation;
import static dev.inlay.gateway.importer.Documents.shop;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The lookups, paging and service settings that {@code import} drafts. */
class ImportedLookupsTest {
    private static final String NOTES = "{type: array, items: {properties: {id: int}}}";

    @RegisterExtension
    final Rig rig = new Rig();

    private static Documents shopAt(Mock mock) {
        return shop().with("servers: [{url: '" + mock.url() + "'}]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id           | str | id: int, name: str                     | id       | true
            issue        | str | id: str, name: str                     | id       | true
            issue_id     | str | id: str, issue_id: str                 | id       | true
            issue_id     | str | id: int, issue_id: str                 | issue_id | true
            issueIdOrKey | str | id: str, key: str                      | id       | true
            username     | str | id: int, username: str                 | username | true
            issue_number | int | id: int, number: int                   | number   | true
            uuid         | str | id: int, uuid: str                     | uuid     | true
            id           | int | id: str                                | id       | true
            id           | int | IssueEntryID: int                      | IssueEntryID | true
            id           | int | ProjectID: int                         | ProjectID | false
            id           | int | id: str, number: int                   | id       | false
            index        | int | id: int, number: int                   | number   | false
            issue        | str | id: int, name: str                     | name     | false
            user_id      | int | id: int                                | id       | false
            """)
    void aPathVariableIsFilledOnlyFromTheFieldThatItStandsFor(
            String variable, String type, String fields, String field, boolean sure) {
        String path = "/issues/{" + variable + "}";
        String draft = shop().get(path, "{name: " + variable + ", in: path, schema: " + type + "}", "@Issue")
                .schema("Issue", "{properties: {" + fields + "}}")
                .get(path + "/notes", "", NOTES)
                .entity("/pins/{id}", "Pin", "id: int, about: @Issue")
                .draft(rig);
        String mark = sure ? "  " : "# ";
        assertThat(draft)
                .contains(
                        mark + "get: \"/issues/{id}\"",
                        mark + "notes: {to: notes, url: \"/issues/{" + field + "}/notes\"",
                        mark + "about: {from: about." + field + ", to: issues}");
    }

    @Test
    void anArrayOfOneIsAGetAndTheRowsOfAnotherKeyAreNot() {
        Mock mock = rig.mock("SHOP")
                .json("/Bills/B2", "{'Bills':[{'BillID':'B2','Total':5}]}")
                .json("/orders/1", "{'id':1,'bill_id':'B2'}");
        String draft = shopAt(mock)
                .schema("Bill", "{properties: {BillID: str}}")
                .get("/Bills/{BillID}", "", "{properties: {Status: str, Bills: {type: array, items: @Bill}}}")
                .get("/notes/{order_id}", "", "{type: array, items: {properties: {id: int, order_id: int}}}")
                .entity("/orders/{id}", "Order", "id: int, bill_id: str")
                .draft(rig);
        assertThat(draft).doesNotContain("/notes/{id}");
        assertThat(rig.serve(draft)
                        .get("/orders/1?expand=bill")
                        .expect(200)
                        .json()
                        .at("/bill/Total")
                        .asInt())
                .isEqualTo(5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            pagination: {properties: {pageCount: int}}                     | false
            pagination: {properties: {page_total: int}}                    | false
            total: {type: integer, description: The number of pages.}      | false
            count: {type: integer, description: Rows in this page.}        | false
            page: {properties: {totalPages: int, totalElements: int}}      | true
            """)
    void aCountOfPagesIsNoTotal(String field, boolean total) {
        String draft = shop().get("/notes", "", "{properties: {data: " + NOTES + ", " + field + "}}")
                .draft(rig);
        assertThat(draft.lines()
                        .filter(line -> line.contains("total:"))
                        .map(line -> line.replaceAll(" +#.*", "").strip()))
                .containsExactly(total ? new String[] {"total: page.totalElements"} : new String[0]);
    }

    @Test
    void startingAfterPagesByTheLastRow() {
        assertThat(shop().get(
                                "/notes",
                                "{name: starting_after, in: query}",
                                "{properties: {data: " + NOTES + ", has_more: {type: boolean}}}")
                        .draft(rig))
                .contains("next: {after: id, param: starting_after, while: has_more}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            style: pipeDelimited                ; {url: "/tags?ids={keys}", join: "|"}
            style: spaceDelimited               ; {url: "/tags?ids={keys}", join: " "}
            style: pipeDelimited, explode: true ; "/tags{?ids*}"
            style: deepObject                   ; "/tags{?ids[]*}"
            explode: false                      ; "/tags?ids={keys}"
            """)
    void keysAreJoinedAsTheParametersStyleSays(String style, String expected) {
        assertThat(shop().entity("/tags/{id}", "Tag", "id: str")
                        .get("/tags", "{name: ids, in: query, schema: {type: array}, " + style + "}", "{items: @Tag}")
                        .draft(rig))
                .contains("id: " + expected + "  #");
    }

    @Test
    void anOperationWithItsOwnServerIsCalledThere() {
        Mock main =
                rig.mock("MAIN").json("/orders/1", "{'id':1,'parcel_id':2}").json("/parcels/stats", "{'on':'main'}");
        Mock post = rig.mock("POST").json("/parcels/2", "{'id':2,'on':'post'}");
        post.on("POST", "/orders/1", seen -> seen.reply(200, "{\"on\":\"post\"}"));
        String servers = "servers: [{url: '" + post.url() + "'}]";
        Client client = rig.serve(shopAt(main)
                .path(
                        "/orders/{id}",
                        "{get: " + operation("", "{properties: {id: int, parcel_id: int}}") + ", post: {" + servers
                                + "}}")
                .path("/parcels/{id}", "{" + servers + ", get: " + operation("", "{properties: {id: int}}") + "}")
                .path("/parcels/stats", "{get: {}}")
                .draft(rig));
        assertThat(client.get("/orders/1?expand=parcel")
                        .expect(200)
                        .json()
                        .at("/parcel/on")
                        .asText())
                .isEqualTo("post");
        assertThat(client.get("/parcels/2").expect(200).json().get("on").asText())
                .isEqualTo("post");
        assertThat(client.get("/parcels/stats").expect(200).json().get("on").asText())
                .isEqualTo("main");
        assertThat(client.send("POST", "/orders/1", "{}")
                        .expect(200)
                        .json()
                        .get("on")
                        .asText())
                .isEqualTo("post");
    }

    @Test
    void aHalDocumentFollowsTheLinksOfItsRows() {
        Mock mock = rig.mock("SHOP").json("/books/1/author", "{'name':'Ada'}");
        mock.json(
                "/books",
                "{'_embedded':{'audiobooks':[{'_links':{'author':{'href':'" + mock.url() + "/books/1/author'}}}]}}");
        String draft = shopAt(mock)
                .schema("Links", "{type: object, additionalProperties: {}}")
                .schema("AuthorResponse", "{properties: {name: str}}")
                .entity("/books/{id}", "EntityModelBook", "title: str, _links: @Links")
                .entity("/authors/{id}", "EntityModelAuthor", "name: str, _links: @Links")
                .get("/books/{id}/author", "", "@AuthorResponse")
                .get(
                        "/books",
                        "",
                        "{properties: {_embedded: {properties: {books: {items: @EntityModelBook}}}, _links: @Links}}")
                .draft(rig);
        assertThat(draft).contains("id: _links.self.href", "next: _links.next.href", "list: true");
        assertThat(rig.serve(draft)
                        .get("/books?expand=author")
                        .expect(200)
                        .json()
                        .at("/_embedded/audiobooks/0/author/name")
                        .asText())
                .isEqualTo("Ada");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            name: sessionid                                      | name: X-Trace                  | Cookie, X-CSRFToken
            name: sessionid                                      | name: X-XSRF-TOKEN             | Cookie, X-XSRF-TOKEN
            name: session, description: Send X-CSRF-Token too.   | name: X-Trace                  | Cookie, X-CSRF-Token
            name: session                                        | name: X-Tenant, required: true | Cookie, X-Tenant
            name: session                                        | name: If-Match, required: true | Cookie
            """)
    void requiredAndCsrfHeadersAreForwarded(String cookie, String header, String expected) {
        assertThat(shop().with("components: {securitySchemes: {a: {type: apiKey, in: cookie, " + cookie + "}}}")
                        .get("/tags/{id}", "{in: header, " + header + "}", "{properties: {id: int}}")
                        .draft(rig))
                .contains("forward-headers: [Authorization, Accept-Language, " + expected + "]");
    }

    @Test
    void aQueryParameterThatMostReadsRequireIsForwarded() {
        Documents document = shop();
        for (String noun : new String[] {"tags", "users", "posts"}) {
            document.get("/" + noun + "/{id}", "{name: firm, in: query, required: true}", "{properties: {id: int}}");
        }
        assertThat(document.draft(rig)).contains("forward-query: [firm]").doesNotContain("doubtful:");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /notes        | {responses: {200: {}}}                             | {201: {}}          | created: [200, 201]
            /notes        | {responses: {200: {}}}                             | {200: {}, 201: {}} |
            /notes        | {responses: {201: {}}}                             | {201: {}}          |
            /notes/search | {responses: {200: {}}}                             | {201: {}}          |
            /notes        | {operationId: searchNotes, responses: {200: {}}}   | {201: {}}          |
            /notes/merge  | {responses: {200: {}}}                             | {201: {}}          |
            /notes        | {summary: Update or create, responses: {200: {}}}  | {201: {}}          | '# created: [200, 201]'
            """)
    void createdHas200OnlyWhereThatMeansANewRow(String path, String post, String others, String expected) {
        String draft = shop().entity("/notes/{id}", "Note", "id: int")
                .path(path, "{post: " + post + "}")
                .path("/tasks", "{post: {responses: " + others + "}}")
                .draft(rig);
        assertThat(draft.lines()
                        .filter(line -> line.contains("created:"))
                        .map(line -> line.strip().replaceAll(" {2}#.*", ""))
                        .findFirst()
                        .orElse(null))
                .isEqualTo(expected);
    }
}
