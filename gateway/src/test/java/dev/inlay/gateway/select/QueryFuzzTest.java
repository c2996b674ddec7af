package dev.inlay.gateway.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Wire;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** No query string causes a 500, whichever dialect reads it. */
class QueryFuzzTest extends Cinema {
    private static final List<String> SEEDS = List.of(
            "select=t:title,specs->reels->>0::int,d:directors!director!inner(name,boss(*)),...roles(part,...actors(*))&d.name=not.like.I_*&roles.limit=1",
            "select=id,actors(name)&or=(year.gt.1e3,not.and(title.in.(\"a,b\",c),actors.is.null))&order=year.desc.nullslast,specs->reels&offset=1&limit=2",
            "select=*,directors(name)&title=imatch(any).{^(s|m){1,2}.*$,\"x\"}&order=directors(name)&id=in.(1,2)&year=isdistinct.5",
            "select=year::numeric,title::json,id::bool,shows(*),stars(*)&title=ilike(all).{*a*,%t}&director_id=is.not_null",
            "select=year,n:count(),id::int.sum()::text,...directors(name.max(),count),roles(count)&order=n.desc,directors(max)&roles.limit=1",
            "select=id,actors(id.avg(),name)&specs=cs.{\"reels\":[7]}&or=(specs->reels.ov.{7,\"8\"},specs->reels.cd.[7])",
            "embed=director_id.boss_id,specs.reels",
            "include=actors,roles,shows",
            "expand[0]=data.director.staff&expand[]=roles.actor");
    private static final List<String> PIECES = List.of(
            "(",
            ")",
            ",",
            ".",
            ":",
            "::",
            "!",
            "\"",
            "\\",
            "*",
            "->",
            "->>",
            "...",
            "{",
            "}",
            "[",
            "]",
            "=",
            "&",
            "+",
            "%",
            "%00",
            "%FF",
            "%F0%9F%8E%AC",
            "-1",
            "99999999999999999999",
            "1e999999999",
            "not.",
            "or(",
            "in.(",
            "directors(",
            "films",
            "(?",
            "{1000}",
            "(".repeat(3000),
            "a.".repeat(3000));

    private static String mutate(String query, Random random) {
        int at = random.nextInt(query.length() + 1);
        int end = Math.min(query.length(), at + random.nextInt(6));
        return switch (random.nextInt(3)) {
            case 0 -> query.substring(0, at) + query.substring(end);
            case 1 -> query.substring(0, end) + query.substring(at);
            default ->
                query.substring(0, at)
                        + PIECES.get(random.nextInt(PIECES.size()))
                        + query.substring(random.nextBoolean() ? at : end);
        };
    }

    @Test
    void everyQueryIsAnsweredOrRefusedAsTheCallersFault() {
        Random random = new Random(100);
        Map<String, Integer> statuses = new TreeMap<>();
        for (int i = 0; i < 4000; i++) {
            String query = SEEDS.get(random.nextInt(SEEDS.size()));
            for (int n = random.nextInt(3); n >= 0; n--) {
                query = mutate(query, random);
            }
            try (Wire wire = client.connect()) {
                String status = wire.get("/films?" + query).readUntil("\r\n").substring(9, 12);
                assertThat(status).as(query).isIn("200", "300", "400", "404", "414", "422");
                statuses.merge(status, 1, Integer::sum);
            }
            service.forget();
        }
        assertThat(List.of(statuses.get("200"), statuses.get("400")))
                .as("both verdicts are common")
                .allMatch(count -> count > 400);
    }
}
