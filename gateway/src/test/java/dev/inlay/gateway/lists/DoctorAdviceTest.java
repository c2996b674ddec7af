package dev.inlay.gateway.lists;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Seen;
import dev.inlay.json.Json;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The doctor recommends each key that an untidy service needs, and has no more to say once the file has it. */
class DoctorAdviceTest extends ListsRig {
    private static final String NO_FINDS = "find: {id: '/kids?ids={keys}'}, references: {}";

    private String doctor(String yaml) {
        String file = yaml.replace("${FRONT}", front.url())
                .replace("${OLD}", old.url())
                .replaceAll("(?m)^.*(/omit/|find: \\{ref_id).*\n", "");
        return Run.inlay("doctor", "-c", rig.configure(file.replace(", inverse: holders", "")))
                .out();
    }

    /** Asserts that the doctor advises a setting, and finds nothing when {@code file} is given that very text. */
    private void advises(String setting, Function<String, String> file) {
        Matcher advice =
                Pattern.compile("set '(" + Pattern.quote(setting) + ".*?)'").matcher(doctor(file.apply("")));
        assertThat(advice.find()).as(() -> doctor(file.apply(""))).isTrue();
        assertThat(doctor(file.apply(advice.group(1).replace("NAME", "skip")))).contains("0 faults, 0 warnings");
    }

    private static String onKids(String setting) {
        return file("", NO_FINDS + ", " + setting, "");
    }

    private static String onBatch(String setting) {
        return file("", "references: {}, find: {id: {url: '/kids?ids={keys}', " + setting + "}}", "");
    }

    /** Serves a list with {@code list}, and on one page the kids of the batch whose keys {@code keys} reads. */
    private void serveKids(Function<Seen, String> list, Function<Seen, List<String>> keys) {
        front.json("/parents", "[{'id':1,'ref_id':1},{'id':2,'ref_id':2}]");
        front.json("/parents/1", "{'id':1}").json("/parents/2", "{'id':2}");
        answer(seen -> seen.param("ids") == null
                ? list.apply(seen)
                : withIds(seen.param("skip") == null ? keys.apply(seen) : List.of())
                        .toString());
    }

    private static List<Json> withIds(List<String> ids) {
        return Json.parse(kids(1, 5).replace('\'', '"')).children().stream()
                .filter(kid -> ids.contains(kid.get("id").text()))
                .toList();
    }

    private void list(Function<Integer, String> page) {
        serveKids(seen -> page.apply(number(seen, "skip", 0)), seen -> seen.keys("ids"));
    }

    private void batches(Function<Seen, List<String>> keys) {
        serveKids(seen -> kids(1, 5), keys);
    }

    private void references(String... keys) {
        batches(seen -> seen.keys("ids"));
        front.json(
                "/parents",
                List.of(keys).stream()
                        .map(key -> "{'id':1,'ref_id':" + key + "}")
                        .toList()
                        .toString());
    }

    @Test
    void itRecommendsEachFormOfNext() {
        list(skip -> page(skip, "'has_more':" + (skip < 4)));
        advises("next: {after: id, param: NAME, while: has_more}", DoctorAdviceTest::onKids);
        list(skip -> page(skip, skip < 4 ? "'links':[{'rel':'next','href':'?skip=" + (skip + 2) + "'}]" : ""));
        advises("next: {url: links.href, when: {rel: next}}", DoctorAdviceTest::onKids);
        old.on("GET", "/kids", seen -> {
            int skip = number(seen, "skip", 0);
            if (seen.param("ids") != null) {
                seen.reply(200, withIds(seen.keys("ids")).toString());
            } else {
                seen.reply(200, page(skip, "").replace('\'', '"'), "X-Continue", skip < 4 ? "" + (skip + 2) : "");
            }
        });
        advises("next: {header: X-Continue, param: NAME}", DoctorAdviceTest::onKids);
    }

    @Test
    void itRecommendsATotalWhereThatShowsTheEndOrALoss() {
        list(skip -> page(Math.min(skip, 4), "'total':5"));
        advises("total: total", setting -> onKids("next: {offset: skip}, " + setting));
        assertThat(doctor(onKids(""))).contains("counts 5 rows at 'total', and the gateway would take 2");
        list(skip -> page(skip, "'total':900"));
        advises(
                "total: {path: total, exact: false}",
                setting -> onKids("next: {offset: skip}, " + (setting.isEmpty() ? "total: total" : setting)));
    }

    @Test
    void itRecommendsErrorComposeAndAWildcard() {
        list(skip -> "{'success':false}");
        assertThat(doctor(onKids(""))).contains("set 'error: {success: false}'");
        list(skip -> "{'_embedded':{'kids':" + kids(1, 2) + ",'twins':" + kids(3, 5) + "}}");
        advises("items: _embedded.*", setting -> onKids(setting.isEmpty() ? "items: _embedded.kids" : setting));
        batches(seen -> seen.keys("ids"));
        front.json("/parents", "[{'id':1,'ref_id':1}]", "Content-Type", "text/plain");
        advises(
                "compose: always",
                setting -> onKids("").replace("front: {url: \"${FRONT}\"", "front: {url: \"${FRONT}\", " + setting));
    }

    @Test
    void itRecommendsTheJoinAndTheQuoteThatWork() {
        batches(seen -> List.of(seen.param("ids").split("\\|")));
        advises("join: \"|\"", DoctorAdviceTest::onBatch);
        batches(seen -> seen.keys("ids").stream()
                .filter(key -> key.startsWith("\""))
                .map(key -> key.replace("\"", ""))
                .toList());
        advises("quote: json", DoctorAdviceTest::onBatch);
    }

    @Test
    void itTellsA404ForNoMatchFromOneForAnyUnknownKey() {
        batches(seen -> seen.keys("ids"));
        for (String rule : List.of("empty", "split")) {
            old.on("GET", "/kids", seen -> {
                List<Json> found =
                        seen.param("ids") == null ? withIds(List.of("1", "2", "3")) : withIds(seen.keys("ids"));
                boolean missing = rule.equals("empty")
                        ? found.isEmpty()
                        : found.size() < seen.keys("ids").size();
                seen.reply(missing ? 404 : 200, found.toString());
            });
            advises("on-404: " + rule, DoctorAdviceTest::onBatch);
        }
        assertThat(doctor(onBatch("on-404: empty"))).contains("fault:", "set 'on-404: split'");
    }

    @Test
    void itRecommendsSplitAndNone() {
        references("'1;2'", "'3'");
        advises("split: \";\"", setting -> file("", NO_FINDS, "many: true, " + setting));
        references("1", "0", "-1");
        advises("none: [0, -1]", setting -> file("", NO_FINDS, setting));
    }

    @Test
    void itRecommendsIgnoreCaseAndSlashes() {
        references("'ACME/API'");
        answer(seen -> seen.param("ids") == null || seen.keys("ids").stream().anyMatch("acme/api"::equalsIgnoreCase)
                ? "[{'id':'acme/api'}]"
                : "[]");
        advises("ignore-case: true", DoctorAdviceTest::onKids);
        references("'acme/api'");
        old.on("GET", "/kids/*", seen -> seen.reply(404, "{}"))
                .json("/kids", "[{'id':'acme/api'}]")
                .json("/kids/acme/api", "{'id':'acme/api'}");
        advises(
                "slashes: true",
                setting -> file("", "references: {}, find: {}, get: {url: '/kids/{id}', " + setting + "}", ""));
    }
}
