package dev.inlay.gateway.internal.warmup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;

/**
 * Chooses the warm-up's requests. The JIT compiler leaves out every branch that it has not seen taken, and starts again
 * when one is. So the mix is wide, though only of the dialects that the real routes use. Most lists are short, because
 * what runs once a request takes the longest to get hot.
 */
final class SampleRequests {
    private static final int REQUESTS = 1009;

    private static final List<String> PASSTHROUGH =
            List.of("/item", "/item", "/orders/1?chunked", "/orders?rows=3", "/item", "/orders?rows=100");

    /** In each target, {@code ROWS} stands for the list's query. */
    private static final Map<String, List<String>> DIALECTS = Map.of(
            "embed",
            List.of(
                    "/embed?ROWS&embed=owner_id",
                    "/embed?ROWS&embed=owner_id",
                    "/embed?embed=owner_id&ROWS",
                    "/embed?embed=owner_id",
                    "/embed/uncached?ROWS&embed=owner_id"),
            "select",
            List.of(
                    "/select?ROWS&select=id,name,owner(id,name)",
                    "/select?ROWS&select=*,team(name,lead(*))",
                    "/select/uncached?ROWS&select=name,total,owner(name)"),
            "expand",
            List.of("/expand?ROWS&expand=owner,team.lead", "/expand/1?expand=owner"),
            "include",
            List.of("/include/1?include=owner,team"));

    private static final List<String> LISTS = List.of(
            "rows=2", "rows=3", "rows=4", "rows=5", "rows=6&bare", "rows=7", "rows=8&chunked", "rows=2", "rows=18");

    private static final List<String> LONG_LISTS = List.of("rows=100", "rows=100", "rows=61&chunked", "rows=0");

    private static final List<String> CLIENTS = List.of(
            "",
            "",
            "Accept-Encoding: gzip, deflate, br, zstd\r\n",
            "User-Agent: sample\r\nAccept: */*\r\nAccept-Encoding: gzip\r\n",
            "Accept-Encoding: identity\r\nUser-Agent: sample\r\nAccept: application/json\r\n",
            """
            Connection: keep-alive\r
            User-Agent: Mozilla/5.0\r
            Accept: application/json, text/plain, */*\r
            Origin: https://shop.example\r
            Referer: https://shop.example/\r
            Accept-Encoding: gzip, deflate, br, zstd\r
            Accept-Language: en-GB,en;q=0.9\r
            Cookie: theme=dark\r
            X-Forwarded-For: 192.0.2.1\r
            """);

    private final Random random = new Random(1);
    private final List<List<String>> targets = new ArrayList<>();
    private final List<byte[]> requests = new ArrayList<>();
    private int next;

    /** Takes the names of the plugins that the real routes list, and each sample caller's header lines. */
    SampleRequests(Set<String> plugins, List<String> credentials) {
        for (String plugin : new TreeSet<>(plugins)) {
            if (DIALECTS.containsKey(plugin)) {
                targets.add(DIALECTS.get(plugin));
            }
        }
        while (requests.size() < REQUESTS) {
            requests.add(create(credentials).getBytes(ISO_8859_1));
        }
    }

    byte[] next() {
        next = (next + 1) % REQUESTS;
        return requests.get(next);
    }

    private String create(List<String> credentials) {
        String headers = " HTTP/1.1\r\nHost: " + pick(List.of("127.0.0.1:8080", "api.example")) + "\r\n" + pick(CLIENTS)
                + (random.nextInt(5) == 0 ? "" : pick(credentials));
        if (random.nextInt(50) == 0) {
            return "POST /orders" + headers + "Content-Type: application/json\r\nContent-Length: 8\r\n\r\n{\"id\":1}";
        }
        String target = pick(targets.isEmpty() || random.nextInt(4) == 0 ? PASSTHROUGH : pick(targets));
        return "GET " + target.replace("ROWS", pick(random.nextInt(16) == 0 ? LONG_LISTS : LISTS)) + headers + "\r\n";
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
