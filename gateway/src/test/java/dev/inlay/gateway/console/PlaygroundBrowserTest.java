package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.internal.demo.Demo;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Seen;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The playground and the figures beside it, in Chromium. */
@NeedsPrograms
class PlaygroundBrowserTest extends ConsoleFixture {
    @Test
    void everyExampleOfTheDemoGivesAResponseWithLookups() {
        Demo demo = rig.closing(Demo.start(Map.of("INLAY_LISTEN", "127.0.0.1:0", "INLAY_ADMIN", "127.0.0.1:0")));
        browser.open(demo.gateway().adminUrl());
        browser.element("#examples button");
        List<String> examples = browser.texts("#examples button");
        assertThat(examples).hasSizeGreaterThan(3);

        for (int i = 0; i < examples.size(); i++) {
            browser.element("#examples button:nth-child(" + (i + 1) + ")").click();
            browser.awaitText("#request", "Result of GET " + examples.get(i));
            assertThat(browser.texts("#answer .badge")).containsExactly("200");
            assertThat(browser.texts("#waterfall .lookup")).isNotEmpty();
        }
    }

    @Test
    void aDoubleClickWritesOnceEvenIfTheWriteEndsBetweenItsClicks() {
        library.shelf.on("POST", "/books", seen -> seen.reply(201, "{}"));
        open(Library.FILE);

        post("/books", "{}");
        List<Object> at = browser.list("const box = send.getBoundingClientRect(); return [box.x + 9, box.y + 9]");
        for (String type : List.of("mousePressed", "mouseReleased")) {
            browser.driver.executeCdpCommand(
                    "Input.dispatchMouseEvent",
                    Map.of("type", type, "x", at.get(0), "y", at.get(1), "button", "left", "clickCount", 2));
        }
        browser.element("#send:enabled");

        assertThat(library.shelf.lines()).containsExactly("POST /books");
        send("/books");
        assertThat(library.shelf.lines()).hasSize(2);
    }

    @Test
    void aSlowResultStandsUnderItsOwnUrlWhateverIsClickedOrTypedMeanwhile() {
        library.shelf.hold("GET", "/books/slow");
        open(Library.FILE);
        browser.element("#examples button");
        browser.type("#url", "/books/slow" + Keys.ENTER);
        Seen held = library.shelf.await(1);

        browser.element("#examples button").click();
        browser.type("#url", "/books/1" + Keys.ENTER);
        held.reply(200, "{\"slow\": true}");

        browser.awaitText("#answer", "\"slow\": true");
        assertThat(browser.texts("#request")).containsExactly("Result of GET /books/slow");
        assertThat(library.shelf.lines()).containsExactly("GET /books/slow");
    }

    @Test
    void aPathWithoutItsSlashIsAPath() {
        open(Library.FILE);

        send("books/1");

        browser.awaitText("#waterfall", "shelf GET /books/1 200");
    }

    @Test
    void barsStandAtTheTimesOfTheirCallsWhateverTheirLevel() {
        library.till.hold("GET", "/prices/*");
        open(Library.FILE);
        browser.type("#url", "/books?expand=author,price" + Keys.ENTER);
        Eventually.holds(() ->
                assertThat(rig.metric("inlay_backend_calls_total", "people")).isEqualTo(1));
        library.till.await(1).reply(200, "{\"id\": 7}");
        browser.element("#waterfall .lookup");

        List<Object> ends = browser.list("""
                const end = name => [...document.querySelectorAll('#waterfall li')]
                  .find(row => row.querySelector('b').textContent === name).querySelector('.bar');
                const [people, till] = [end('people').getBoundingClientRect(), end('till').getBoundingClientRect()];
                return [people.right, till.right]""");

        assertThat(((Number) ends.get(0)).doubleValue()).isLessThan(((Number) ends.get(1)).doubleValue());
    }

    @Test
    void routesThatDifferOnlyInTheirHostsHaveARowEach() {
        Client client = open(
                Library.FILE.replace("routes:\n", "routes:\n  - {path: /books/*, host: b.test, service: shelf}\n"));

        send("http://b.test/books");
        client.get("/books").expect(200);
        client.get("/books").expect(200);

        Eventually.holds(() -> assertThat(browser.texts("#routes tbody tr"))
                .satisfiesExactly(
                        row -> assertThat(row).startsWith("/books/* – 2 "),
                        row -> assertThat(row).startsWith("b.test/books/* – 1 ")));
    }

    @Test
    void aFreshPageShowsTheMinuteBeforeItWasOpened() {
        rig.serve(Library.FILE).get("/books?expand=author").expect(200);
        browser.open(rig.gateway().adminUrl());

        browser.element("#period").sendKeys("The last");

        assertThat(browser.element("#period").getDomProperty("value")).isEqualTo("minute");
        browser.awaitText("#routes tr", "/books/* expand 1 ");
    }

    @Test
    void aCounterThatBeganAgainIsNeverNegative() {
        open(Library.FILE);

        Object growth = browser.driver.executeAsyncScript("""
                import('./console/assets/totals.js').then(({Totals}) => {
                  const grown = Totals.parse('inlay_a 2\\ninlay_b 9', 1).since(Totals.parse('inlay_a 5\\ninlay_b 5', 0));
                  arguments[0]([grown.sum('a'), grown.sum('b')]);
                })""");

        assertThat(growth).isEqualTo(List.of(2L, 4L));
    }

    @Test
    void selectedTextOutlastsNewFiguresAndNewRows() {
        Client client = open(Library.FILE);
        client.get("/books?expand=author").expect(200);
        browser.driver.executeScript("getSelection().selectAllChildren(arguments[0])", browser.element("#routes code"));

        client.get("/books").expect(200);
        client.get("/books?expand=author").expect(200);
        client.get("/nowhere").expect(404);
        browser.awaitText("#routes tr", "no route");

        browser.awaitText("#routes tr", "/books/* expand 2 ");
        assertThat(browser.driver.executeScript("return getSelection().toString()"))
                .isEqualTo("/books/*");
    }
}
