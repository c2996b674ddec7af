package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Seen;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Alert;
import org.openqa.selenium.Keys;

/** What the console shows when something is wrong. */
@NeedsPrograms
class OutageBrowserTest extends ConsoleFixture {
    @Test
    void aRefusedFileShowsEachFaultWithItsLineUntilAGoodOneIsLoaded() {
        open(Library.FILE);
        browser.awaitText("#loaded", "Routes file loaded at");
        List<String> first = browser.texts("#loaded");

        rig.configure(Library.FILE.replace("retries: 0", "retries: many").replace("/prices/{id}", "prices?k=s3cret"));
        browser.awaitText("#warnings", "The routes file was refused");
        assertThat(browser.texts("#warnings li"))
                .anyMatch(fault -> fault.contains("routes.yaml:6: 'retries'"))
                .anyMatch(fault -> fault.contains("routes.yaml:18: "))
                .noneMatch(fault -> fault.contains("s3cret"));

        rig.configure(Library.FILE + "access-log: access.log");
        browser.awaitText("#warnings li", "routes.yaml:21: 'access-log' has changed, which takes a restart");

        rig.configure(Library.FILE);
        browser.awaitNone("#warnings .notice");
        assertThat(browser.texts("#loaded")).isNotEqualTo(first);
    }

    @Test
    void aForwardedCallToAStoppedServiceIsARedRowAndAFailureOfThatService() {
        open(Library.FILE);
        library.shelf.close();

        send("/books");

        assertThat(browser.texts("#waterfall .failed"))
                .singleElement()
                .asString()
                .startsWith("forward shelf GET /books no response error");
        browser.awaitText("#services tr", "shelf closed 1 0 1 0 0");
    }

    @Test
    void anOpenBreakerIsWarnedOfAtTheTopAndItsRefusedLookupHasARow() {
        library.till.on("GET", "/*", seen -> seen.reply(500, "{}"));
        open(Library.FILE).get("/books?expand=price").expect(200);

        send("/books?expand=price");

        assertThat(browser.texts("#waterfall .failed"))
                .containsExactly("level 1 till GET /prices/7 not sent: breaker open");
        browser.awaitText("main > :first-child", "The breaker of till is open");
        browser.awaitText("#services tr", "till open 0 1 1 0 1");
    }

    @Test
    void anUnusableResponseFailsAndA401Or429IsRefused() {
        open(Library.FILE);
        Map<Integer, String> endings = Map.of(
                200,
                "unusable response 200 error",
                404,
                "unusable response 404 error",
                401,
                "401 refused",
                429,
                "429 refused");

        endings.forEach((status, ending) -> {
            library.people.on("GET", "/authors", seen -> seen.reply(status, "[{\"id\": 1"));
            send("/books?expand=author");
            assertThat(browser.texts("#waterfall .failed"))
                    .singleElement()
                    .asString()
                    .contains(ending);
        });

        browser.awaitText("#services tr", "people closed 0 4 2 2 0");
    }

    @Test
    void aRetryIsMarkedOnItsLookup() {
        library.people.on(
                "GET", "/authors", seen -> seen.reply(library.people.calls().size() == 1 ? 503 : 200, "[]"));
        open(Library.FILE);

        send("/books?expand=author");

        browser.awaitText("#waterfall .lookup", "retried after 503 200");
        assertThat(browser.texts("#waterfall .retry")).hasSize(1);
    }

    @Test
    void aCallThatMovesOnFromAnUnreachableReplicaIsMarkedAsRetried() {
        rig.mock("GONE").close();
        open(Library.FILE
                .replace("\"${SHELF}\"", "['${GONE}', '${SHELF}']")
                .replace("\"${PEOPLE}\"", "['${GONE}', '${PEOPLE}']")
                .replace(", cache: {ttl: 1h}", ""));
        List<String> rows = new ArrayList<>();

        Eventually.holds(() -> {
            send("/books?expand=author");
            rows.addAll(browser.texts("#waterfall li"));
            assertThat(rows)
                    .anyMatch(row -> row.startsWith("forward shelf GET /books retried after no response 200"))
                    .anyMatch(row -> row.contains("batch of 2 retried after no response 200"));
        });
    }

    @Test
    void aForwardedPageThatIsNotJsonFailsWhereThePluginNeedsJson() {
        library.shelf.on("GET", "/books", seen -> seen.reply(200, "<p>Back soon", "Content-Type", "text/html"));
        open(Library.FILE.replace("[expand]", "[select]"));

        send("/books?select=id");

        browser.awaitText("#waterfall .failed", "shelf GET /books unusable response 200 error");
        browser.awaitText("#services tr", "shelf closed 1 0 1 0 0 0");
    }

    @Test
    void aLookupThatHangsOrStaysQueuedUntilTheDeadlineHasARow() {
        library.shelf.json("/books", "[{'id': 1, 'price_id': 7}, {'id': 2, 'price_id': 8}]");
        library.till.hold("GET", "/prices/*");
        open(Library.FILE.replace("retries: 0", "max-in-flight: 1") + "limits: {deadline: 2s}");

        send("/books?expand=price");

        browser.awaitText("#waterfall li", "till GET /prices/7 dropped");
        browser.awaitText("#waterfall li", "till GET /prices/8 not sent: still queued");
        browser.awaitText("#services tr", "till closed 0 1 0 0 0 1");
    }

    @Test
    void aLookupThatJoinsAnotherRequestsFailingCallHasARedRow() {
        library.people.hold("GET", "/authors");
        Client client = open(Library.FILE.replace("[session]", "[session], retries: 0, timeout: 1m"));
        CompletableFuture<?> other = CompletableFuture.runAsync(() -> client.get("/books?expand=author"));
        Seen held = library.people.await(1);

        // Both lookups begin in one turn of the event loop, so the request has joined the call when the till is asked.
        browser.type("#url", "/books?expand=author,price" + Keys.ENTER);
        library.till.await(1);
        held.reply(500, "{}");

        browser.awaitText("#waterfall .failed", "level 1 shared authors: 2 keys from another request's call error");
        other.join();
        assertThat(library.people.calls()).hasSize(1);
    }

    @Test
    void aLookupsUrlShowsNeitherAVariableNorALiteralQueryValue() {
        rig.set("TENANT", "tenant-s3cret");
        open(Library.FILE.replace("/authors?ids={keys}", "/authors?ids={keys}&api_key=s3cret&t=${TENANT}"));
        library.people.json("/authors", "[]");

        send("/books?expand=author");

        browser.awaitText("#plan", "/authors?ids={keys}&api_key=(hidden)&t=(hidden)");
        browser.awaitText("#waterfall", "/authors?ids=1,2&api_key=(hidden)&t=(hidden)");
        assertThat(browser.driver.getPageSource()).doesNotContain("s3cret");
        assertThat(library.people.await(1).param("t")).isEqualTo("tenant-s3cret");
    }

    @Test
    void anEjectedReplicaIsWarnedOfWithoutItsAddress() {
        Mock broken = rig.mock("BROKEN").on("GET", "/*", seen -> seen.reply(500, "{}"));
        Client client = open(Library.FILE.replace("\"${SHELF}\"", "[\"${SHELF}\", \"${BROKEN}\"]"));

        Eventually.holds(() -> {
            client.get("/books");
            assertThat(rig.metric("inlay_upstream_ejected")).isEqualTo(1);
        });

        browser.awaitText("#warnings", "shelf has 1 ejected replica");
        browser.awaitText("#services tr", "shelf closed 1 ejected");
        assertThat(browser.driver.getPageSource()).doesNotContain(broken.url().substring("http://".length()));
    }

    @Test
    void aWriteThatIsStillBeingUndoneIsWarnedOfAndDismissingItSaysThatTheUndoEnds() {
        library.failWrites(503);
        open(Library.WRITES);

        post("/books", Library.BOOK_WITH_REVIEW);

        browser.awaitText("#warnings", "1 unfinished write: rollback-pending");
        browser.awaitText("#plan", "POST people /reviews?code=(hidden)");
        browser.awaitText("#waterfall", "DELETE /books/5?pass=(hidden)");
        assertThat(browser.texts("main")).noneMatch(text -> text.contains("s3cret"));
        browser.element("#transactions button").click();
        Alert question = browser.driver.switchTo().alert();
        assertThat(question.getText()).contains("ENDS THAT UNDO");
        question.dismiss();
        assertThat(rig.admin().get("/transactions").text()).contains("rollback-pending");
        browser.element("#transactions button").click();
        browser.driver.switchTo().alert().accept();
        browser.awaitNone("#warnings .notice");
    }

    @Test
    void aFrozenProcessIsOfflineAndShowsNoRate() {
        int port = Program.freePort();
        Path file = rig.configure(Library.FILE + "admin: 127.0.0.1:" + port);
        Program gateway = rig.closing(Program.inlay(rig.folder(), rig.environment(), "run", "-c", file.toString()))
                .awaitPort(port);
        browser.open("http://127.0.0.1:" + port);
        browser.awaitText(".tile", "Requests a second 0");

        gateway.signal("STOP");
        try {
            browser.awaitText("#connection", "offline");
            browser.awaitText("#trouble", "This page shows it as it was at");
            assertThat(browser.texts(".tile")).contains("Requests a second –");
        } finally {
            gateway.signal("CONT");
        }

        browser.awaitText("#connection", "live");
    }

    @Test
    void onAPhoneNeitherTheWaterfallNorDismissNeedsSidewaysScrolling() {
        library.failWrites(403);
        open(Library.WRITES);
        browser.becomePhone();

        post("/books", Library.BOOK_WITH_REVIEW);
        browser.element("#transactions button");

        assertThat(browser.list("""
                return [...document.querySelectorAll('#waterfall *, #transactions *')]
                  .map(e => e.getBoundingClientRect().right)""")).isNotEmpty().allMatch(right -> ((Number) right).intValue() <= 375);
        assertThat(browser.driver.executeScript("return document.documentElement.scrollWidth"))
                .isEqualTo(375L);
    }
}
