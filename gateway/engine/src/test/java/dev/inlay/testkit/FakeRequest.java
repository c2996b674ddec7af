package dev.inlay.testkit;

import dev.inlay.json.Json;
import dev.inlay.model.Query;
import dev.inlay.spi.Request;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** A caller's request, which records what a plugin leaves for the service. */
public final class FakeRequest implements Request {
    private final String method;
    private final String target;
    private final Json body;
    private final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private Query forwarded;

    private FakeRequest(String method, String target, Json body) {
        this.method = method;
        this.target = target;
        this.body = body;
        this.forwarded = query();
    }

    public static FakeRequest get(String target) {
        return new FakeRequest("GET", target, null);
    }

    /** A request with a JSON body. */
    public static FakeRequest of(String method, String target, String json) {
        FakeRequest request = new FakeRequest(method, target, FakeRow.parse(json));
        request.headers.put("Content-Type", "application/json");
        return request;
    }

    /** The path and query that the service would get. */
    public String forwarded() {
        return forwarded.on(path());
    }

    @Override
    public String method() {
        return method;
    }

    @Override
    public boolean isWrite() {
        return !method.equals("GET");
    }

    @Override
    public String path() {
        return target.split("\\?")[0];
    }

    @Override
    public Map<String, String> variables() {
        return Map.of();
    }

    @Override
    public Query query() {
        return Query.of(target);
    }

    @Override
    public String header(String name) {
        return headers.get(name);
    }

    @Override
    public Json body() {
        return body;
    }

    @Override
    public Query take(Predicate<Query.Parameter> own) {
        Query taken = forwarded.only(own);
        forwarded = forwarded.only(own.negate());
        return taken;
    }

    @Override
    public void forwardAlso(Query parameters) {
        forwarded = forwarded.with(parameters);
    }

    @Override
    public void forwardHeader(String name, String value) {
        headers.put(name, value);
    }
}
