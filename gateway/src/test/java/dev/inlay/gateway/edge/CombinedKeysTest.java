package dev.inlay.gateway.edge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The keys for links, lists and references keep their meaning where a file uses them together. */
class CombinedKeysTest {
    private static final String FILE = """
            services:
              shop: {url: "${SHOP}"}
            resources:
              tags: {service: shop, id-pattern: 'tag_\\w+', find: {id: "/tags?ids={keys}"}}
              orders:
                service: shop
                items: rows
                rewrite-urls: [url]
                find: {url: "/orders?url={keys}"}
                references:
                  tag: {from: tag_id, to: tags}
                  tags: {from: tag_ids, to: tags, many: true, split: ","}
            routes:
              - {path: /orders/*, returns: orders, plugins: [select, embed, expand]}
              - {path: /counted, returns: orders, total: count, plugins: [select]}
              - path: /renamed/*
                returns: orders
                plugins: [{select: {param: fields}}, {expand: {param: with}}]
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP");
    private final Client client = rig.serve(FILE);

    private String json(String text) {
        return text.replace('\'', '"').replace("SHOP", shop.url()).replace("GATEWAY", client.url());
    }

    private String order(int id) {
        return "{'id':%d,'url':'SHOP/orders/%d','tag_id':'tag_%d'}".formatted(id, id, id);
    }

    @Test
    void rewrittenRowsKeepTheirOwnReferencesWherePagesOverlap() {
        shop.json("/tags", "[{'id':'tag_1'},{'id':'tag_2'},{'id':'tag_3'}]")
                .json("/orders", json("{'next':'/orders/more','rows':[" + order(1) + "]}"))
                .json("/orders/more", json("{'rows':[" + order(1) + "," + order(2) + "," + order(3) + "]}"));

        assertThat(client.get("/orders?select=url,tag(id)&order=id").text())
                .contains(json("[{'url':'GATEWAY/orders/1','tag':{'id':'tag_1'}},"
                        + "{'url':'GATEWAY/orders/2','tag':{'id':'tag_2'}},"
                        + "{'url':'GATEWAY/orders/3','tag':{'id':'tag_3'}}]"));
    }

    @Test
    void aFilterOnARewrittenUrlIsNotHandedToTheService() {
        shop.json("/orders", json("{'rows':[" + order(1) + "," + order(2) + "]}"));

        assertThat(client.get(json("/orders?select=id&url=eq.GATEWAY/orders/2")).text())
                .isEqualTo(json("{'rows':[{'id':2}]}"));
        assertThat(shop.lines()).containsExactly("GET /orders");
    }

    @Test
    void aKeyInASplitStringHasTheNameInEmbeddedThatItHasAlone() {
        shop.json("/tags", "[{'id':'tag_1'},{'id':'tag_2'}]").json("/orders/1", "{'tag_ids':'tag_1, tag_2'}");

        assertThat(client.get("/orders/1?embed=tag_ids").text())
                .contains(json("'_embedded':{'tag_1':{'id':'tag_1'},'tag_2':{'id':'tag_2'}}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    /orders/old  | select=id&id=eq.1 | /renamed/1 | fields=id&id=eq.1
                    /orders/old  | expand%5B%5D=tag  | /renamed/1 | with%5B%5D=tag
                    /renamed/old | with=tag          | /orders/1  | expand=tag
                    /orders/old  | select=id&selected=eq.1 | /renamed/1 | fields=id&selected=eq.1
                    """)
    void aRedirectNamesThePluginsParameterAsItsTargetDoes(String from, String asked, String to, String kept) {
        shop.on("GET", from, seen -> seen.reply(308, "", "Location", to));

        assertThat(client.get(from + "?" + asked).header("Location")).isEqualTo(to + "?" + kept);
    }

    @ParameterizedTest
    @CsvSource({
        "page=2&size=1,size=1&page=3,200",
        "cursor=ab,cursor=cd,200",
        "page=1,page=2,502",
        "size=5,size=5&page=2,502",
        "sort=a,sort=a%2Casc&page=2,502",
        "size=500&page=1,size=100&page=2,502"
    })
    void aCallerChoosesALaterPageWithTheParameterThatTheNextUrlChanges(String asked, String next, int status) {
        shop.json("/counted", "{'count':5,'next':'/counted/rest?" + next + "','rows':[{'id':3}]}")
                .json("/counted/rest", "{'count':5,'rows':[{'id':4}]}");

        assertThat(client.get("/counted?select=id&order=id&" + asked).status()).isEqualTo(status);
    }

    @Test
    void textBesideNextIsNotTakenForALink() {
        shop.json("/orders", "{'first':'Who?','last':'Why not? Ask','previous':'?page=1','rows':[]}");

        assertThat(client.get("/orders?expand=tag").text())
                .isEqualTo(json("{'first':'Who?','last':'Why not? Ask','previous':'?page=1&expand=tag','rows':[]}"));
    }
}
