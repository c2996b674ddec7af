package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import org.junit.jupiter.api.Test;

/** The console, as an operator uses it, in Chromium. */
@NeedsPrograms
class ConsoleBrowserTest extends ConsoleFixture {
    private static final String MARKUP = "<img src=x onerror=window.ran=1>";

    @Test
    void fanOutHitRatesAndBreakersFollowTheTraffic() {
        Client client = open(Library.FILE);
        browser.awaitText("#services tr", "till closed 0 0 0");

        client.get("/books?expand=author").expect(200);
        client.get("/books?expand=author").expect(200);
        library.till.on("GET", "/*", seen -> seen.reply(500, "{}"));
        client.get("/books?expand=author,price").expect(200);
        client.get("/books?expand=author").expect(200);

        browser.awaitText("#routes tr", "/books/* expand 4 0 0.5 2.3 1 ");
        browser.awaitText("#cache tr", "authors 2 1 6 0 75%");
        browser.awaitText("#services tr", "till open 0 1 1");
        browser.awaitText(".tile", "Cache hit rate 75%");
    }

    @Test
    void thePlaygroundShowsThePlanAndBatchedCachedAndFailedCalls() {
        open(Library.FILE);
        library.till.on("GET", "/*", seen -> seen.reply(500, "{}"));

        browser.type("#url", "/books?expand=author");
        browser.element("#explain").click();
        browser.awaitText("#plan", "level 1 author: GET people /authors?ids={keys} (batches of 100");
        assertThat(library.shelf.calls()).isEmpty();

        send("/books?expand=author");
        assertThat(browser.texts("#waterfall li"))
                .satisfiesExactly(
                        row -> assertThat(row).startsWith("forward shelf GET /books 200"),
                        row -> assertThat(row).startsWith("level 1 people GET /authors?ids=1,2 batch of 2 200"));
        browser.awaitText("#answer > pre", "\"author\": { \"id\": 1, \"name\": \"Ada\" }");

        send("/books?expand=author,price");
        assertThat(browser.texts("#waterfall .cached")).containsExactly("level 1 cache authors: 2 of 2 keys cached");
        browser.awaitText("#waterfall .failed", "till GET /prices/7 500 error");
        browser.awaitText("#answer .warn", "prices=502");

        send("/nowhere");
        browser.awaitText("#refusal", "404: No route matches");
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void theWaterfallMarksALookupThatDidNotWaitForASlowBranch() {
        open(Library.FILE.replace("[author, price]", "[author.books, price]"));
        library.till.hold("GET", "/*");
        library.shelf.json("/books/1", "{'id': 1, 'author_id': 1, 'price_id': 7}");

        browser.type("#url", "/books/1?expand=price,author.books");
        browser.element("#send").click();
        library.shelf.await(2);
        library.till.await(1).reply(200, "{\"id\": 7}");

        browser.awaitText("#waterfall li", "level 2 shelf GET /books?author_id=1 sent early 200");
        assertThat(browser.texts("#waterfall .badge")).containsOnlyOnce("sent early");
    }

    @Test
    void anAnswerIsShownWithItsNumbersAndKeysAsTheyCame() {
        library.shelf.json("/books/1", "{'2':9007199254740993,'1':1.10,'1':1e400,'a':[],'s':'a\\\\,\\': {'}");
        open(Library.FILE);

        send("/books/1");

        assertThat(browser.texts("#answer > pre"))
                .containsExactly("{ '2': 9007199254740993, '1': 1.10, '1': 1e400, 'a': [], 's': 'a\\\\,\\': {' }"
                        .replace('\'', '"'));
    }

    @Test
    void textFromServicesCallersAndTheFileStaysText() {
        library.shelf.json("/books/1", "{'title': '" + MARKUP + "'}", "Inlay-Stale", MARKUP);
        library.shelf.on("GET", "/books/2", seen -> seen.reply(200, MARKUP, "Content-Type", "text/html"));
        open(Library.FILE + "  - {path: '/<i>', returns: prices}\n");

        send("/books/1");
        browser.awaitText("#answer > pre", MARKUP);
        browser.awaitText("#answer .warn", MARKUP);
        assertNoMarkup();
        send("/books/2");
        browser.awaitText("#answer > pre", MARKUP);
        browser.element(".node[data-name=prices]").click();
        browser.awaitText("#resource", "Returned by /<i>");
        assertNoMarkup();
        send("/books?expand=author" + ".<i>x".repeat(2));
        assertNoMarkup();
        assertThatThrownBy(() -> browser.driver.executeScript("document.body.innerHTML = '<i></i>'"))
                .hasMessageContaining("TrustedHTML");
    }

    private static void assertNoMarkup() {
        assertThat(browser.texts("main img, main i")).isEmpty();
        assertThat(browser.driver.executeScript("return window.ran")).isNull();
    }

    @Test
    void theTokenUnlocksThePageAndNoSecretAppearsOnIt() {
        open(Library.FILE + "admin-token: opérateur-s3cret\n");

        browser.type("#token", "guess\n");
        browser.awaitText("#wrong", "That is not the token");
        assertThat(browser.driver.getPageSource()).doesNotContain("books");
        browser.type("#token", "opérateur-s3cret\n");
        browser.element("#add-header").click();
        browser.type("#headers .name", "Authorization");
        browser.type("#headers .value", "Bearer caller-s3cret");
        send("/books?expand=author,price");

        browser.awaitText("#waterfall", "till GET /prices/7 200");
        assertThat(library.people.await(1).header("Authorization")).isEqualTo("Bearer caller-s3cret");
        assertThat(browser.element("#headers .value").getDomProperty("type")).isEqualTo("password");
        assertThat(browser.driver.getPageSource()).doesNotContain("s3cret");
        browser.element("#lock").click();
        browser.element("#token");
        assertThat(browser.driver.getPageSource()).doesNotContain("books");
    }

    @Test
    void aCompoundWriteShowsItsStepsAndStaysListedUntilItIsDismissed() {
        library.shelf.on("POST", "/books", seen -> seen.reply(201, "{\"id\": \"" + MARKUP + "\"}"));
        library.shelf.on("DELETE", "/books/*", seen -> seen.reply(403, "{}"));
        library.people.on("POST", "/reviews", seen -> seen.reply(422, "{}"));
        open(Library.WRITES);
        browser.awaitText("#transactions", "None.");

        post("/books", Library.BOOK_WITH_REVIEW);

        assertThat(browser.texts("#waterfall li"))
                .satisfiesExactly(
                        row -> assertThat(row).contains("shelf POST /books 201"),
                        row -> assertThat(row).contains("people POST /reviews?code=(hidden) 422 refused"),
                        row -> assertThat(row).contains("shelf DELETE /books/", "403 refused"));
        browser.awaitText("#transactions .badge", "rollback-failed");
        browser.awaitText("#transactions li", "created " + MARKUP);
        assertNoMarkup();
        Eventually.holds(() -> browser.element("#transactions button").click());
        assertThat(browser.driver.switchTo().alert().getText())
                .startsWith("Forget")
                .doesNotContainIgnoringCase("undo");
        browser.driver.switchTo().alert().accept();
        browser.awaitText("#transactions", "None.");
        rig.admin().get("/transactions").expect(200, "[]");
    }

    @Test
    void thePageSaysWhenTheGatewayIsGone() {
        open(Library.FILE);
        browser.awaitText("#connection", "live");

        rig.gateway().close();

        browser.awaitText("#trouble", "The gateway does not answer");
    }

    @Test
    void anotherSitesPageCanNeitherCallNorFrameTheAdminPort() {
        rig.serve(Library.FILE);
        String admin = rig.gateway().adminUrl();
        rig.client().get("/books?expand=author").expect(200);
        library.shelf.forget();
        Mock site = rig.mock("SITE")
                .on("GET", "/*", seen -> seen.reply(200, """
                <form method=post action='%s/reload'><button>go</button></form><iframe src='%s/'></iframe>
                """.formatted(admin, admin), "Content-Type", "text/html"));
        browser.open(site.url().replace("127.0.0.1", "elsewhere.test"));

        Object outcomes = browser.driver.executeAsyncScript("""
                const [admin, done] = arguments, body = '{"url": "/books"}';
                Promise.allSettled([
                  fetch(admin + '/console/send', {method: 'POST', mode: 'no-cors', body}),
                  fetch(admin + '/console/send', {method: 'POST', headers: {'Content-Type': 'application/json'}, body}),
                  fetch(admin + '/cache/authors', {method: 'DELETE'}),
                  fetch(admin + '/console/catalog'),
                ]).then(all => done(all.map(one => one.status).join()));
                """, admin);

        assertThat(outcomes).isEqualTo("rejected,rejected,rejected,rejected");
        assertThat(library.shelf.calls()).isEmpty();
        assertThat(rig.client().get("/books?expand=author").header("Server-Timing"))
                .contains("hits=2");
        assertThat(browser.complaints()).anyMatch(complaint -> complaint.contains("frame-ancestors"));
        browser.element("button").click();
        browser.awaitText("body", "takes no calls from another site's page");
    }

    @Test
    void aNameThatWasPointedAtLoopbackGetsTheEmptyPageAlone() {
        rig.serve(Library.FILE);

        browser.open(rig.gateway().adminUrl().replace("127.0.0.1", "rebound.test"));

        browser.awaitText("#trouble", "as localhost or by its IP address");
        assertThat(browser.driver.getPageSource()).doesNotContain("books");
    }
}
