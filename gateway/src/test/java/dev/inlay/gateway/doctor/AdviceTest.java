package dev.inlay.gateway.doctor;

import static dev.inlay.gateway.cli.Run.inlay;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cases where the obvious advice would be wrong. */
class AdviceTest {
    private static final String NOTES = "links: {notes: {to: notes, url: '/issues/{%s}/notes', many: true}}";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock api = rig.mock("API").on("GET", "/*", seen -> seen.reply(404, "{}"));

    private Run doctor(String issues) {
        return inlay("doctor", "-c", rig.configure("""
                services: {api: {url: "%s"}}
                resources:
                  notes: {service: api}
                  issues: {service: api, %s}
                routes: [{path: /issues/*, returns: issues, plugins: [expand]}]
                """.formatted(api.url(), issues)));
    }

    /** Serves the issues with the numbers 1 to 4, and their notes. Each issue's own URL is served if asked for. */
    private void issues(IntFunction<String> issue, boolean ownUrls, IntFunction<String> note) {
        api.json("/issues", IntStream.rangeClosed(1, 4).mapToObj(issue).toList().toString());
        for (int number = 1; number <= 4; number++) {
            api.json("/issues/" + number + "/notes", "[" + note.apply(number) + "]");
            if (ownUrls) {
                api.json("/issues/" + number, issue.apply(number));
            }
        }
    }

    private static String shifted(int number) {
        return "{'id':%d,'number':%d,'author':{'id':%1$d}}".formatted(number % 4 + 1, number);
    }

    @Test
    void aLinkThatGivesAnotherRowsDataIsAFaultThatNamesTheRightField() {
        issues(AdviceTest::shifted, true, number -> "{'id':9}");

        assertThat(doctor(NOTES.formatted("id")).exits(1).out()).contains("write {number} for {id}");
        doctor(NOTES.formatted("number")).exits(0);
    }

    @Test
    void theRightFieldIsNamedWhereTheWrongOneGets404() {
        for (boolean ownUrls : List.of(false, true)) {
            issues(number -> "{'id':10%d,'number':%<d}".formatted(number), ownUrls, number -> "{'id':9}");

            assertThat(doctor(NOTES.formatted("id")).exits(1).out()).contains("write {number} for {id}");
        }
    }

    @Test
    void theRightFieldShowsInRowsThatNameTheirOwner() {
        issues(AdviceTest::shifted, false, number -> "{'id':9,'issue_id':" + (number % 4 + 1) + "}");

        assertThat(doctor(NOTES.formatted("id")).exits(1).out()).contains("write {number} for {id}");
        doctor(NOTES.formatted("number")).exits(0);
    }

    @Test
    void aLinkMayLeadToTheDataOfARowThatItRefersTo() {
        issues(
                id -> "{'id':%d,'parent_id':%d}".formatted(id, id % 4 + 1),
                true,
                id -> "{'id':9,'issue_id':" + id + "}");

        doctor(NOTES.formatted("parent_id")).exits(0);
    }

    @Test
    void aGetThatTakesAnotherFieldIsAFaultAndNoMatterOfItsEnvelope() {
        issues(
                number -> "{'id':%d,'number':%d,'author':{'id':%<d}}".formatted(number % 4 + 1, number),
                true,
                number -> "");

        assertThat(doctor("get: '/issues/{id}'").exits(1).out())
                .contains("gives another row", "set 'id: number'")
                .doesNotContain("item:");
        doctor("get: '/issues/{id}', id: number").exits(0);
    }

    @Test
    void aGetTakesTheBareKeyOfAnIdThatIsTheRowsOwnUrl() {
        issues(n -> "{'self':'%s/issues/%d'}".formatted(api.url(), n), true, number -> "");

        doctor("id: self, get: '/issues/{id}'").exits(0);
        doctor("id: self, get: '/tickets/{id}'").exits(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"[]", "[{\"id\":1}]", "[{\"id\":1},{\"id\":2},{\"id\":900}]"})
    void aBatchThatWorksUpToACapIsToldItWhateverTheServiceDoesPastIt(String pastTheCap) {
        List<String> all =
                IntStream.rangeClosed(1, 30).mapToObj(Integer::toString).toList();
        api.on("GET", "/issues", seen -> {
            List<String> asked = seen.request().params().getAll("id");
            List<String> rows = (asked.isEmpty() ? all : asked)
                    .stream().map("{\"id\":%s}"::formatted).toList();
            seen.reply(200, asked.size() > 20 ? pastTheCap : rows.toString());
        });

        assertThat(doctor("find: {id: '/issues{?id*}'}").exits(1).out())
                .contains("set 'max-keys: 20'")
                .doesNotContain("join");
        doctor("find: {id: {url: '/issues{?id*}', max-keys: 20}}").exits(0);
    }
}
