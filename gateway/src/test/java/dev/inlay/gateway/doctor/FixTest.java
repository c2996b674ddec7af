package dev.inlay.gateway.doctor;

import static dev.inlay.gateway.cli.Run.inlay;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.difflib.UnifiedDiffUtils;
import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FixTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock api = rig.mock("API");
    private String right = """
            # The blog.
            services:
              api:
                url: ${FIX_TEST_UNSET:%s}   # staging
                items: results

            resources:
              users:
                service: api
                find:
                  id: {url: "/users?ids={keys}", max-keys: 5}  # the batch
              posts:
                service: api
                find:
                  userId: /posts?userId={keys}
                references:
                  author: {from: userId, to: users, inverse: writings}
            routes:
              - {path: /posts/*, returns: posts, plugins: [expand]}
              - {path: /users/*, returns: users, plugins: [expand]}
            """.formatted(api.url());

    @BeforeEach
    void service() {
        list("/users", "results", "{'id':%d}");
        list("/posts", "results", "{'id':%d,'userId':%<d,'order_id':1,'tag1_id':1}");
    }

    /** Serves eight rows, and five at most for a batch of ids. */
    private void list(String path, String wrapper, String row) {
        List<Json> rows = IntStream.rangeClosed(1, 8)
                .mapToObj(i -> Json.parse(row.formatted(i).replace('\'', '"')))
                .toList();
        api.on("GET", path, seen -> {
            List<Json> found = rows.stream()
                    .filter(seen::selects)
                    .limit(seen.param("ids") == null ? 8 : 5)
                    .toList();
            seen.reply(200, "{\"" + wrapper + "\":" + found + "}");
        });
    }

    private Run fix(String text) {
        return inlay("doctor", "--fix", "-c", rig.write("routes.yaml", text));
    }

    private String saved() {
        try {
            return Files.readString(rig.folder().resolve("routes.yaml"));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void leavesAlone(String text, int code) {
        assertThat(fix(text).exits(code).out()).doesNotContain("@@");
        assertThat(saved()).isEqualTo(text);
    }

    @Test
    void faultsThatHideEachOtherAreAllMendedAndTheDiffsLeadToTheNewFile() throws Exception {
        String wrong = right.replace("items: results", "items: data")
                .replace("max-keys: 5", "max-keys: 50")
                .replace("userId:", "user_id:")
                .replace("from: userId", "from: user_id");

        String out = fix(wrong).exits(0).out();

        assertThat(saved()).isEqualTo(right);
        List<String> patched = wrong.lines().toList();
        for (String round : out.split("(?m)^(?=--- )")) {
            patched = UnifiedDiffUtils.parseUnifiedDiff(round.lines()
                            .filter(line -> line.matches("[-+@].*"))
                            .toList())
                    .applyTo(patched);
        }
        assertThat(patched).isEqualTo(right.lines().toList());
        assertThat(out.lines().reduce((earlier, later) -> later).orElseThrow()).startsWith("0 faults");
    }

    @Test
    void withoutTheFlagNothingIsChangedAndARightFileNeverIs() {
        String wrong = right.replace("max-keys: 5", "max-keys: 50");

        assertThat(inlay("doctor", "-c", rig.write("routes.yaml", wrong))
                        .exits(1)
                        .err())
                .contains("--fix");
        assertThat(saved()).isEqualTo(wrong);
        leavesAlone(right, 0);
    }

    @Test
    void aLookupThatIsOnlyAUrlBecomesAMapInAFileAsWindowsSavesIt() {
        right = "\uFEFF" + right.replace("\n", "\r\n");

        fix(right.replace("{url: \"/users?ids={keys}\", max-keys: 5}", "/users?ids={keys}"))
                .exits(0);

        assertThat(saved()).isEqualTo(right);
    }

    @Test
    void anEnvelopeThatIsRightForOtherResourcesIsOverriddenAndNotChanged() {
        list("/users", "people", "{'id':%d}");

        fix(right).exits(0);

        assertThat(saved())
                .isEqualTo(
                        right.replace("users:\n    service: api\n", "users:\n    service: api\n    items: people\n"));
    }

    @Test
    void anEnvelopeThatAnUncheckedResourceInheritsStays() {
        api.on("GET", "/locked", seen -> seen.reply(401, "{}"));

        fix(right.replace("items: results", "items: data")
                        .replace("routes:", "  locked: {service: api, find: {id: '/locked?ids={keys}'}}\nroutes:"))
                .exits(0);

        assertThat(saved()).contains("items: data\n", "api\n    items: results\n");
    }

    @Test
    void aBodyWithTwoListsThatCouldBeTheRowsIsAChoice() {
        list("/users", "drafts\":[{\"id\":1}],\"people", "{'id':%d}");

        leavesAlone(right, 1);
    }

    @Test
    void aWrappedEntityGetsItsItemUnlessThatWouldUndoAHide() {
        IntStream.rangeClosed(1, 8).forEach(i -> api.json("/users/" + i, "{'data':{'id':" + i + "}}"));
        String wrong = right.replace("  posts:\n", "    get: /users/{id}\n  posts:\n");

        leavesAlone(wrong.replace("    get:", "    hide: [data.ssn]\n    get:"), 1);
        fix(wrong).exits(0);
        assertThat(saved()).isEqualTo(wrong.replace("{id}\n", "{id}\n    item: data\n"));
    }

    @Test
    void thePathsOfTheNextPageAndOfTheTotalAreMended() {
        api.on(
                "GET",
                "/tags",
                seen -> seen.reply(
                        200,
                        seen.param("p") == null
                                ? "{\"results\":[{\"id\":1}],\"total_count\":2,\"links\":{\"next\":\"/tags?p=2\"}}"
                                : "{\"results\":[{\"id\":2}],\"total_count\":2}"));
        right = right.replace(
                "routes:\n",
                "  tags: {service: api, total: total_count, next: links.next}\nroutes:\n  - {path: /tags, returns: tags}\n");

        fix(right.replace("total_count", "count").replace("links.next", "paging.next"))
                .exits(0);

        assertThat(saved()).isEqualTo(right);
    }

    @ParameterizedTest
    @CsvSource({"usreId, true", "USER-ID, true", "userIds, true", "owner_id, false", "tag2_id, false", "uid, false"})
    void onlyAFieldThatIsSurelyMeantReplacesAMisspeltOne(String written, boolean sure) {
        String wrong = right.replace("userId:", written + ":").replace("from: userId", "from: " + written);

        fix(wrong).exits(sure ? 0 : 1);

        assertThat(saved()).isEqualTo(sure ? right : wrong);
    }

    @Test
    void aMisspeltVariableOfALinkIsMended() {
        api.table("/users", "[{'id':1},{'id':2},{'id':3}]");
        right = right.replace(
                "routes:", "    links:\n      by:\n        to: users\n        url: /users/{userId}\nroutes:");

        fix(right.replace("{userId}", "{user_id}"));

        assertThat(saved()).isEqualTo(right);
    }

    @Test
    void aValueFromAVariableStaysAndTheRunSaysSo() {
        String wrong = right.replace("max-keys: 5", "max-keys: '${FIX_TEST_UNSET:50}'");

        leavesAlone(wrong, 1);
        assertThat(fix(wrong).out())
                .contains(":11: not fixed: cannot set 'max-keys: 5', since its value comes from a variable");
    }

    @Test
    void cachingAccessAndCredentialsAreLeftToAPerson() {
        api.on("GET", "/users", seen -> seen.reply(401, "{}"));
        String file = right.replace("plugins:", "allow: [], plugins:");

        assertThat(inlay("doctor", "--fix", "-H", "X-Key: s3cret", "-c", rig.write("routes.yaml", file))
                        .exits(1)
                        .out())
                .contains("forward-headers");
        assertThat(saved()).isEqualTo(file);
    }

    @Test
    void theDiffShowsNoCredentialThatSharesALineWithAChange() {
        api.on("POST", "/token", seen -> seen.reply(200, "{\"access_token\":\"t\",\"token_type\":\"Bearer\"}"));

        Run run = fix("""
                {admin-token: s3cret-a, services: {api: {url: "%s", items: data, headers: {X-Key: s3cret-b}, \
                auth: {oauth2: {token-url: "%<s/token", client-id: me, client-secret: s3cret-c}}}}, \
                resources: {users: {service: api}}, routes: [{path: /users, returns: users}]}
                """.formatted(api.url()));

        assertThat(run.exits(0).out()).contains("items: results", "X-Key: ***").doesNotContain("s3cret");
        assertThat(saved()).contains("s3cret-a", "s3cret-b", "s3cret-c");
    }

    @Test
    void aLinkToTheFileAndItsPermissionsStay() throws IOException {
        Path file = rig.write("routes.yaml", right.replace("max-keys: 5", "max-keys: 50"));
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(rig.folder().resolve("link.yaml"), file);

        inlay("doctor", "--fix", "-c", link).exits(0);

        assertThat(saved()).isEqualTo(right);
        assertThat(link).isSymbolicLink();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-r-----");
        assertThat(rig.folder()).isDirectoryNotContaining("glob:**.tmp");
    }

    @Test
    void aFileThatSomeoneSavedDuringTheRunIsNotOverwritten() {
        api.on("GET", "/posts", seen -> {
            rig.write("routes.yaml", "# newer");
            seen.reply(200, "{\"results\":[]}");
        });

        assertThat(fix(right.replace("max-keys: 5", "max-keys: 50")).exits(1).err())
                .contains("it was changed while");
        assertThat(saved()).isEqualTo("# newer");
    }
}
