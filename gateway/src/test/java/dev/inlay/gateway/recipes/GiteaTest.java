package dev.inlay.gateway.recipes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs the Gitea recipe of docs/recipes.md against the real program. */
@NeedsPrograms
class GiteaTest {
    private static final String[] ADA = {
        "Authorization",
        "Basic " + Base64.getEncoder().encodeToString((GiteaServer.LOGIN + ":" + GiteaServer.PASSWORD).getBytes(UTF_8))
    };

    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void theRecipeReadsEveryPageAndShowsEachCallerOnlyItsOwnRepositories() throws IOException {
        String url = rig.closing(new GiteaServer(rig.folder())).url();
        fill(new Client(url + "/api/v1"));
        rig.set("GITEA_URL", url);
        Recipe recipe = Recipe.named("Gitea");
        Client client = rig.serve(recipe.yaml());

        client.get(recipe.target()).expect(200, recipe.answer());

        // Gitea sends all organisations with a link to their second page, and all comments whatever the page.
        assertThat(client.get("/orgs?select=name&order=name.desc").json().findValuesAsText("name"))
                .containsExactly("zeta", "mu", "acme");
        assertThat(client.get("/repos/acme/api/issues/1?select=notes(body)")
                        .json()
                        .findValuesAsText("body"))
                .containsExactly("one", "two", "three");
        // It sends a page of teams with no link to the next.
        String teams = "/orgs/acme?select=teams(name)";
        assertThat(client.get(teams, ADA).json().findValuesAsText("name"))
                .containsExactlyInAnyOrder("Owners", "red", "blue");
        String repos = "/orgs/acme?select=repos(name)";
        assertThat(client.get(repos, ADA).json().findValuesAsText("name"))
                .containsExactlyInAnyOrder("api", "docs", "web", "secret");
        assertThat(client.get(repos).json().findValuesAsText("name")).containsExactlyInAnyOrder("api", "docs", "web");

        String file = recipe.yaml().replace("${GITEA_URL:http://127.0.0.1:3000}", url);
        assertThat(doctor(file).exits(0).out()).contains("0 faults").doesNotContain("'next'");

        String plain = file.replaceAll("(?m)^ *(compose|next):.*\n", "");
        assertThat(doctor(plain).exits(1).out()).contains("set 'compose: always'", "cut short");
        assertThat(rig.serve(plain).get("/orgs?expand=repos").header("Inlay-Partial"))
                .isEqualTo("expand=502");
        Response cut = rig.serve(file.replaceAll("(?m)^ *next:.*\n", "")).get(teams, ADA);
        assertThat(cut.expect(502).text()).contains("cut short");
    }

    @Test
    void whatLearnDraftsIsServedUnedited() throws IOException {
        String api = rig.closing(new GiteaServer(rig.folder())).url() + "/api/v1";
        Client gitea = new Client(api);
        fill(gitea);
        gitea.send("POST", "/repos/acme/api/milestones", "{'title':'first'}", ADA)
                .expect(201);
        gitea.send("POST", "/repos/acme/api/issues", "{'title':'Plan','milestone':1,'assignees':['ada']}", ADA)
                .expect(201);

        Run run = Run.inlay(
                        "learn",
                        "-H",
                        String.join(": ", ADA),
                        api + "/orgs",
                        api + "/users/search",
                        api + "/repos/issues/search",
                        api + "/repos/acme/api/issues",
                        api + "/repos/acme/api/milestones")
                .exits(0);
        Client client = rig.serve(run.out());

        assertThat(client.get("/api/v1/orgs?select=name&order=name.desc").json().findValuesAsText("name"))
                .containsExactly("zeta", "mu", "acme");
        client.get("/api/v1/orgs/mu?select=name").expect(200, "{'name': 'mu'}");
        client.get(
                        "/api/v1/repos/acme/api/issues/3?select=user_ref(login),assignee_ref(login),milestone_ref(title)",
                        ADA)
                .expect(
                        200,
                        "{'user_ref': {'login': 'ada'}, 'assignee_ref': {'login': 'ada'}, 'milestone_ref': {'title': 'first'}}");
        // One repository's milestones are not those of every repository's issues.
        client.get("/api/v1/repos/issues/search?expand=milestone_ref", ADA).expect(400);
        assertThat(run.out()).doesNotContain("user_ref_2", "{from: url");
    }

    private Run doctor(String yaml) {
        Path file = rig.write("doctor.yaml", yaml);
        return Run.inlay("doctor", "-c", file, "-H", String.join(": ", ADA));
    }

    private static void fill(Client api) {
        for (String name : List.of("acme", "mu", "zeta")) {
            api.send("POST", "/orgs", "{'username':'" + name + "'}", ADA).expect(201);
        }
        for (String name : List.of("api", "docs", "web", "secret")) {
            api.send("POST", "/orgs/acme/repos", "{'name':'" + name + "','private':" + name.equals("secret") + "}", ADA)
                    .expect(201);
        }
        for (String name : List.of("red", "blue")) {
            api.send(
                            "POST",
                            "/orgs/acme/teams",
                            "{'name':'" + name + "','permission':'read','units':['repo.code']}",
                            ADA)
                    .expect(201);
        }
        for (String issue : List.of("api:Add paging", "web:Fix login", "api:Retire v1", "secret:Rotate keys")) {
            String[] parts = issue.split(":", 2);
            api.send("POST", "/repos/acme/" + parts[0] + "/issues", "{'title':'" + parts[1] + "'}", ADA)
                    .expect(201);
        }
        for (String text : List.of("one", "two", "three")) {
            api.send("POST", "/repos/acme/api/issues/1/comments", "{'body':'" + text + "'}", ADA)
                    .expect(201);
        }
    }
}
