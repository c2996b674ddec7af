package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Alert;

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
