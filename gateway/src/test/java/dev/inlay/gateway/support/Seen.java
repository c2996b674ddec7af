package dev.inlay.gateway.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.Arrays;
import java.util.List;

/** A call as a {@link Mock} received it. It may be answered from any thread. */
public record Seen(HttpServerRequest request, byte[] body) {
    public String method() {
        return request.method().name();
    }

    public String path() {
        return request.path();
    }

    public String header(String name) {
        return request.getHeader(name);
    }

    public String param(String name) {
        return Query.parse(request.query()).get(name);
    }

    public String text() {
        return new String(body, UTF_8);
    }

    /** The keys in {@code name=1,2} or {@code name=1&name=2}. An encoded comma does not split. */
    public List<String> keys(String name) {
        return Query.parse(request.query()).parameters().stream()
                .filter(each -> each.name().equals(name))
                .flatMap(each -> Arrays.stream(
                        each.raw().substring(each.raw().indexOf('=') + 1).split(",", -1)))
                .map(Percent::decode)
                .toList();
    }

    /** Whether a row has one of the keys of each parameter that names a field of it; {@code ids} names {@code id}. */
    public boolean selects(Json row) {
        return Query.parse(request.query()).parameters().stream()
                .map(Query.Parameter::name)
                .distinct()
                .allMatch(name -> {
                    Json value = row.get(name.equals("ids") ? "id" : name);
                    return value == null
                            || JsonPath.ROOT.all(value).stream()
                                    .anyMatch(
                                            each -> !each.isNull() && keys(name).contains(each.text()));
                });
    }

    /** Answers with JSON, and with headers as names and values in turn. */
    public void reply(int status, String json, String... headers) {
        reply(status, json.getBytes(UTF_8), headers);
    }

    public void reply(int status, byte[] bytes, String... headers) {
        HttpServerResponse response = request.response().setStatusCode(status);
        for (int i = 0; i < headers.length; i += 2) {
            response.headers().add(headers[i], headers[i + 1]);
        }
        if (bytes.length > 0 && !response.headers().contains("Content-Type")) {
            response.putHeader("Content-Type", "application/json");
        }
        response.end(Buffer.buffer(bytes));
    }

    /** Answers 200 with JSON whose length it does not tell. */
    public void replyChunked(String json) {
        request.response().setChunked(true);
        reply(200, json);
    }

    /** Hangs up. */
    public void drop() {
        request.connection().close();
    }

    /** Whether the gateway has closed the call's connection. */
    public boolean isAbandoned() {
        return request.response().closed();
    }

    @Override
    public String toString() {
        return method() + " " + request.uri();
    }
}
