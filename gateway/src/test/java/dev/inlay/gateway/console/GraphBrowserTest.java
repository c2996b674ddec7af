package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.NeedsPrograms;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** The graph of resources, in Chromium. */
@NeedsPrograms
class GraphBrowserTest extends ConsoleFixture {
    /** Returns the texts of the boxes and labels that cover another, or that reach out of the picture. */
    private static final String MISPLACED = """
            const frame = document.querySelector('#graph > svg').getBoundingClientRect();
            const parts = [...document.querySelectorAll('.node rect, .edge text')];
            const boxes = parts.map(part => part.getBoundingClientRect());
            const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
            const out = a => a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom;
            return parts.filter((_, i) => out(boxes[i]) || boxes.some((other, j) => i !== j && meet(boxes[i], other)))
              .map(part => part.parentNode.textContent)""";

    private static final String LINES_BEHIND_BOXES = """
            const boxes = [...document.querySelectorAll('.node rect')].map(box => box.getBoundingClientRect());
            return [...document.querySelectorAll('.edge path')].filter(path => {
              const length = path.getTotalLength(), toScreen = path.getScreenCTM();
              return Array.from({length: length / 12}, (_, i) => DOMPoint.fromPoint(path.getPointAtLength(i * 12)))
                .map(point => point.matrixTransform(toScreen))
                .some(({x, y}) => boxes.some(b => x > b.left + 1 && x < b.right - 1 && y > b.top + 1 && y < b.bottom - 1));
            }).map(path => path.parentNode.textContent)""";

    /** Forty resources with two references each, among them cycles and references of a resource to itself. */
    static String largeFile() {
        Random random = new Random(6);
        StringBuilder file = new StringBuilder(
                "services: {shelf: {url: '${SHELF}'}}\nroutes: [{path: /, service: shelf}]\nresources:\n");
        for (int i = 0; i < 40; i++) {
            file.append("  thing%d: {service: shelf, get: '/r/{id}', references: {".formatted(i))
                    .append("owner: {from: owner%d_id, to: thing%d}, ".formatted(i, random.nextInt(i / 3 + 1)))
                    .append("partner: {from: partner_id, to: thing%d}}}\n".formatted(random.nextInt(40)));
        }
        return file.toString();
    }

    @Test
    void itShowsResourcesAndRelationshipsFromTheJarAloneAndFollowsAReload() {
        open(Library.FILE);
        browser.element(".node");
        assertThat(browser.texts(".node .name")).containsExactly("books", "authors", "prices");
        assertThat(browser.texts(".edge text")).containsExactly("author", "back: books[]", "price");

        browser.element(".node[data-name=authors]").click();

        assertThat(browser.texts(".node .name")).containsExactly("books", "authors");
        assertThat(browser.texts("#resource li"))
                .contains("Fetched by id, 100 keys a call.", "Cached for 3,600 s, for each caller.");
        assertThat(browser.texts(".outgoing tbody tr"))
                .containsExactly("books[] reference, backward books books.author_id → authors.id");
        assertThat(browser.texts(".incoming tbody tr"))
                .containsExactly("author reference books books.author_id → authors.id");
        browser.element(".incoming button").click();
        rig.configure(Library.FILE.replace("prices", "tariffs"));
        browser.awaitText(".node .name", "tariffs");
        assertThat(browser.texts(".node.chosen .name")).containsExactly("books");
        assertThat(browser.complaints()).isEmpty();
        assertThat(browser.list("return performance.getEntriesByType('resource').map(e => e.name)"))
                .anyMatch(url -> url.toString().endsWith("dagre.js"))
                .allMatch(url -> url.toString().startsWith(rig.gateway().adminUrl() + "/"));
    }

    @Test
    void aLargeGraphFitsAndEachOfItsLinesIsOneRealRelationship() {
        open(largeFile());
        browser.element(".node");
        JsonNode resources = rig.admin().get("/console/catalog").json().get("resources");

        assertThat(browser.texts(".node")).hasSize(40);
        assertThat(browser.list(MISPLACED)).isEmpty();
        assertThat(browser.list("""
                const boxes = [...document.querySelectorAll('.node')];
                const at = (path, length) => {
                  const {x, y} = DOMPoint.fromPoint(path.getPointAtLength(length)).matrixTransform(path.getScreenCTM());
                  return boxes.find(box => {
                    const {left, right, top, bottom} = box.getBoundingClientRect();
                    return x > left - 2 && x < right + 2 && y > top - 2 && y < bottom + 2;
                  }).dataset.name;
                };
                return [...document.querySelectorAll('.edge path')]
                  .map(path => at(path, 0) + ' ' + at(path, path.getTotalLength()))"""))
                .containsExactlyInAnyOrderElementsOf(resources
                        .valueStream()
                        .flatMap(resource -> resource.get("relations").findValuesAsText("to").stream()
                                .filter(to -> !to.equals(resource.get("name").asText()))
                                .map(to -> resource.get("name").asText() + " " + to))
                        .distinct()
                        .toList());
        assertThat(browser.list(LINES_BEHIND_BOXES)).isEmpty();
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void searchFindsAResourceByAFieldAndNoNeighbourhoodOverprints() {
        open(largeFile());

        browser.type("#search", "OWNER17_");
        assertThat(browser.texts("#matches button")).containsExactly("thing17");
        assertThat(browser.texts(".node:not(.faded)")).containsExactly("thing17");

        for (int i = 0; i < 40; i += 5) {
            browser.type("#search", "thing" + i + Keys.ENTER);
            assertThat(browser.texts(".node.chosen .name")).containsExactly("thing" + i);
            assertThat(browser.texts(".edge text")).isNotEmpty();
            assertThat(browser.list(MISPLACED)).isEmpty();
        }
        assertThat(browser.element("#resource").getRect().x)
                .isGreaterThan(browser.element("#graph").getRect().x);
        browser.element("#show-all").click();
        assertThat(browser.texts(".node")).hasSize(40);
    }

    @Test
    void itZoomsPansAndFitsAgain() {
        open(largeFile());
        browser.element(".node");
        String fitted = viewBox();

        browser.element("#zoom-in").click();
        browser.element("#zoom-in").click();
        String zoomed = viewBox();
        new Actions(browser.driver)
                .dragAndDropBy(browser.element("#graph > svg"), 60, 60)
                .perform();

        assertThat(browser.list(MISPLACED)).isNotEmpty();
        assertThat(List.of(fitted, zoomed, viewBox())).doesNotHaveDuplicates();
        browser.element("#fit").click();
        assertThat(viewBox()).isEqualTo(fitted);
    }

    private static String viewBox() {
        return browser.element("#graph > svg").getDomAttribute("viewBox");
    }
}
