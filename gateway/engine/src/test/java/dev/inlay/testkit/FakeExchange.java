package dev.inlay.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.JsonWriter;
import dev.inlay.json.Splice;
import dev.inlay.model.Query;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Consumer;

/** Stands in for the engine during one read of a single page, and keeps the plugin's response. */
public final class FakeExchange implements Exchange {
    /** @param list the array that holds the rows; null for a single entity */
    private record OnlyPage(Json body, Json list) implements Page {
        @Override
        public boolean isList() {
            return list != null;
        }

        @Override
        public List<Json> rows() {
            return isList() ? list.children() : List.of(body);
        }

        @Override
        public boolean hasNext() {
            return false;
        }

        @Override
        public Splice edit() {
            return new Splice(body);
        }
    }

    private final Page page;
    private final Consumer<FakeRow> resolver;
    private String response;
    private int counted;

    FakeExchange(Json body, JsonPath items, Consumer<FakeRow> resolver) {
        Json list = body.isArray() ? body : items.get(body);
        this.page = new OnlyPage(body, list != null && list.isArray() ? list : null);
        this.resolver = resolver;
    }

    void run(Operation operation) {
        byte[] bytes =
                new JsonWriter().value(operation.run(this).await().body()).toBytes();
        response = new String(bytes, UTF_8).replace('"', '\'');
    }

    /** The body of the plugin's response, byte for byte but for its quotes. */
    public String response() {
        return response;
    }

    /** How many entities the plugin counted towards {@code max-entities}. */
    public int counted() {
        return counted;
    }

    @Override
    public Future<Page> forward() {
        return Future.succeededFuture(page);
    }

    @Override
    public Future<Page> next(Page after) {
        throw new AssertionError("The page has no next");
    }

    @Override
    public Future<List<Row>> resolve(List<Json> rows, Plan plan) {
        List<FakeRow> resolved = rows.stream().map(FakeRow::new).toList();
        resolved.forEach(resolver);
        return Future.succeededFuture(List.copyOf(resolved));
    }

    @Override
    public Future<List<Row>> resolveStrictly(List<Json> rows, Plan plan) {
        return resolve(rows, plan);
    }

    @Override
    public void count(int entities) {
        counted += entities;
    }

    @Override
    public String url(Query query) {
        return query.on("http://gateway.test/");
    }

    @Override
    public Courier detach() {
        throw new AssertionError("A read must not detach");
    }
}
