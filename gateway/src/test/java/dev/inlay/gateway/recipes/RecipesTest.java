package dev.inlay.gateway.recipes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs each recipe of docs/recipes.md as it stands on the page. */
class RecipesTest {
    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    @NeedsPrograms
    void jsonServerIsAskedInBatchesBothWays() {
        rig.write("db.json", """
                {"authors": [{"id": 1, "name": "Austen"}, {"id": 2, "name": "Eliot"}],
                 "books": [{"id": 1, "title": "Emma", "authorId": 1}, {"id": 2, "title": "Middlemarch", "authorId": 2},
                           {"id": 3, "title": "Persuasion", "authorId": 1}]}""");
        assertCalls(1, Recipe.named("json-server").follow(rig, rig.jsonServer()));

        Response authors = assertCalls(1, rig.client().get("/authors?expand=books"));
        assertThat(authors.json().findValuesAsText("title")).containsExactly("Emma", "Persuasion", "Middlemarch");
    }

    @Test
    @NeedsPrograms
    void djangoRestFrameworkIsReadToItsLastPageAndItsHyperlinksAreBatched() {
        Response first = assertCalls(2, Recipe.named("Django REST Framework").follow(rig, rig.django("bookshop.py")));

        assertThat(new Client(first.json().get("next").asText()).get("").json().findValuesAsText("name"))
                .containsExactly("Austen", "Murray", "Gaskell", "Chapman");
        Response authors = assertCalls(2, rig.client().get("/authors/?expand=books"));
        assertThat(authors.json().findValuesAsText("title"))
                .containsExactly("Emma", "Persuasion", "Sanditon", "Middlemarch");
    }

    @Test
    void odataGetsQuotedKeysAndItsNextLinkIsFollowed() {
        Mock shop = rig.mock("SHOP_URL");
        shop.on("GET", "/odata/Books", seen -> seen.reply(200, """
                {"value": [{"Id": 1, "AuthorCode": "AUSTEN"}, {"Id": 2, "AuthorCode": "O'BRIEN"},
                           {"Id": 3, "AuthorCode": "ELIOT"}]}"""));
        shop.on(
                "GET",
                "/odata/Authors",
                seen -> seen.reply(
                        200,
                        seen.param("$skiptoken") == null
                                ? """
                {"value": [{"Code": "AUSTEN", "Name": "Austen"}, {"Code": "ELIOT", "Name": "Eliot"}],
                 "@odata.nextLink": "%s%s&$skiptoken=ELIOT"}""".formatted(shop.url(), seen.request().uri())
                                : """
                {"value": [{"Code": "O'BRIEN", "Name": "O'Brien"}]}"""));

        assertCalls(2, Recipe.named("OData").follow(rig, shop.url()));

        assertThat(shop.await(1)).hasToString("GET /odata/Books?$top=3");
        assertThat(shop.await(2).param("$filter")).isEqualTo("Code in ('AUSTEN','O''BRIEN','ELIOT')");
    }

    @Test
    void aServiceWithNoBatchIsAskedOnceForEachKey() {
        Mock shop = rig.mock("SHOP_URL")
                .table("/authors", "[{'id': 1, 'name': 'Austen'}, {'id': 2, 'name': 'Eliot'}]")
                .table("/books", "[{'id': 1, 'author_id': 1}, {'id': 2, 'author_id': 2}, {'id': 3, 'author_id': 1}]");
        Recipe recipe = Recipe.named("No batch endpoint");

        recipe.follow(rig, shop.url());

        assertThat(shop.lines()).containsExactlyInAnyOrder("GET /books", "GET /authors/1", "GET /authors/2");
        assertCalls(0, rig.client().get(recipe.target(), "Authorization", "Bearer another"));
        shop.forget();
        assertThat(rig.client().get("/authors?expand=books").json().findValuesAsText("author_id"))
                .containsExactly("1", "1", "2");
        assertThat(shop.lines())
                .containsExactlyInAnyOrder("GET /authors", "GET /books?author_id=1", "GET /books?author_id=2");
    }

    private static Response assertCalls(int calls, Response response) {
        assertThat(response.expect(200).header("Server-Timing")).contains("calls=" + calls + " ");
        return response;
    }
}
