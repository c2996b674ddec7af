package dev.inlay.gateway.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a response says of further pages is true of that response, whoever did the paging. */
class OwnPagingTest {
    @RegisterExtension
    final Rig rig = new Rig();

    final Mock service = rig.mock("URL");

    private Client serve(String envelope, String options) {
        return rig.serve("""
                services: {s: {url: "${URL}", items: page.rows, timeout: 1m, %s}}
                resources: {r: {service: s}}
                routes: [{path: /r, returns: r, list: true, plugins: {select: {%s}}}]
                """.formatted(envelope, options));
    }

    @Test
    void theServicesFlagCursorAndTotalGiveWayToTheGateways() {
        service.on("GET", "/r", seen -> {
            if (seen.param("at") == null) {
                seen.reply(200, "{\"more\":true,\"page\":{\"rows\":[{\"id\":1}]}}", "X-At", "1", "X-All", "2");
            } else {
                seen.reply(200, "{\"more\":false,\"page\":{\"rows\":[{\"id\":2}]}}", "X-All", "2");
            }
        });

        Response response = serve("total: {header: X-All}, next: {header: X-At, param: at, while: more}", "")
                .get("/r?select=id&id=gt.1")
                .expect(200, "{'more':false,'page':{'rows':[{'id':2}]}}");

        assertThat(response.header("X-At")).isNull();
        assertThat(response.header("X-All")).isEqualTo("1");
    }

    @Test
    void anUnwrappedPageOfTheServicesOwnKeepsItsNextLink() {
        service.json("/r", "{'next':'/r?limit=1&page=2','page':{'rows':[{'id':1}]}}");

        Response response = serve("", "unwrap: true, leave: [limit]")
                .get("/r?select=id&limit=1")
                .expect(200, "[{'id':1}]");

        assertThat(response.header("Link")).contains("page=2", "select=id", "rel=\"next\"");
    }

    @Test
    void aCountIsPutWhereAnEmptyListLeavesItsRowsOut() {
        service.json("/r", "{'size':20}");

        serve("", "").get("/r?select=count()").expect(200, "{'size':20,'page':{'rows':[{'count':0}]}}");
    }
}
